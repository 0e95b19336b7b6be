// The driver: passes that linearise the arcs anew alternate with solves, up a schedule of degrees.
import { InputError } from '../../base/input-error.js';
import type { Problem } from '../problem.js';
import { type Solution, solutionOf } from '../solution.js';
import type { DenseSystem } from '../system/dense/dense-system.js';
import type { Adjustment, ArcArchive, NormalSystem, Revision } from '../system/normal-system.js';
import { constraintFor } from './kaula.js';
import { type LadderProgress, Progress } from './progress.js';
import { Rules } from './rules.js';
import { type EstimationState, isFinal, nextPass } from './state.js';

/** An iteration's solution is given out at most this often. */
const INTERIM_MS = 1000;

export type Refinement =
  | Revision
  /** A live solution is that of an iteration within a pass. */
  | { readonly kind: 'solution'; readonly solution: Solution; readonly origin: 'live' | 'pass' }
  /** With a snapshot of the systems as they are now, the run can go on from it. */
  | { readonly kind: 'state'; readonly state: EstimationState; readonly ladder?: LadderProgress };

/**
 * From a state to the final solution of the arcs that have streamed in. `system` makes the later passes; in a dense run
 * it is the streamed one. Yields each pass's revisions and solution, and each state on the way, the last of which is
 * `done`. `passes` limits each rung. No arc may be added meanwhile.
 */
export async function* refine(
  { problem, streamed, system }: { problem: Problem; streamed: DenseSystem; system: NormalSystem },
  before: EstimationState,
  archive: ArcArchive,
  passes?: number,
): AsyncGenerator<Refinement> {
  await streamed.sums.settled(() => undefined);
  if (streamed.arcs.size === 0) throw new InputError('no arc is fit for use');
  const rules = new Rules(problem.settings, passes);
  const isDense = system === streamed;
  const progress = isDense ? undefined : new Progress(rules, streamed.sums.totals.redundancy);
  let constraint = await constraintFor(streamed, rules.kaulaRule(isDense));
  let state = rules.resumed(before, streamed, await streamed.adjust(constraint));
  if (!isDense && state.phase === 'solving') state = nextPass(state);

  function current(iteration: number = 0, solvesDone: number = 0): Refinement {
    return { kind: 'state', state, ladder: progress?.at(state, iteration, solvesDone) };
  }

  async function solution(origin: 'live' | 'pass', iteration: number = 0): Promise<Refinement> {
    const { restsOn, pass, constrained, sigma0 } = state;
    const about = {
      time: restsOn.time,
      arcs: system.arcs.size,
      pass,
      constrained,
      ...(!isDense && { iteration }),
    };
    const errors = await system.errors(sigma0);
    return { kind: 'solution', solution: solutionOf(problem, system.unknowns, state, errors, about), origin };
  }

  async function* solveField(): AsyncGenerator<Refinement> {
    // A dense pass may have found arcs unfit.
    const restsOn = { ...state.restsOn, arcs: streamed.arcs.size };
    state = { ...state, phase: 'solving', restsOn, constrained: constraint !== undefined };
    let last!: Adjustment;
    let shownAt = performance.now();
    for await (last of system.solve(constraint, rules.accuracy(state))) {
      state = { ...state, correction: last.correction, sigma0: last.sigma0 };
      yield current(last.iteration);
      if (last.iteration === 0 || performance.now() - shownAt < INTERIM_MS) continue;
      shownAt = performance.now();
      yield solution('live', last.iteration);
    }
    const next = rules.afterSolve(state, system, last);
    if (!isFinal(next)) yield solution('pass');
    state = next;
  }

  for (let isLinearised = isDense; ; isLinearised = true) {
    if (state.phase === 'linearising' || !isLinearised) {
      yield current();
      yield* system.linearise({ ...state, unknowns: rules.unknownsOn(state.rung) }, archive);
      constraint = await constraintFor(system, rules.kaulaRule(rules.isLastRung(state), state));
    }
    if (isFinal(state)) break;
    yield* solveField();
  }
  const errorSolves = system.solveForErrors?.(state.constrained ? constraint : undefined, state.correction);
  for await (const { correction, iteration, solvesDone } of errorSolves ?? []) {
    state = { ...state, correction };
    yield current(iteration, solvesDone);
  }
  yield solution('pass');
  yield { kind: 'state', state: { ...state, phase: 'done' } };
}
