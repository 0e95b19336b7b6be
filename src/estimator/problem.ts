import { sharedCopy } from '../base/jobs.js';
import type { Observable } from '../base/records.js';
import type { ChebyshevSegment } from '../moon/chebyshev.js';
import { type GravityField, withDegree } from '../moon/field.js';
import type { ForceSettings } from '../moon/forces.js';
import type { ParameterName, Unknowns } from './unknowns.js';

/** Every choice that shapes the equations. Plain data. */
export interface EstimatorSettings extends ForceSettings {
  readonly degree: number;
  readonly estimate: readonly ParameterName[];
  readonly observable: Observable;
  /** m, of each coordinate. Never estimated: smooth orbits would get unbounded weight. */
  readonly sigmaPosition: number;
  /** In the observable's unit. */
  readonly sigmaRanging: number;
  readonly weights: 'vce' | 'fixed';
  readonly kaula: 'auto' | 'on' | 'off';
}

export interface Problem {
  readonly settings: EstimatorSettings;
  readonly prior: GravityField;
  readonly kernels: readonly ChebyshevSegment[];
}

/** The model about which arcs are linearised. Its arrays are shared, so it is cheap to post with each arc. */
export interface Linearisation {
  /** Lets a thread keep what it has derived from the model. */
  readonly id: string;
  readonly settings: EstimatorSettings;
  readonly field: GravityField;
  readonly kernels: readonly ChebyshevSegment[];
}

/** The settings with the estimated parameters' corrections added. */
export function correctedSettings(
  settings: EstimatorSettings,
  unknowns: Unknowns,
  correction: Float64Array,
): EstimatorSettings {
  return {
    ...settings,
    k2: settings.k2 + unknowns.parameter(correction, 'k2'),
    k3: settings.k3 + unknowns.parameter(correction, 'k3'),
  };
}

/** At the prior, or at the prior plus a correction of the unknowns. */
export function linearise(
  { settings, prior, kernels }: Problem,
  at?: { unknowns: Unknowns; correction: Float64Array },
): Linearisation {
  const field = at
    ? at.unknowns.toCoefficients(at.correction, withDegree(prior, Math.max(prior.degree, settings.degree)))
    : prior;
  return {
    id: crypto.randomUUID(),
    settings: at ? correctedSettings(settings, at.unknowns, at.correction) : settings,
    field: { ...field, c: sharedCopy(field.c), s: sharedCopy(field.s), errors: undefined },
    kernels,
  };
}
