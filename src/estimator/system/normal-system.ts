// What the driver asks of a normal system (equation 5.38), whether it has a matrix or not.
import type { Arc } from '../../base/records.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { Fitness } from '../arc/fitness.js';
import type { ArcOutcome } from '../arc/outcome.js';
import type { HeldTest } from '../held-parameters.js';
import type { NoiseShape, SpectrumSums } from '../noise-spectrum.js';
import type { Unknowns } from '../unknowns.js';

/** In time order, the logged arcs that start at these times. By default a revision of each will follow. */
export type ArcArchive = (
  starts: ReadonlySet<number>,
  use?: { readonly isAssessed: boolean },
) => AsyncIterable<Arc>;

/** An arc's outcome in a later pass, with the fraction of that pass that is done. */
export interface Revision {
  readonly kind: 'revision';
  readonly arc: Arc;
  readonly outcome: ArcOutcome;
  readonly progress: number;
}

/** The stochastic model of the ranging. */
export interface Variances {
  /** By the arc's start. In the matrix-free form each arc fits its own, for which it needs the ratio. */
  readonly sigmas: readonly (readonly [number, number])[];
  readonly redundancyRatio: number;
  readonly noise: readonly NoiseShape[];
}

export interface PassRequest {
  /** Where to linearise; and σ₀ of the solve that led there, and whether that was constrained. */
  readonly correction: Float64Array;
  readonly sigma0: number;
  readonly constrained: boolean;
  readonly variances: Variances;
  /** The passes of this system that have been solved with these arcs, and whether their steps shrink too slowly. */
  readonly passesSolved: number;
  readonly isSlow?: boolean;
}

/** The sigma that weighted an arc's ranging (equation 5.48), and the one that its residuals then gave. */
export interface ArcVariance {
  /** The arc's sampling, which says whose noise spectrum it shares. */
  readonly step: number;
  readonly used: number;
  readonly estimated: number;
  /** Unset in what an earlier version saved. */
  readonly fitness?: Fitness;
}

/** What the arcs showed at the point of linearisation. */
export interface PassSummary {
  readonly form: 'dense' | 'matrix-free';
  readonly unknowns: Unknowns;
  /** Those that are fit for use, by their start. */
  readonly arcs: ReadonlyMap<number, ArcVariance>;
  readonly squares: number;
  /** The colour of the noise in the equations, and by sampling what the residuals have left of it. */
  readonly noise: readonly NoiseShape[];
  readonly spectra: readonly SpectrumSums[];
}

/** A weight for each unknown, which holds its correction at zero. Undefined for a free solution. */
export type Constraint = Float64Array | undefined;

/**
 * `reduced`: what is left to gain is lost in the operator's own error. `levelled`: the error has stopped falling.
 * `breakdown`: the matrix is not positive definite.
 */
export type Stop = 'converged' | 'reduced' | 'levelled' | 'iteration-limit' | 'breakdown';

/** The step that an iteration may leave to go. A direct solve leaves none. */
export interface Accuracy {
  /** In formal sigmas RMS, or as a fraction of the step made. */
  readonly tolerance: number;
  readonly reduction: number;
  /** Whether the field may be final after this solve, which then also settles its weak directions. */
  readonly mayBeLast: boolean;
}

export interface Adjustment {
  /** Of the unknowns, from the prior (equation 5.42). */
  readonly correction: Float64Array;
  readonly sigma0: number;
  /** By how much the update lowers the weighted sum of squares, and by how much more it could. */
  readonly gain: number;
  readonly gainToGo: number;
  /** The redundancy with the field's unknowns over that without them. */
  readonly redundancyRatio: number;
  readonly iteration: number;
  /** Set on a solve's last adjustment. */
  readonly stop?: Stop;
  /** If it has levelled: the update, in the solution's errors RMS. */
  readonly stepInErrors?: number;
}

export interface FormalErrors {
  readonly sigmas: Float64Array;
  /** Unknowns × draws from the errors' distribution, in units of σ₀. */
  readonly draws: Matrix;
}

export interface ErrorProgress {
  readonly iteration: number;
  /** The last one's parameters are exact. */
  readonly correction: Float64Array;
}

/** `Saved` is plain data. */
export interface NormalSystem<Saved = unknown> extends PassSummary {
  /** Goes over all arcs again. */
  linearise(request: PassRequest, archive: ArcArchive): AsyncIterable<Revision>;
  /** The formal errors of a free solution, unless there is none. Without a matrix, those of the solution so far. */
  freeErrors(): Promise<Float64Array | undefined>;
  /** The σ₀ to expect of a solution under these weights. */
  expectedSigma0(weights: Float64Array): Promise<number>;
  /** An InputError names an unknown that is not determined. */
  solve(constraint: Constraint, accuracy: Accuracy): AsyncIterable<Adjustment>;
  /** Of the last solve. The parameters' are rough until `solveForErrors` has ended. */
  errors(sigma0: number): Promise<FormalErrors>;
  solveForErrors(
    constraint: Constraint,
    final: PassRequest,
    archive: ArcArchive,
  ): AsyncIterable<ErrorProgress>;
  /** Of the last solve, whose correction this is. Undefined if an earlier version made the equations. */
  testHeld(constraint: Constraint, correction: Float64Array): Promise<HeldTest[] | undefined>;
  save(): Saved;
  restore(saved: Saved): Promise<void>;
}

/** A gain as the step that makes it, in formal sigmas RMS. */
export const stepInSigmas = (gain: number, unknowns: number, sigma0: number): number =>
  Math.sqrt(gain / unknowns) / Math.max(1, sigma0);
