import type { EstimatorSettings } from '../problem.js';
import type { DenseSystem } from '../system/dense/dense-system.js';
import { toleranceFor } from '../system/matrix-free/conjugate-gradients.js';
import { type Accuracy, type Adjustment, type PassSummary, stepInSigmas } from '../system/normal-system.js';
import type { KaulaRule } from './kaula.js';
import { mostPassesOf } from './schedule.js';
import {
  type Ending,
  type EstimationState,
  isFinal,
  type LaterState,
  nextPass,
  type Standing,
} from './state.js';
import { haveSettled, nextVariances, residualsShowNoise } from './variances.js';

/** In formal sigmas RMS. What remains after such a step is a small fraction of it. */
const CONVERGED_STEP = 0.3;
/**
 * Among so many unknowns a pass without a matrix takes minutes. There a step of up to so many sigmas RMS is the last too, if it
 * is at most this fraction of the one before. What remains is then mostly the iterations' own tolerance.
 */
export const FAST_CONVERGENCE = { unknowns: 10_000, step: 1, contraction: 0.05 } as const;
/** In formal sigmas RMS: the step that a solve may leave to go while its weights are only a guess. */
const FIRST_TOLERANCE = 0.3;
/** In errors RMS: the step of a pass whose solve has levelled off, below which no other pass is worth making. */
const LEVELLED_STEP = 0.5;
/** An arc's operator is exact only to about this fraction of a step, so a new pass gains more than going further would. */
const REDUCTION = 1e-3;
/** The passes are slow if a step is more than this fraction of the one before. */
const MIN_CONTRACTION = 0.3;

/** In formal sigmas RMS: the step below which no other pass is needed. */
function lastStepLimit({ correction, lastStep = 0 }: Standing, { form }: PassSummary): number {
  const { unknowns, step, contraction } = FAST_CONVERGENCE;
  const isDear = form === 'matrix-free' && correction.length > unknowns;
  return Math.max(CONVERGED_STEP, isDear ? Math.min(step, contraction * lastStep) : 0);
}

/** The driver's decisions, as pure functions of its state. */
export class Rules {
  readonly mostPasses: number;

  constructor(
    readonly settings: EstimatorSettings,
    passes?: number,
  ) {
    this.mostPasses = mostPassesOf(settings, passes);
  }

  /** A final field stays held by it, or free. */
  kaulaRule(state: EstimationState): KaulaRule {
    return isFinal(state) ? { ...this.settings, kaula: state.constrained ? 'on' : 'off' } : this.settings;
  }

  restsOnAll(state: EstimationState, { last, arcs }: DenseSystem): boolean {
    return state.phase !== 'streaming' && state.restsOn.time === last.end && state.restsOn.arcs === arcs.size;
  }

  /**
   * Goes on from the state before if that is of the same arcs. Otherwise it starts from the `live` correction, if there is
   * one, or from the best field at hand: an earlier state's, or the `streaming` pass's.
   */
  resumed(
    before: EstimationState,
    streamed: DenseSystem,
    { live, streaming }: { live?: Float64Array; streaming?: Adjustment },
  ): LaterState {
    const restsOn = { time: streamed.last.end, arcs: streamed.arcs.size };
    const opening = { phase: 'solving', restsOn, passesSolved: 0, lastStep: undefined } as const;
    if (before.phase === 'streaming' || before.restsOn.time > restsOn.time) {
      const { correction, sigma0 } = streaming ?? { correction: live!, sigma0: 1 };
      const variances = { sigmas: [], noise: [], redundancyRatio: 1 };
      return { ...opening, correction, sigma0, constrained: true, pass: 1, variances };
    }
    if (!this.restsOnAll(before, streamed))
      return { ...before, ...opening, correction: live ?? before.correction };
    if (!isFinal(before)) return before;
    const mayGoOn = before.ending === 'pass-limit' && before.passesSolved < this.mostPasses;
    return mayGoOn ? nextPass(before) : { ...before, phase: 'errors' };
  }

  accuracy(state: Standing): Accuracy {
    const mayBeLast = this.mayConverge(state) || this.isLastPass(state);
    const tolerance = mayBeLast ? toleranceFor(state.correction.length) : FIRST_TOLERANCE;
    return { tolerance, reduction: this.isLastPass(state) ? 0 : REDUCTION, mayBeLast };
  }

  /** To another pass, or to the errors of a field that is final. */
  afterSolve(state: Standing, pass: PassSummary, adjustment: Adjustment): LaterState {
    const { correction, sigma0, gain, gainToGo, stop, stepInErrors = Infinity } = adjustment;
    const [step, stepToGo] = [gain, gainToGo].map((one) => stepInSigmas(one, correction.length, sigma0));
    const isFixed = this.settings.weights === 'fixed';
    const settled = this.mayConverge(state) && (isFixed || haveSettled(pass));
    const failure: Ending | undefined = stop === 'iteration-limit' || stop === 'breakdown' ? stop : undefined;
    const isSolved = step < lastStepLimit(state, pass) && stepToGo < this.accuracy(state).tolerance;
    const converged = !failure && settled && (isSolved || stepInErrors < LEVELLED_STEP);
    const reweights = !isFixed && residualsShowNoise(pass, adjustment, state.passesSolved);
    const next: Standing = {
      ...state,
      passesSolved: state.passesSolved + 1,
      variances: nextVariances(pass, adjustment, reweights),
      lastStep: reweights && !settled ? undefined : step,
      isSlow: step > Math.max(CONVERGED_STEP, MIN_CONTRACTION * (state.lastStep ?? Infinity)),
    };
    if (!converged && !this.isLastPass(state)) return nextPass(next);
    return { ...next, phase: 'errors', ending: converged ? 'converged' : (failure ?? 'pass-limit') };
  }

  private isLastPass({ passesSolved }: Standing): boolean {
    return passesSolved + 1 >= this.mostPasses;
  }

  /** The first pass's weights are a guess. */
  private mayConverge({ passesSolved }: Standing): boolean {
    return passesSolved > 0 || this.settings.weights === 'fixed';
  }
}
