import type { EstimatorSettings } from '../problem.js';
import type { DenseSystem } from '../system/dense/dense-system.js';
import { toleranceFor } from '../system/matrix-free/conjugate-gradients.js';
import { type Accuracy, type Adjustment, type PassSummary, stepInSigmas } from '../system/normal-system.js';
import { Unknowns } from '../unknowns.js';
import type { KaulaRule } from './kaula.js';
import { type Schedule, scheduleOf } from './schedule.js';
import { type EstimationState, isFinal, type LaterState, nextPass, type Standing } from './state.js';
import { haveSettled, nextVariances, residualsShowNoise } from './variances.js';

/** In formal sigmas RMS. What remains after such a step is a small fraction of it. */
const CONVERGED_STEP = 0.3;
/** In formal sigmas RMS: the step that a solve may leave to go on a rung below the last. */
const LOWER_TOLERANCE = 0.3;
/** An arc's operator is exact only to about this fraction of a step, so a new pass gains more than going further would. */
const REDUCTION = 1e-3;
/** The passes are slow if a step is more than this fraction of the one before. */
const MIN_CONTRACTION = 0.3;

/** The driver's decisions, as pure functions of its state. */
export class Rules {
  readonly schedule: Schedule;

  constructor(
    readonly settings: EstimatorSettings,
    passes?: number,
  ) {
    this.schedule = scheduleOf(settings, passes);
  }

  unknownsOn(rung: number): Unknowns {
    return new Unknowns(this.schedule[rung].degree, this.settings.estimate);
  }

  isLastRung({ rung }: Standing): boolean {
    return rung === this.schedule.length - 1;
  }

  /** It holds every degree of a solution that only prepares the way. A final field that it held stays held. */
  kaulaRule(isLastRung: boolean, state?: LaterState): KaulaRule {
    if (!isLastRung) return { body: this.settings.body, kaula: 'on' };
    return state && isFinal(state) && state.constrained ? { ...this.settings, kaula: 'on' } : this.settings;
  }

  /** Goes on from the state before if that is of the same arcs, and else from the best field at hand. */
  resumed(before: EstimationState, streamed: DenseSystem, { correction, sigma0 }: Adjustment): LaterState {
    const restsOn = { time: streamed.last.end, arcs: streamed.arcs.size };
    const opening = {
      phase: 'solving',
      restsOn,
      passesOnRung: 0,
      lastStep: undefined,
      failure: undefined,
    } as const;
    if (before.phase === 'streaming' || before.restsOn.time > restsOn.time) {
      const start = {
        correction: this.unknownsOn(0).lifted(correction, streamed.unknowns),
        sigma0,
        constrained: true,
      };
      return {
        ...opening,
        ...start,
        pass: 1,
        rung: 0,
        variances: { sigmas: [], noise: [], redundancyRatio: 1 },
      };
    }
    if (before.restsOn.time < restsOn.time || before.restsOn.arcs !== restsOn.arcs)
      return { ...before, ...opening };
    if (!isFinal(before)) return before;
    const mayGoOn =
      before.ending === 'pass-limit' && before.passesOnRung < this.schedule[before.rung].mostPasses;
    return mayGoOn ? nextPass(before) : { ...before, phase: 'errors' };
  }

  accuracy(state: Standing): Accuracy {
    if (!this.isLastRung(state))
      return { tolerance: LOWER_TOLERANCE, reduction: REDUCTION, mayBeLast: false };
    return {
      tolerance: toleranceFor(state.correction.length),
      reduction: this.isLastPass(state) ? 0 : REDUCTION,
      mayBeLast: this.mayConverge(state) || this.isLastPass(state),
    };
  }

  /** To another pass, the next rung, or the errors of a field that is final. */
  afterSolve(state: Standing, pass: PassSummary, adjustment: Adjustment): LaterState {
    const { correction, sigma0, gain, gainToGo, stop } = adjustment;
    const { tolerance, mayBeLast } = this.accuracy(state);
    const [step, stepToGo] = [gain, gainToGo].map((one) => stepInSigmas(one, correction.length, sigma0));
    const isFixed = this.settings.weights === 'fixed';
    const settled = this.mayConverge(state) && (isFixed || haveSettled(pass));
    const converged = settled && step < CONVERGED_STEP && stepToGo < tolerance;
    const reweights = !isFixed && residualsShowNoise(pass, adjustment, state.passesOnRung);
    const failure = mayBeLast && (stop === 'iteration-limit' || stop === 'breakdown') ? stop : state.failure;
    const next: Standing = {
      ...state,
      failure,
      passesOnRung: state.passesOnRung + 1,
      variances: nextVariances(pass, adjustment, reweights),
      lastStep: reweights && !settled ? undefined : step,
      isSlow: step > Math.max(CONVERGED_STEP, MIN_CONTRACTION * (state.lastStep ?? Infinity)),
    };
    if (!converged && !this.isLastPass(state)) return nextPass(next);
    if (this.isLastRung(state))
      return { ...next, phase: 'errors', ending: failure ?? (converged ? 'converged' : 'pass-limit') };
    const lifted = this.unknownsOn(state.rung + 1).lifted(correction, pass.unknowns);
    return nextPass({ ...next, rung: state.rung + 1, passesOnRung: 0, correction: lifted });
  }

  private isLastPass({ rung, passesOnRung }: Standing): boolean {
    return passesOnRung + 1 >= this.schedule[rung].mostPasses;
  }

  /** A rung's first weights are a guess. */
  private mayConverge({ passesOnRung }: Standing): boolean {
    return passesOnRung > 0 || this.settings.weights === 'fixed';
  }
}
