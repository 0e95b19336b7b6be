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
  'time' | 'arcs' | 'pass' | 'passesOnRung' | 'share' | 'sigma0',
  number
> {
  readonly correction: Float64Array;
  readonly noise: readonly NoiseShape[];
  readonly held: boolean;
  /** Set once the field was final. */
  readonly converged?: boolean;
  /** Of its errors, for which twins now stand. */
  readonly probes: unknown;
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
          passesSolved: refinements,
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

/** It has no twins, and those need a pass. So the last pass of a final field is made again. */
function fromLadder(old: LadderCheckpoint): SavedEstimation {
  const { time, arcs, pass, passesOnRung, correction, sigma0, noise, converged } = old;
  const repeated = converged === undefined ? 0 : 1;
  return {
    state: {
      phase: 'solving',
      restsOn: { time, arcs },
      pass: pass - repeated,
      passesSolved: passesOnRung - repeated,
      correction,
      sigma0,
      constrained: old.held,
      variances: { sigmas: [], noise, redundancyRatio: old.share },
    },
  };
}

/** From the contents of a checkpoint's state file, of any format. */
export function upgradedCheckpoint(stored: object): SavedEstimation {
  if ('probes' in stored) return fromLadder(stored as LadderCheckpoint);
  return 'weights' in stored ? fromDense(stored as DenseCheckpoint) : (stored as SavedEstimation);
}
