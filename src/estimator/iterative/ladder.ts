import type { Arc } from '../../base/records.js';
import type { ArcOutcome } from '../arc/arc-equations.js';
import type { Estimation } from '../estimation.js';
import type { ArcArchive, Estimator, Refinement } from '../estimator.js';
import type { Problem } from '../problem.js';
import { Unknowns } from '../unknowns.js';
import { toleranceFor } from './conjugate-gradients.js';
import { solveProbes } from './error-probes.js';
import { drawCount, ladderSolution } from './formal-errors.js';
import type { LadderState } from './ladder-state.js';
import type { Threads } from './normal-operator.js';
import { type PassEquations, Passes } from './pass-equations.js';
import { type PlannedSolve, solvesToGo } from './plan.js';
import { plannedPasses, rungsTo } from './rungs.js';
import { solveField } from './solve-field.js';
import { TimeLeft } from './time-left.js';

/** In formal sigmas RMS: the step that may be left to go on a rung below the last. */
const LOWER_TOLERANCE = 0.3;
/** The operator is exact only to about this share of a step, so a new pass gains more than going further would. */
const REDUCTION = 1e-3;
/** On the last rung. */
const MOST_PASSES = 8;
/** An iteration's solution is given out at most this often. */
const PICTURE_MS = 1000;

/**
 * The iterative solver. The streaming pass is dense, at a low degree. From its solution a ladder of degrees is climbed:
 * on each rung, passes that linearise the arcs anew alternate with conjugate gradients. No normal matrix is formed.
 */
export class Ladder implements Estimator {
  /** Unset until the first refinement. */
  ladder?: LadderState;
  private readonly rungs: readonly number[];
  private readonly passes: Passes;
  private readonly timeLeft = new TimeLeft();
  /** The limit on a rung. */
  private mostPasses = MOST_PASSES;

  /** `streaming` is a dense estimation of the same problem, at a degree no higher. */
  constructor(
    private readonly problem: Problem,
    private readonly streaming: Estimation,
    pool: Threads,
  ) {
    this.rungs = problem.settings.rungs ?? rungsTo(problem.settings.degree);
    this.passes = new Passes(problem, streaming, pool);
  }

  get arcsAhead(): number {
    return this.streaming.arcsAhead;
  }

  get arcCount(): number {
    return this.streaming.arcCount;
  }

  get guessedSolveMs(): number {
    return this.streaming.guessedSolveMs;
  }

  get state(): Estimator['state'] {
    return { ...this.streaming.state, pass: this.ladder?.pass ?? 1 };
  }

  get converged(): boolean {
    return this.ladder?.converged ?? false;
  }

  add(arc: Arc): Promise<ArcOutcome> {
    return this.streaming.add(arc);
  }

  flush(): void {
    this.streaming.flush();
  }

  liveSolution(): ReturnType<Estimator['liveSolution']> {
    return this.streaming.liveSolution();
  }

  /** `laterPasses` and one more is the most that any rung makes. */
  async *refine(archive: ArcArchive, laterPasses: number = MOST_PASSES - 1): AsyncGenerator<Refinement> {
    this.mostPasses = laterPasses + 1;
    const state = await this.start();
    let equations: PassEquations | undefined;
    while (state.converged === undefined) {
      state.pass++;
      // The last pass's grid may go before the next is made.
      equations = undefined;
      equations = yield* this.linearise(state, archive);
      const isLast = state.rung === this.rungs.length - 1;
      const isFinal =
        state.passesOnRung + 1 >=
        Math.min(this.mostPasses, isLast ? Infinity : plannedPasses(state.rung, this.rungs.length));
      // A rung's first weights are a guess.
      const mayConverge = state.passesOnRung > 0 || this.problem.settings.weights === 'fixed';
      const ending = {
        tolerance: isLast ? toleranceFor(state.correction.length) : LOWER_TOLERANCE,
        reduction: isLast && isFinal ? 0 : REDUCTION,
        mayBeLast: isLast && (mayConverge || isFinal),
      };
      const isSmall = yield* this.iterate(state, solveField(state, equations, ending), equations);
      const converged = isSmall && mayConverge;
      state.passesOnRung++;
      if (isLast && (converged || isFinal)) state.converged = converged && !state.unsettled;
      else yield { kind: 'solution', solution: ladderSolution(this.problem, state, equations, 0) };
      if (!isLast && (converged || isFinal)) this.climb(state);
    }
    // A run that was resumed here needs the arcs' operators and findings again.
    equations ??= yield* this.linearise(state, archive);
    yield* this.iterate(state, solveProbes(this.problem, state, equations, this.drawCount));
    yield { kind: 'solution', solution: ladderSolution(this.problem, state, equations, 0) };
  }

