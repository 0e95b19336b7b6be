// The live solution without a matrix: when it takes in arcs, how long it iterates, and how much it asks of the records.
import type { Problem } from '../problem.js';
import type { Solution } from '../solution.js';
import { SMALL_SYSTEM } from '../system/matrix-free/conjugate-gradients.js';
import type { Supplies } from '../system/matrix-free/matrix-free-system.js';
import type { ArcArchive } from '../system/normal-system.js';
import { type Anchor, coverageIn, coverageOf, type TakenArc } from './live-arcs.js';
import { LiveSolve } from './live-solve.js';
import type { LiveResiduals, LiveSolver, LiveStep } from './live-solver.js';

/**
 * The part of the signal that counts as noise, from so much coverage on. A smaller one ends nearer the truth, but takes
 * more iterations where the tracks have edges or gaps. Each stage linearises all arcs anew.
 */
const STAGES = [
  { coverage: 0, signalAsNoise: 1e-3 },
  { coverage: 0.85, signalAsNoise: 1e-4 },
  { coverage: 1.4, signalAsNoise: 1e-5 },
];
/** A stage lasts at least so many iterations. The later passes begin from no stage before this one. */
const STAGE_ITERATIONS = 20;
const LEAST_LAST_STAGE = 1;
/** With so much coverage that stage needs none before it. */
const WELL_COVERED = 1.4;
/** A step iterates for so many times as long as taking in its arcs took, within these bounds. */
const STEP = { timesIntake: 3, leastMs: 1000, mostMs: 3000 } as const;
/** A cycle ends for new arcs after so many iterations, or once they are this fraction of its own. */
const RESTART = { iterations: 8, growth: 0.15 } as const;
/**
 * Each new arc pays for so many visits to an arc in later iterations, so that the work for a day of data stays bounded. No
 * more is saved than pays for so many iterations.
 */
const CREDIT = { anArc: 4000, iterations: 200 } as const;
/** After the last arc: the most iterations of an early stage, and of the last. */
const LAST_ITERATIONS = { early: 50, last: 120 } as const;

/** So many arcs are taken in together. More would only add to the memory of the operators that look at them. */
const PORTION = 250;

/** Plain data. */
export interface SavedLive {
  readonly correction: Float64Array;
  /** The end of its arcs. */
  readonly time: number;
  readonly stage: number;
  readonly anchor?: Anchor;
}

export interface LastIteration {
  readonly iteration: number;
  readonly residuals: readonly LiveResiduals[];
}

export class IterativeLive implements LiveSolver {
  readonly correction: Float64Array;
  /** Over all stages. */
  iterations = 0;
  private stage: number;
  private solve: LiveSolve;
  /** The end of the arcs that have been in the solution. They can no longer test it. */
  private usedUntil: number;
  /** The starts of the arcs that have been tested, and whose residuals follow when they have had a cycle. */
  private readonly awaited = new Set<number>();
  private credit = 0;

  constructor(
    private readonly problem: Problem,
    private readonly supplies: Supplies,
    readonly degree: number,
    private readonly start: SavedLive,
  ) {
    this.correction = start.correction.slice();
    [this.stage, this.usedUntil] = [start.stage, start.time];
    this.solve = this.solveOfStage();
  }

  async step(archive: ArcArchive): Promise<LiveStep> {
    const started = performance.now();
    const residuals = this.isNextStageDue() ? await this.nextStage() : [];
    const { solve } = this;
    const before = solve.arcs.all.length;
    for await (const _ of this.take(archive, residuals));
    const [taken, count] = [solve.arcs.all.slice(before), solve.arcs.all.length];
    if (count === 0) return { residuals, costMs: performance.now() - started, hasMore: false };
    if (this.isRestartDue()) residuals.push(...(await this.restart()));
    else if (taken.length > 0) {
      await solve.addAlone(taken);
      residuals.push(...(await solve.arcs.residuals(this.awaitedAmong(taken), solve.current, 'after')));
    }
    const intakeMs = performance.now() - started;
    const until =
      performance.now() + Math.min(STEP.mostMs, Math.max(STEP.leastMs, STEP.timesIntake * intakeMs));
    const mayIterate = (): boolean => !solve.cycle!.isDone && this.credit >= count;
    while (mayIterate() && performance.now() < until) await this.iterate();
    if (!mayIterate()) residuals.push(...(await this.residualsAfterCycle()));
    const hasMore = mayIterate() || this.isRestartDue();
    return { solution: this.solution(), residuals, costMs: performance.now() - started, hasMore };
  }

  /** Once no more arcs come: solves with all of them. It tells its `progress` in taking them, and after each iteration there is a `solution`. */
  async *finish(archive: ArcArchive): AsyncGenerator<LastIteration | { readonly progress: number }> {
    const first = this.iterations;
    const residuals = this.isStageOverdue() ? await this.nextStage() : [];
    const latest = (): LastIteration => ({
      iteration: this.iterations - first,
      residuals: residuals.splice(0),
    });
    for (;;) {
      for await (const progress of this.take(archive, residuals)) yield { progress };
      yield { progress: 1 };
      if (!(await this.cycleOnAll(residuals))) return;
      for (let left = this.iterationsToFinish(); left > 0 && !this.solve.cycle!.isDone; left--) {
        await this.iterate();
        yield latest();
      }
      if (this.stage >= LEAST_LAST_STAGE) break;
      yield latest();
      residuals.push(...(await this.nextStage()));
    }
    residuals.push(...(await this.residualsAfterCycle()));
    yield latest();
  }

