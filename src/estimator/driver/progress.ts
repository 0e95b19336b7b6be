import { solvesToGo } from './forecast.js';
import type { Rules } from './rules.js';
import { isFinal, type LaterState } from './state.js';

/** The plan counts as so many iterations that went as planned, so that one short solve does not overturn it. */
const TRUST_IN_PLAN = 100;
/** Of the newest iteration's time in the running mean. */
const SMOOTHING = 0.3;

/** Where the iterative solver stands. */
export interface LadderProgress {
  /** Counted from 1, and the degree of this one. */
  readonly rung: number;
  readonly rungs: number;
  readonly degree: number;
  /** What the iteration is solving for, and how many steps it has made. 0 while the arcs are read. */
  readonly solvesFor: 'field' | 'errors';
  readonly iteration: number;
  /** A rough guess for the whole ladder; unset until an iteration has been timed. */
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
  at(state: LaterState, iteration: number, solvesDone: number): LadderProgress {
    const [{ schedule }, { phase, rung }, last, ms] = [this.rules, state, this.last, performance.now()];
    const toGo = solvesToGo(this.rules, this.epochs, isFinal(state) ? { solvesDone } : state);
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
      rung: rung + 1,
      rungs: schedule.length,
      degree: schedule[rung].degree,
      solvesFor: isFinal(state) ? 'errors' : 'field',
      iteration,
      secondsLeft: this.iterationMs && (passes * this.passMs + left * this.iterationMs) / 1000,
    };
  }
}
