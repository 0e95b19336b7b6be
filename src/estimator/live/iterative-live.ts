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
/** With so much coverage that stage converges from any start. */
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
/**
 * After the last arc: the most iterations of an early stage, and of the last. Where the tracks cover the body the later passes
 * converge well, and gain more from an iteration than the last stage would.
 */
const LAST_ITERATIONS = { early: 50, last: 120, covered: 40 } as const;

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
    const taken = await this.take(archive, residuals);
    const count = solve.arcs.all.length;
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

  /** Once no more arcs come: solves with all of them. After each iteration there is a `solution`. */
  async *finish(archive: ArcArchive): AsyncGenerator<LastIteration> {
    const first = this.iterations;
    const isSmall = this.correction.length <= SMALL_SYSTEM;
    const coverage = coverageIn(this.supplies.arcs().seconds, this.problem);
    const isCovered = !isSmall && coverage >= WELL_COVERED;
    // It would linearise the remaining arcs for a stage that is not needed.
    const leavesStage = isCovered && this.stage < LEAST_LAST_STAGE;
    for (let residuals = leavesStage ? await this.nextStage() : []; ; residuals = await this.nextStage()) {
      if (!(await this.cycleOnAll(archive, residuals))) return;
      const isLast = this.stage >= LEAST_LAST_STAGE;
      // A small system is solved to the end, so that its result does not depend on how far the live solution had got.
      const { early, last, covered } = LAST_ITERATIONS;
      const most = isCovered ? covered : isLast || isSmall ? last : early - this.solve.iterations;
      for (let k = 0; k < most && !this.solve.cycle!.isDone; k++) {
        await this.iterate();
        yield { iteration: this.iterations - first, residuals: residuals.splice(0) };
      }
      if (isLast) residuals.push(...(await this.residualsAfterCycle()));
      yield { iteration: this.iterations - first, residuals };
      if (isLast) return;
    }
  }

  solution(): Solution {
    return this.solve.solution(this.iterations);
  }

  save(): SavedLive {
    return { ...this.start, correction: this.correction.slice(), time: this.usedUntil, stage: this.stage };
  }

  private solveOfStage(): LiveSolve {
    const model = { degree: this.degree, signalAsNoise: STAGES[this.stage].signalAsNoise };
    return new LiveSolve(this.problem, this.supplies, model, this.correction, this.start.anchor);
  }

  private isNextStageDue(): boolean {
    const { arcs, iterations, cycle } = this.solve;
    if (this.isFarBehind()) return true;
    const isCovered = coverageOf(arcs.all, this.problem) >= (STAGES[this.stage + 1]?.coverage ?? Infinity);
    return isCovered && (iterations >= STAGE_ITERATIONS || Boolean(cycle?.isDone));
  }

  /** Whether most arcs wait, and are enough for the passes. To linearise them for an early stage would be wasted. */
  private isFarBehind(): boolean {
    const { problem, supplies, solve, stage, correction } = this;
    if (stage >= LEAST_LAST_STAGE || correction.length <= SMALL_SYSTEM) return false;
    const coverage = coverageIn(supplies.arcs().seconds, problem);
    return coverage >= WELL_COVERED && coverage > 2 * coverageOf(solve.arcs.all, problem);
  }

  private async nextStage(): Promise<LiveResiduals[]> {
    const residuals = await this.residualsAfterCycle();
    await this.solve.endCycle();
    this.stage++;
    this.solve = this.solveOfStage();
    return residuals;
  }

  /** Adds the new arcs' residuals to `residuals`. */
  private async take(archive: ArcArchive, residuals: LiveResiduals[]): Promise<TakenArc[]> {
    const { arcs, current } = this.solve;
    const isRetaking = arcs.all.length === 0;
    const taken = await arcs.take(archive);
    this.credit = Math.min(this.credit + CREDIT.anArc * taken.length, CREDIT.iterations * arcs.all.length);
    const unused = taken.filter(({ start }) => !isRetaking || start > this.usedUntil);
    residuals.push(...(await arcs.residuals(unused, current, 'before')));
    for (const { start } of unused) this.awaited.add(start);
    this.usedUntil = Math.max(this.usedUntil, arcs.end);
    return taken;
  }

  /** False if there is no arc. Held by the generator of `finish`, a stage's arcs would stay in memory beside the next one's. */
  private async cycleOnAll(archive: ArcArchive, residuals: LiveResiduals[]): Promise<boolean> {
    await this.take(archive, residuals);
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
