import { solvesToGo } from './forecast.js';
import type { Rules } from './rules.js';
import { type EstimationState, isFinal } from './state.js';

/** The plan counts as so many iterations that went as planned, so that one short solve does not overturn it. */
const TRUST_IN_PLAN = 100;
/** Of the newest iteration's time in the running mean. */
const SMOOTHING = 0.3;

/** Where the iterative solver stands after the last record. */
export interface LadderProgress {
  /** Both are 1, since it solves for the run's degree from the start. Programs that were written for earlier releases read them. */
  readonly rung: number;
  readonly rungs: number;
  readonly degree: number;
  /** What the iteration is solving for, and how many steps it has made. 0 while the arcs are read. */
  readonly solvesFor: 'field' | 'errors';
  readonly iteration: number;
  /** A rough guess for the rest of the run; unset until an iteration has been timed. */
  readonly secondsLeft?: number;
}

/** Guesses the time to go from the plan, and from what the passes and iterations have taken so far. */
export class Progress {
  private passMs = 0;
  private iterationMs?: number;
  private made = TRUST_IN_PLAN;
  private planned = TRUST_IN_PLAN;
  private last = { phase: '', iteration: 0, planned: 0, ms: 0 };

  constructor(
    private readonly rules: Rules,
    private readonly epochs: number,
  ) {}

  /** It must hear of each pass's start, and of each iteration. A pass includes its preconditioner. */
  at(state: EstimationState, iteration: number): LadderProgress {
    const [{ phase }, last, ms] = [state, this.last, performance.now()];
    const toGo = solvesToGo(this.rules, this.epochs, state);
    const took = ms - last.ms;
    if (last.phase === 'linearising') this.passMs = took;
    else if (iteration > 0)
      this.iterationMs = (1 - SMOOTHING) * (this.iterationMs ?? took) + SMOOTHING * took;
    else if (last.iteration > 0)
      [this.made, this.planned] = [this.made + last.iteration, this.planned + last.planned];
    this.last = { phase, iteration, planned: toGo[0]?.iterations ?? 0, ms };

    const [current = 0, ...later] = toGo.map((solve) => (solve.iterations * this.made) / this.planned);
    const left = later.reduce((sum, one) => sum + one, Math.max(current - iteration, iteration / 4));
    const passes = toGo.slice(1).filter(({ followsPass }) => followsPass).length;
    return {
      rung: 1,
      rungs: 1,
      degree: this.rules.settings.degree,
      solvesFor: isFinal(state) ? 'errors' : 'field',
      iteration,
      secondsLeft: this.iterationMs && (passes * this.passMs + left * this.iterationMs) / 1000,
    };
  }
}
