import { sharedCopy } from '../base/tasks.js';
import type { RangingKind } from '../base/records.js';
import type { SkyData } from '../physics/bodies/body.js';
import type { BodyName } from '../physics/bodies/facts.js';
import { bodyOf } from '../physics/bodies/index.js';
import { Sky } from '../physics/sky.js';
import { type GravityField, withDegree } from '../physics/field.js';
import type { ForceSettings } from '../physics/force-model.js';
import { LOVE_NUMBERS_BY_ORDER } from '../physics/forces/tides.js';
import type { FieldGrid } from '../physics/gridded/field-grid.js';
import type { EmpiricalKind } from './empirical-kinds.js';
import type { NoiseShape } from './noise-spectrum.js';
import type { ParameterName, Unknowns } from './unknowns.js';

/** What is observed, and what explains it. */
export interface PhysicalSettings extends ForceSettings {
  readonly body?: BodyName;
  readonly observable: RangingKind;
  /** The highest among the unknowns. */
  readonly degree: number;
  readonly estimate: readonly ParameterName[];
  /** The accelerations that each arc estimates for itself. */
  readonly empirical?: readonly EmpiricalKind[];
  /** Seconds: the true time of a ranging record less its tag. */
  readonly timeBias?: number;
}

/** How records and unknowns are weighted. */
export interface StatisticalSettings {
  /** m, of each coordinate. Never estimated: smooth orbits would get unbounded weight. */
  readonly sigmaPosition: number;
  /** In the observable's unit, and in m/s². */
  readonly sigmaRanging: number;
  readonly sigmaEmpirical?: number;
  readonly weights: 'vce' | 'height' | 'fixed';
  /** Whether later passes estimate the colour of the ranging noise, and weight by it. */
  readonly whiten?: boolean;
  readonly kaula: 'auto' | 'on' | 'off';
  /** The lowest degree that Kaula's rule holds in the final solution. By default it holds all. */
  readonly kaulaFrom?: number;
}

/** How the solution is reached. */
export interface SolverSettings {
  readonly solver?: 'auto' | 'dense' | 'iterative';
  /** Of the iterative solver: the highest degree of its dense streaming pass. */
  readonly streamingDegree?: number;
  /** The most twins from which it estimates the formal errors. */
  readonly errorDraws?: number;
}

/** Plain data, and flat, as exported normal equations hold it. */
export interface EstimatorSettings extends PhysicalSettings, StatisticalSettings, SolverSettings {}

export interface Problem extends SkyData {
  readonly settings: EstimatorSettings;
  readonly prior: GravityField;
  /** Of the solution. */
  readonly name?: string;
}

/** The model about which arcs are linearised. Its arrays are shared, so it is cheap to post with each arc. */
export interface Linearisation extends SkyData {
  /** Lets a thread keep what it has derived from the model. */
  readonly id: string;
  readonly settings: EstimatorSettings;
  readonly field: GravityField;
  /** Of the field, from `withGrid`. */
  readonly grid?: FieldGrid;
  /** The noise of a sampling that is not here is white. */
  readonly noise: readonly NoiseShape[];
}

/** The same problem with the unknowns of another degree. */
export const toDegree = (problem: Problem, degree: number): Problem => ({
  ...problem,
  settings: { ...problem.settings, degree },
});

export const skyOf = ({ settings, kernels, eop }: Problem | Linearisation): Sky =>
  new Sky(kernels, bodyOf(settings), eop);

export function parameterValues({
  settings,
  prior,
}: Pick<Problem, 'settings' | 'prior'>): Record<ParameterName, number> {
  const { k2, k20 = k2, k21 = k2, k22 = k2, k3, gmCorrection = 0, timeBias = 0 } = settings;
  return { gm: prior.gm * prior.c[0] + gmCorrection, k2, k20, k21, k22, k3, 'time-bias': timeBias };
}

/** The settings with the estimated parameters' corrections added. */
export function correctedSettings(
  settings: EstimatorSettings,
  unknowns: Unknowns,
  correction: Float64Array,
): EstimatorSettings {
  const byOrder = LOVE_NUMBERS_BY_ORDER.filter((name) => unknowns.parameters.includes(name)).map((name) => [
    name,
    (settings[name] ?? settings.k2) + unknowns.parameter(correction, name),
  ]);
  return {
    ...settings,
    ...(Object.fromEntries(byOrder) as Record<string, number>),
    gmCorrection: (settings.gmCorrection ?? 0) + unknowns.parameter(correction, 'gm'),
    k2: settings.k2 + unknowns.parameter(correction, 'k2'),
    k3: settings.k3 + unknowns.parameter(correction, 'k3'),
    timeBias: (settings.timeBias ?? 0) + unknowns.parameter(correction, 'time-bias'),
  };
}

/** At the prior, or at the prior plus a correction of the unknowns. */
export function linearise(
  { settings, prior, kernels, eop }: Problem,
  at?: { unknowns: Unknowns; correction: Float64Array; noise: readonly NoiseShape[] },
): Linearisation {
  const field = at
    ? at.unknowns.toCoefficients(at.correction, withDegree(prior, Math.max(prior.degree, settings.degree)))
    : prior;
  return {
    id: crypto.randomUUID(),
    settings: at ? correctedSettings(settings, at.unknowns, at.correction) : settings,
    field: { ...field, c: sharedCopy(field.c), s: sharedCopy(field.s), errors: undefined },
    kernels,
    eop,
    noise: at?.noise ?? [],
  };
}
