// Times the iterative solver's steps on the arcs of a finished streaming pass. A part of pipeline.js.
import { constraintWeights } from '../dist/estimator/constraint.js';
import { toDegree } from '../dist/estimator/problem.js';
import { localKeeper } from '../dist/estimator/system/matrix-free/arc-keeper.js';
import { MatrixFreeSystem } from '../dist/estimator/system/matrix-free/matrix-free-system.js';
import { Twins } from '../dist/estimator/system/matrix-free/twins.js';
import { Unknowns } from '../dist/estimator/unknowns.js';

/** The first ones warm the threads up, and are not timed. */
const ITERATIONS = { untimed: 2, timed: 5 };
const ENDLESS = { tolerance: 0, reduction: 0, mayBeLast: false };

/** Seconds of wall time: of the pass that makes the operators, and of one iteration by stage. */
export async function timeIterations(problem, streamed, pool, archive, degree) {
  const started = performance.now();
  const run = toDegree(problem, degree);
  const unknowns = new Unknowns(degree, problem.settings.estimate);
  const keeper = localKeeper(run, pool);
  const operator = keeper.operatorOf(unknowns, degree);
  // With no twin, an iteration is one product.
  const twins = new Twins(run, unknowns, 0);
  const system = new MatrixFreeSystem(run, {
    pool,
    unknowns,
    twins: () => twins,
    arcs: () => streamed,
    keeper: {
      ...keeper,
      operatorOf: (_, to) => (to === degree ? operator : keeper.operatorOf(unknowns, to)),
    },
  });
  const variances = { noise: [], redundancyRatio: 1 };
  const request = {
    correction: new Float64Array(unknowns.size),
    sigma0: 1,
    variances,
    passesSolved: 0,
  };
  for await (const _ of system.linearise(request, archive));
  const constraint = constraintWeights(unknowns, problem.settings);
  // This makes the preconditioner.
  await system.solve(constraint, ENDLESS).next();
  const pass = (performance.now() - started) / 1000;
  const clocks = () => ({
    whole: performance.now(),
    ...operator.field.spentMs,
    arcs: operator.arcsMs,
    preconditioner: (pool.busyMs.get('solveOrders') ?? 0) / pool.threads,
  });
  let before;
  for await (const { iteration } of system.solve(constraint, ENDLESS)) {
    if (iteration === ITERATIONS.untimed) before = clocks();
    if (iteration === ITERATIONS.untimed + ITERATIONS.timed) break;
  }
  const stages = Object.entries(clocks()).map(([stage, ms]) => [
    stage,
    (ms - before[stage]) / 1000 / ITERATIONS.timed,
  ]);
  return { degree, pass, ...Object.fromEntries(stages), peakBytes: 1024 * process.resourceUsage().maxRSS };
}
