// The driver: passes that linearise the arcs anew alternate with solves.
import { InputError } from '../../base/input-error.js';
import type { IterativeSolver } from '../iterative-solver.js';
import type { Problem } from '../problem.js';
import { doubtsOf } from '../review/doubts.js';
import { predict } from '../review/hold-out.js';
import { type Solution, solutionOf, withDoubts } from '../solution.js';
import type { DenseSystem } from '../system/dense/dense-system.js';
import type { Adjustment, ArcArchive, FormalErrors, NormalSystem } from '../system/normal-system.js';
import type { Threads } from '../tasks.js';
import { constraintFor } from './kaula.js';
import { Progress } from './progress.js';
import type { Refinement } from './refinement.js';
import { Rules } from './rules.js';
import { type EstimationState, type FinalState, isFinal, nextPass } from './state.js';

/** An iteration's solution is given out at most this often. */
const INTERIM_MS = 1000;

interface Parts {
  readonly problem: Problem;
  readonly pool: Threads;
  readonly streamed: DenseSystem;
  readonly iterative?: IterativeSolver;
}

export interface RefineRequest {
  /** As `--passes` counts them. By default, until they converge. */
  readonly passes?: number;
  /** The starts of the arcs that were given to the estimator, and of those that were held out. */
  readonly given?: readonly number[];
  readonly heldOut?: ReadonlySet<number>;
}

/**
 * From a state to the final solution of the arcs that have streamed in. Without an `iterative` solver the streamed system
 * makes the later passes too. Yields each pass's revisions and solution, and each state on the way, the last of which is
 * `done`. No arc may be added meanwhile.
 */
export async function* refine(
  { problem, pool, streamed, iterative }: Parts,
  first: EstimationState,
  archive: ArcArchive,
  { passes, given = [], heldOut = new Set() }: RefineRequest,
): AsyncGenerator<Refinement> {
  await streamed.sums.settled(() => undefined);
  if (streamed.arcs.size === 0) throw new InputError('no arc is fit for use');
  const system: NormalSystem = iterative?.system ?? streamed;
  const rules = new Rules(problem.settings, passes);
  const progress = iterative && new Progress(rules, streamed.sums.totals.redundancy);
  let shownAt = performance.now();
  function isShowDue(): boolean {
    if (performance.now() - shownAt < INTERIM_MS) return false;
    shownAt = performance.now();
    return true;
  }

  const before = iterative?.usable(first) ?? first;
  const live = iterative && (yield* iterative.open(before, rules, archive, progress!, isShowDue));
  const hasMatrix = iterative?.hasMatrix ?? true;
  // Kaula's rule holds a solution that only prepares the way.
  const firstRule = iterative ? ({ body: problem.settings.body, kaula: 'on' } as const) : problem.settings;
  let constraint = hasMatrix ? await constraintFor(streamed, firstRule) : undefined;
  const streaming = hasMatrix ? await streamed.adjust(constraint) : undefined;
  let state = rules.resumed(before, streamed, { live, streaming });
  if (iterative && state.phase === 'solving') state = nextPass(state);

  function current(iteration: number = 0): Refinement {
    return { kind: 'state', state, ladder: progress?.at(state, iteration) };
  }

  function solutionWith(errors: FormalErrors, iteration: number = 0): Solution {
    const { restsOn, pass, constrained } = state;
    const about = {
      time: restsOn.time,
      arcs: system.arcs.size,
      pass,
      constrained,
      ...(iterative && { iteration }),
    };
    return solutionOf(problem, system.unknowns, state, errors, about);
  }

  async function solution(origin: 'live' | 'pass', iteration?: number): Promise<Refinement> {
    return { kind: 'solution', solution: solutionWith(await system.errors(state.sigma0), iteration), origin };
  }

  async function* reviewed(final: FinalState): AsyncGenerator<Refinement> {
    const { unknowns } = system;
    // Without their operators, which can then be freed
    const arcs = new Map(
      [...system.arcs].map(([start, { step, used, estimated, fitness }]) => [
        start,
        { step, used, estimated, fitness },
      ]),
    );
    const errors = await system.errors(final.sigma0);
    const held = await system.testHeld(constraint, final.correction);
    const untested = solutionWith(errors);
    iterative?.system.release();
    const holdOut = yield* predict(heldOut, archive, {
      problem,
      pool,
      used: { unknowns, arcs },
      final,
      errors,
    });
    const tested = { ...untested, ...(holdOut && { holdOut }) };
    const doubts = doubtsOf({
      ...{ problem, unknowns, held, state: final, solution: tested },
      arcs: [...arcs.values()],
      unfit: given.filter((start) => !arcs.has(start)).length,
      resolution: hasMatrix ? streamed.resolution() : undefined,
    });
    yield { kind: 'solution', solution: withDoubts(tested, doubts), origin: 'pass' };
  }

  async function* solveField(): AsyncGenerator<Refinement> {
    // A dense pass may have found arcs unfit.
    const restsOn = { ...state.restsOn, arcs: streamed.arcs.size };
    state = { ...state, phase: 'solving', restsOn, constrained: constraint !== undefined };
    let last!: Adjustment;
    for await (last of system.solve(constraint, rules.accuracy(state))) {
      state = { ...state, correction: last.correction, sigma0: last.sigma0 };
      yield current(last.iteration);
      if (last.iteration > 0 && isShowDue()) yield solution('live', last.iteration);
    }
    const next = rules.afterSolve(state, system, last);
    // Without a matrix only the solve itself shows whether Kaula's rule is needed.
    if (iterative && isFinal(next) && constraint && !(await constraintFor(system, problem.settings))) {
      constraint = undefined;
      return yield* solveField();
    }
    if (!isFinal(next)) yield solution('pass');
    state = next;
  }

  for (let isLinearised = !iterative; ; isLinearised = true) {
    if (state.phase === 'linearising' || !isLinearised) {
      yield current();
      yield* system.linearise(state, archive);
      constraint = await constraintFor(system, rules.kaulaRule(state));
    }
    if (isFinal(state)) break;
    yield* solveField();
  }
  for await (const { correction, iteration } of system.solveForErrors(constraint, state, archive)) {
    state = { ...state, correction };
    yield current(iteration);
  }
  yield* reviewed(state as FinalState);
  yield { kind: 'state', state: { ...state, phase: 'done' } };
}
