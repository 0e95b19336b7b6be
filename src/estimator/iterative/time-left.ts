/** What a solve usually takes, until one has ended. */
const USUAL_ITERATIONS = 30;

/** Guesses the ladder's time to go from what its passes and iterations have taken so far. */
export class TimeLeft {
  private passMs = 0;
  private iterationMs?: number;
  private iterations = USUAL_ITERATIONS;
  private since = performance.now();

  /** Books the time since the last call. A pass includes its preconditioner. */
  note(ended: 'pass' | 'iteration' | 'nothing'): void {
    const ms = performance.now() - this.since;
    this.since += ms;
    if (ended === 'pass') this.passMs = ms;
    else if (ended === 'iteration') this.iterationMs = 0.7 * (this.iterationMs ?? ms) + 0.3 * ms;
  }

  solved(iterations: number): void {
    this.iterations = (this.iterations + iterations) / 2;
  }

  /** `iteration` is that of the solve under way; so many passes and solves follow it. */
  seconds(iteration: number, passes: number, solves: number): number | undefined {
    if (this.iterationMs === undefined) return undefined;
    const iterations = Math.max(this.iterations - iteration, iteration / 4) + solves * this.iterations;
    return (passes * this.passMs + iterations * this.iterationMs) / 1000;
  }
}
