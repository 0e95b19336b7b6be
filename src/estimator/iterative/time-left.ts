import type { PlannedSolve } from './plan.js';

/** The plan counts as so many iterations that went as planned, so that one short solve does not overturn it. */
const TRUST_IN_PLAN = 100;

/** Guesses the ladder's time to go from its plan, and from what its passes and iterations have taken so far. */
export class TimeLeft {
  private passMs = 0;
  private iterationMs?: number;
  private readonly iterations = { made: TRUST_IN_PLAN, planned: TRUST_IN_PLAN };
  private since = performance.now();

  /** Books the time since the last call. A pass includes its preconditioner. */
  note(ended: 'pass' | 'iteration' | 'nothing'): void {
    const ms = performance.now() - this.since;
    this.since += ms;
    if (ended === 'pass') this.passMs = ms;
    else if (ended === 'iteration') this.iterationMs = 0.7 * (this.iterationMs ?? ms) + 0.3 * ms;
  }

  solved(made: number, planned: number): void {
    this.iterations.made += made;
    this.iterations.planned += planned;
  }

  /** `iteration` is that of the solve under way, which is the first of `toGo`. */
  seconds(iteration: number, toGo: readonly PlannedSolve[]): number | undefined {
    if (this.iterationMs === undefined) return undefined;
    const stretch = this.iterations.made / this.iterations.planned;
    const [current = 0, ...later] = toGo.map(({ iterations }) => stretch * iterations);
    const iterations = later.reduce((sum, one) => sum + one, Math.max(current - iteration, iteration / 4));
    const passes = toGo.slice(1).filter(({ followsPass }) => followsPass).length;
    return (passes * this.passMs + iterations * this.iterationMs) / 1000;
  }
}
