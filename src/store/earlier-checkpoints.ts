// The checkpoints of formats 1 and 2, read as today's. Each solver had a layout of its own.
import type { EstimationState } from '../estimator/driver/state.js';
import type { SavedEstimation } from '../estimator/estimator.js';
import type { NoiseShape, SpectrumSums } from '../estimator/noise-spectrum.js';

/** Taken before the last pass's solve. */
interface DenseCheckpoint {
  readonly state: {
    readonly pass: number;
    readonly time: number;
    readonly lastStart?: number;
    readonly linearisedAt: Float64Array;
    readonly matrixLinearisedAt: Float64Array;
    readonly noise: readonly NoiseShape[];
    readonly spectra: SpectrumSums[];
    readonly lastStep?: number;
    /** Passes made since the last arc was added. */
    readonly refinements: number;
  };
  readonly weights: readonly [number, Record<'step' | 'inMatrix' | 'current' | 'estimated', number>][];
  readonly totals: Record<'squares' | 'leftOverSquares' | 'redundancy' | 'arcs', number> & {
    rightSide: Float64Array;
  };
}

/** The iterative solver's. Its streaming pass had a dense one. */
interface LadderCheckpoint extends Record<
  'time' | 'arcs' | 'rung' | 'pass' | 'passesOnRung' | 'share' | 'sigma0',
  number
> {
  readonly correction: Float64Array;
  readonly noise: readonly NoiseShape[];
  readonly held: boolean;
  readonly unsettled?: boolean;
  /** Set once the field was final. */
  readonly converged?: boolean;
  readonly probes: readonly Float64Array[];
  readonly probe?: Float64Array;
}

function fromDense({
  state: old,
  weights,
  totals: { leftOverSquares, ...totals },
}: DenseCheckpoint): SavedEstimation {
  const { pass, time, lastStart, linearisedAt: point, noise, spectra, lastStep, refinements } = old;
  const state: EstimationState =
    pass === 1
      ? { phase: 'streaming', pass }
      : {
          phase: 'solving',
          restsOn: { time, arcs: weights.length },
          pass,
          rung: 0,
          passesOnRung: refinements,
          lastStep,
          // The solve that follows renews these.
          correction: point,
          sigma0: 1,
          constrained: true,
          variances: { sigmas: [], noise, redundancyRatio: 1 },
        };
  return {
    state,
    dense: {
      last: { start: lastStart, end: time },
      point,
      matrixPoint: old.matrixLinearisedAt,
      noise,
      spectra,
      arcs: weights.map(([start, { current, ...sigmas }]) => [start, { ...sigmas, used: current }]),
      totals: { ...totals, outOfBandSquares: leftOverSquares },
    },
  };
}

function fromLadder(old: LadderCheckpoint): SavedEstimation {
  const { time, arcs, rung, pass, passesOnRung, correction, sigma0, noise, converged } = old;
  const standing = {
    restsOn: { time, arcs },
    pass,
    rung,
    passesOnRung,
    correction,
    sigma0,
    constrained: old.held,
    variances: { sigmas: [], noise, redundancyRatio: old.share },
    failure: old.unsettled ? ('iteration-limit' as const) : undefined,
  };
  return {
    state:
      converged === undefined
        ? { ...standing, phase: 'solving' }
        : {
            ...standing,
            phase: 'errors',
            ending: standing.failure ?? (converged ? 'converged' : 'pass-limit'),
          },
    matrixFree: { done: old.probes, partial: old.probe },
  };
}

/** From the contents of a checkpoint's state file, of any format. */
export function upgradedCheckpoint(stored: object): SavedEstimation {
  if ('probes' in stored) return fromLadder(stored as LadderCheckpoint);
  return 'weights' in stored ? fromDense(stored as DenseCheckpoint) : (stored as SavedEstimation);
}