  solution(): Solution {
    return this.solve.solution(this.iterations);
  }

  save(): SavedLive {
    return { ...this.start, correction: this.correction.slice(), time: this.usedUntil, stage: this.stage };
  }

  private solveOfStage(point: Float64Array = this.correction.slice()): LiveSolve {
    const model = { degree: this.degree, signalAsNoise: STAGES[this.stage].signalAsNoise };
    return new LiveSolve(this.problem, this.supplies, model, point, this.correction, this.start.anchor);
  }

  /** At most. A small system is solved to the end, so that its result does not depend on how far the live solution had got. */
  private iterationsToFinish(): number {
    const isWhole = this.stage >= LEAST_LAST_STAGE || this.correction.length <= SMALL_SYSTEM;
    return isWhole ? LAST_ITERATIONS.last : LAST_ITERATIONS.early - this.solve.iterations;
  }

  private isNextStageDue(): boolean {
    const { arcs, iterations, cycle } = this.solve;
    if (this.isStageOverdue()) return true;
    const isCovered = coverageOf(arcs.all, this.problem) >= (STAGES[this.stage + 1]?.coverage ?? Infinity);
    return isCovered && (iterations >= STAGE_ITERATIONS || Boolean(cycle?.isDone));
  }

  /** In a fast replay. More arcs would be linearised for a stage that is not needed. */
  private isStageOverdue(): boolean {
    const { problem, supplies, stage, correction } = this;
    const isEarly = stage < LEAST_LAST_STAGE && correction.length > SMALL_SYSTEM;
    return isEarly && coverageIn(supplies.arcs().seconds, problem) >= WELL_COVERED;
  }

  private async nextStage(): Promise<LiveResiduals[]> {
    const residuals = await this.residualsAfterCycle();
    // A few iterations give no better point, and only arcs that are linearised in the prior show how rough that is.
    const point =
      this.isStageOverdue() && this.solve.iterations < STAGE_ITERATIONS ? this.solve.arcs.point : undefined;
    await this.solve.endCycle();
    this.stage++;
    this.solve = this.solveOfStage(point);
    return residuals;
  }

  /** Yields the fraction done, and adds the new arcs' residuals to `residuals`. */
  private async *take(archive: ArcArchive, residuals: LiveResiduals[]): AsyncGenerator<number> {
    const { arcs, current } = this.solve;
    const [{ lacking }, isRetaking] = [arcs, arcs.all.length === 0];
    for (let first = 0; first < lacking.length; first += PORTION) {
      yield first / lacking.length;
      const taken = await arcs.take(archive, new Set(lacking.slice(first, first + PORTION)));
      this.credit = Math.min(this.credit + CREDIT.anArc * taken.length, CREDIT.iterations * arcs.all.length);
      const unused = taken.filter(({ start }) => !isRetaking || start > this.usedUntil);
      residuals.push(...(await arcs.residuals(unused, current, 'before')));
      for (const { start } of unused) this.awaited.add(start);
      this.usedUntil = Math.max(this.usedUntil, arcs.end);
    }
  }

  /** False if there is no arc. Held by the generator of `finish`, a stage's arcs would stay in memory beside the next one's. */
  private async cycleOnAll(residuals: LiveResiduals[]): Promise<boolean> {
    const { arcs, cycle } = this.solve;
    if (arcs.all.length > (cycle?.arcs ?? 0)) residuals.push(...(await this.restart()));
    return arcs.all.length > 0;
  }

  private isRestartDue(): boolean {
    const { cycle, arcs } = this.solve;
    const count = arcs.all.length;
    if (!cycle) return true;
    if (cycle.arcs === count || this.credit < RESTART.iterations * count) return false;
    return (
      cycle.isDone || cycle.iterations >= RESTART.iterations || count > (1 + RESTART.growth) * cycle.arcs
    );
  }

  private async restart(): Promise<LiveResiduals[]> {
    const residuals = await this.residualsAfterCycle();
    await this.solve.endCycle();
    await this.solve.beginCycle();
    return residuals;
  }

  private async iterate(): Promise<void> {
    await this.solve.iterate();
    this.iterations++;
    this.credit -= this.solve.cycle!.arcs;
  }

  private awaitedAmong(arcs: readonly TakenArc[]): TakenArc[] {
    return arcs.filter(({ start }) => this.awaited.has(start));
  }

  private residualsAfterCycle(): Promise<LiveResiduals[]> {
    const { arcs, cycle, current } = this.solve;
    const solved = this.awaitedAmong(arcs.all.slice(0, cycle?.arcs ?? 0));
    for (const { start } of solved) this.awaited.delete(start);
    return arcs.residuals(solved, current, 'after');
  }
}
