// The names of saved files. Each holds all that tells its file from another of the same run.
import { toIso } from '../../physics/time.js';
import type { Solution } from '../../run/run-view.js';
import { bodyOf, isOfRecords, type LayerName } from './looks.js';
import { bandOf, densityOf, isBouguer, layerOf, quantitiesOf } from './map/quantities.js';
import { residualTime, type Scene } from './scene.js';

type Part = string | false | undefined;

/** Leaves room for the other parts in the 255 bytes that a name may have. */
const LONGEST_MODEL_NAME = 60;

/** Windows takes no colon. */
const stamp = (time: number): string => toIso(time).replaceAll(':', '');

function nameOf({ info }: Scene, parts: readonly Part[], extension: string): string {
  return `${[...parts, info.simulated && 'simulated'].filter(Boolean).join('-')}.${extension}`;
}

function solutionParts({ info }: Scene, { time, pass, iteration }: Solution): Part[] {
  if (info.mode !== 'model')
    return [stamp(time), `pass-${pass}`, iteration !== undefined && `iteration-${iteration}`];
  const stem = info.title.replace(/(\.\w{1,3})?(\.gz)?$/i, '');
  return [stem.replace(/[^\p{L}\p{N}.-]+/gu, '_').slice(0, LONGEST_MODEL_NAME)];
}

function layerParts(scene: Scene, layer: LayerName): Part[] {
  const { info, solution } = scene;
  const { minDegree, maxDegree } = bandOf(scene);
  if (isOfRecords(layer) || !solution) return [layer];
  return [
    layer === 'selenoid' ? bodyOf(info).geoid : layer,
    quantitiesOf(info)[layer].unit,
    `degrees-${minDegree}-${maxDegree}`,
    isBouguer(layer) && `density-${densityOf(scene)}`,
    ...solutionParts(scene, solution),
  ];
}

export function solutionName(scene: Scene, solution: Solution): string {
  const degree = `degree-${solution.field.degree}`;
  return nameOf(scene, ['solution', degree, ...solutionParts(scene, solution)], 'gfc');
}

export const gridName = (scene: Scene, layer: LayerName): string =>
  nameOf(scene, layerParts(scene, layer), 'tif');

/** The track moves on between two solutions, so a run's picture has a time of its own. */
export function pictureName(scene: Scene): string {
  const { info, view, time } = scene;
  const parts = ['map', ...layerParts(scene, layerOf(scene)), view.projection];
  return nameOf(scene, [...parts, info.mode !== 'model' && `at-${stamp(time)}`], 'png');
}

/** Flags, arcs and events are of the whole run so far. */
export function tableName(scene: Scene, table: 'flags' | 'arcs' | 'events'): string {
  const { time, pass } = scene.status;
  return nameOf(scene, [table, `to-${stamp(time)}`, `pass-${pass}`], 'csv');
}

/** `extent` names the arc or the day. */
export function residualsName(scene: Scene, extent: string): string {
  const { info, status, solution } = scene;
  const then = residualTime(scene);
  const pass = then === undefined ? status.pass : (solution?.pass ?? 1);
  const moment = [`at-${stamp(then ?? status.time)}`, `pass-${pass}`];
  return nameOf(scene, [info.observable, 'residuals', extent.replace(':', ''), ...moment], 'csv');
}
