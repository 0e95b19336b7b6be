import { ellipsoidOf } from '../../../physics/bodies/ellipsoid.js';
import { errorWindow } from '../../../physics/maps/trust.js';
import type { Solution } from '../../../run/run-view.js';
import { byId, setText } from '../dom.js';
import { counted, formatNumber, formatTime } from '../format.js';
import { bodyOf, isOfRecords, type LayerName } from '../looks.js';
import { showScale } from '../panels/scale.js';
import { hasResiduals, passOfResiduals, type Scene, whyNoSolution } from '../scene.js';
import { type ColourScale, colourScale } from './colour-scale.js';
import {
  type Band,
  bandOf,
  densityOf,
  decadesOf,
  isBouguer,
  isOfErrors,
  layerOf,
  quantitiesOf,
  rangeOf,
  shadingRelief,
} from './quantities.js';

export interface Legend {
  readonly title: string;
  readonly detail: string;
  readonly scale: ColourScale;
}

/** Undefined for a dense solution with all its draws. */
function errorCaveat(solution: Solution, band: Band, isModel: boolean): string | undefined {
  const draws = solution.errorDraws.length;
  if (!solution.field.errors && draws === 0) return 'this solution has no formal errors';
  if (isModel) return 'shows no pattern: a model file holds no correlations';
  if (draws === 0) return 'shows no pattern: without correlations';
  const window = errorWindow(draws, band.maxDegree);
  if (window > 0)
    return `estimated from ${counted(draws, 'draw')}, smoothed over ${formatNumber(window, 2)}°`;
  return solution.iteration === undefined ? undefined : `estimated from ${counted(draws, 'draw')}`;
}

/** Which degrees of which solution a layer holds, and where it lies. */
export function describeLayer(scene: Scene, solution: Solution, layer: LayerName): string {
  const isModel = scene.info.mode === 'model';
  const band = bandOf(scene);
  const { arcs, pass, iteration, field } = solution;
  const resolution = Math.round((Math.PI * field.radius) / band.maxDegree / 1000);
  const ellipsoid = ellipsoidOf(field);
  const isReduced = !isOfErrors(layer) && !['prior', 'reference', 'unrevised'].includes(layer);
  return [
    `Degrees ${band.minDegree} to ${band.maxDegree} (${resolution}\u00a0km resolution)`,
    !isModel && `from ${counted(arcs, 'arc')}`,
    pass > 1 && `pass\u00a0${pass}`,
    pass > 1 && iteration && `iteration\u00a0${iteration}`,
    isOfErrors(layer) && errorCaveat(solution, band, isModel),
    ellipsoid && `on ${ellipsoid.name}${isReduced ? ', less its normal field' : ''}`,
    isBouguer(layer) && `${densityOf(scene)}\u00a0kg/m³`,
  ]
    .filter(Boolean)
    .join(', ');
}

function describe(scene: Scene): string {
  const layer = layerOf(scene);
  if (layer === 'coverage') return 'Crossings of each 2.8° cell';
  if (layer === 'residuals')
    return `RMS of the whole run in each 1.4° cell, ${hasResiduals(scene.info) ? passOfResiduals(scene.segments, { ...scene, live: true }) : 'arc by arc'}`;
  if (!scene.solution) return whyNoSolution(scene)!;
  return `${describeLayer(scene, scene.solution, layer)}${shadingRelief(scene) ? ', relief as shading' : ''}`;
}

/** For what is saved, which has no page around it. */
export const describeSource = ({ info, time }: Pick<Scene, 'info' | 'time'>): string =>
  `${info.mode === 'model' ? info.title : `${formatTime(time)} ${bodyOf(info).timeScale.toUpperCase()}`}. Frame: ${info.frame}`;

export function legendOf(scene: Scene): Legend {
  const quantity = quantitiesOf(scene.info)[layerOf(scene)];
  return {
    title: `${quantity.title}, ${quantity.unit}`,
    detail: describe(scene),
    scale: colourScale(quantity.scale, rangeOf(scene), decadesOf(scene.info, layerOf(scene))),
  };
}

export function showLegend(scene: Scene, basemapFailed: boolean): void {
  const { title, detail, scale } = legendOf(scene);
  // Without the solution all ground is blank, flown over or not.
  byId('unflown').hidden = !scene.solution && scene.lookUp !== undefined && !isOfRecords(layerOf(scene));
  setText('marks-key', `Flags of the ${layerOf(scene) === 'residuals' ? 'whole run' : 'last day'}`);
  setText('legend-title', title);
  setText('legend-detail', basemapFailed ? `${detail}. The basemap cannot be decoded.` : detail);
  showScale(byId('legend-scale'), scale.colours, scale.ticks);
}