  /** Goes on from the state that it has if that is of the same arcs, and else from the best field at hand. */
  private async start(): Promise<LadderState> {
    const { streaming, problem } = this;
    const { correction, sigma0 } = await streaming.heldAdjustment();
    const extent = { time: streaming.state.time, arcs: streaming.arcCount };
    const before = this.ladder;
    if (before?.time === extent.time && before.arcs === extent.arcs) return before;
    const fresh = { ...extent, passesOnRung: 0, held: problem.settings.kaula !== 'off', probes: [] };
    if (before && before.time <= extent.time)
      return (this.ladder = {
        ...before,
        ...fresh,
        converged: undefined,
        unsettled: undefined,
        probe: undefined,
      });
    const lifted = this.unknownsOn(0).lifted(correction, streaming.unknowns);
    return (this.ladder = { ...fresh, rung: 0, pass: 1, correction: lifted, share: 1, noise: [], sigma0 });
  }

  private unknownsOn(rung: number): Unknowns {
    return new Unknowns(this.rungs[rung], this.problem.settings.estimate);
  }

  private climb(state: LadderState): void {
    state.correction = this.unknownsOn(state.rung + 1).lifted(state.correction, this.unknownsOn(state.rung));
    Object.assign(state, { rung: state.rung + 1, passesOnRung: 0 });
  }

  private get drawCount(): number {
    return drawCount(this.streaming.equations.totals.redundancy, this.problem.settings);
  }

  private solvesToGo({ rung, passesOnRung, probes, converged }: LadderState): PlannedSolve[] {
    const { rungs, mostPasses, drawCount: draws, problem } = this;
    return solvesToGo(
      { rungs, mostPasses, draws, columns: problem.settings.estimate.length },
      { rung, passesOnRung, probes: converged === undefined ? undefined : probes.length },
    );
  }

  private progress(state: LadderState, iteration: number): Refinement {
    const { rungs } = this;
    const { rung, converged } = state;
    const solvesFor = converged === undefined ? 'field' : 'errors';
    const secondsLeft = this.timeLeft.seconds(iteration, this.solvesToGo(state));
    return {
      kind: 'progress',
      ladder: { rung: rung + 1, rungs: rungs.length, degree: rungs[rung], solvesFor, iteration, secondsLeft },
    };
  }

  private async *linearise(
    state: LadderState,
    archive: ArcArchive,
  ): AsyncGenerator<Refinement, PassEquations> {
    this.timeLeft.note('nothing');
    yield this.progress(state, 0);
    const equations = yield* this.passes.next(state, this.unknownsOn(state.rung), archive);
    this.timeLeft.note('pass');
    return equations;
  }

  /** Reports each iteration. With the equations of the field that they move, it shows that now and then. */
  private async *iterate<Result>(
    state: LadderState,
    iterations: AsyncGenerator<number, Result>,
    shown?: PassEquations,
  ): AsyncGenerator<Refinement, Result> {
    for (let [shownAt, made, planned] = [performance.now(), 0, 0]; ;) {
      const { done, value } = await iterations.next();
      if (made > 0 && (done || value === 0)) this.timeLeft.solved(made, planned);
      if (done) return value;
      if (value === 0) planned = this.solvesToGo(state)[0].iterations;
      this.timeLeft.note((made = value) > 0 ? 'iteration' : 'nothing');
      yield this.progress(state, made);
      if (!shown || made === 0 || performance.now() - shownAt < PICTURE_MS) continue;
      shownAt = performance.now();
      yield { kind: 'solution', solution: ladderSolution(this.problem, state, shown, made), isInterim: true };
    }
  }
}
