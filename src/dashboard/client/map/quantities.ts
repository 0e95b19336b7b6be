// The layers of the map: what each shows, in which unit, and on which scale.
import type { RunInfo } from '../../../run/run-view.js';
import { NOISE_UNITS } from '../format.js';
import { bodyOf, geoidTitle, isOfRecords, type LayerName } from '../looks.js';
import { degreeOf, hasResiduals, type Scene } from '../scene.js';
import type { ScaleKind } from './colour-scale.js';

export interface Quantity {
  readonly title: string;
  readonly unit: string;
  readonly scale: ScaleKind;
}

export const quantitiesOf = (info: RunInfo): Record<LayerName, Quantity> => ({
  anomaly: { title: 'Free-air anomaly', unit: 'mGal', scale: 'signed' },
  selenoid: { title: `${geoidTitle(info)} height`, unit: 'm', scale: 'signed' },
  gradient: { title: 'Radial gradient', unit: 'E', scale: 'signed' },
  bouguer: { title: 'Bouguer disturbance', unit: 'mGal', scale: 'signed' },
  'bouguer-gradient': { title: 'Bouguer gradient', unit: 'E', scale: 'signed' },
  error: { title: 'Formal error', unit: 'mGal', scale: 'log' },
  'degree-strength': { title: 'Degree strength', unit: 'degree', scale: 'count' },
  prior: { title: 'Difference to prior', unit: 'mGal', scale: 'signed' },
  reference: { title: 'Difference to reference', unit: 'mGal', scale: 'signed' },
  unrevised: { title: 'Change by the last exclusions', unit: 'mGal', scale: 'signed' },
  coverage: { title: 'Coverage', unit: 'arcs', scale: 'count' },
  residuals: {
    title: `${hasResiduals(info) ? 'Residuals' : 'Noise'} and flags`,
    unit: NOISE_UNITS[info.observable].name,
    scale: 'log',
  },
});

export const isOfErrors = (layer: LayerName): boolean => layer === 'error' || layer === 'degree-strength';
export const isBouguer = (layer: LayerName): boolean => layer === 'bouguer' || layer === 'bouguer-gradient';

/** Whether the layer means anything for this kind of run. */
export function isOffered({ mode, unrevised }: RunInfo, layer: LayerName): boolean {
  if (mode === 'check') return isOfRecords(layer);
  if (layer === 'unrevised') return unrevised !== undefined;
  return mode !== 'model' || (layer !== 'prior' && !isOfRecords(layer));
}

/** In a few words, what an offered layer lacks, if anything. */
export function lackOf({ info, relief, solution }: Scene, layer: LayerName): string | undefined {
  if (isBouguer(layer) && !relief) return 'needs --topography';
  if ((layer === 'prior' || layer === 'reference') && !info[layer]) return 'none given';
  return isOfErrors(layer) && info.mode === 'model' && !solution?.field.errors ? 'none given' : undefined;
}

export function layerOf(scene: Scene): LayerName {
  const { info, view } = scene;
  if (view.layer && isOffered(info, view.layer) && !lackOf(scene, view.layer)) return view.layer;
  return info.mode === 'check' ? 'coverage' : bodyOf(info).firstLayer;
}

export function rangeOf(scene: Scene): number {
  const { info, view } = scene;
  const layer = layerOf(scene);
  if (layer === 'degree-strength') return view.range ?? 4 * Math.ceil(info.degree / 4);
  const range = bodyOf(info).ranges[layer];
  const isGradient = layer === 'gradient' || layer === 'bouguer-gradient';
  return view.range ?? (isGradient ? Number((range * Math.sqrt(info.degree / 100)).toPrecision(1)) : range);
}

/** Of a logarithmic scale. At a high degree the tracks lower the error only a few times, which four would hide. */
export const decadesOf = ({ mode, degree }: RunInfo, layer: LayerName): number =>
  layer === 'error' && mode === 'replay' && degree > 120 ? 2 : 4;

export const densityOf = ({ info, view }: Scene): number => view.density ?? bodyOf(info).density;

/** Undefined where the layer's own slope casts the shadows. */
export const shadingRelief = ({ relief, view }: Scene): Scene['relief'] =>
  view.relief === 'on' ? relief : undefined;

export interface Band {
  readonly minDegree: number;
  readonly maxDegree: number;
}

/** A layer that rests on a second series ends where that does. */
export function highestDegree(scene: Scene): number {
  const layer = layerOf(scene);
  const other = isBouguer(layer)
    ? scene.relief?.gravity
    : layer === 'reference'
      ? scene.info.reference
      : undefined;
  return Math.min(degreeOf(scene), other?.degree ?? Infinity);
}

export function bandOf(scene: Scene): Band {
  const { view } = scene;
  const maxDegree = Math.min(view.maxDegree ?? Infinity, highestDegree(scene));
  return { minDegree: Math.min(view.minDegree, maxDegree), maxDegree };
}
