// Times the iterative solver's steps on the arcs of a finished streaming pass. A part of pipeline.js.
import { constraintWeights } from '../dist/estimator/constraint.js';
import { toDegree } from '../dist/estimator/problem.js';
import { MatrixFreeSystem } from '../dist/estimator/system/matrix-free/matrix-free-system.js';
import { NormalOperator } from '../dist/estimator/system/matrix-free/normal-operator.js';
import { Unknowns } from '../dist/estimator/unknowns.js';

/** The first ones warm the threads up, and are not timed. */
const ITERATIONS = { untimed: 2, timed: 5 };
const ENDLESS = { tolerance: 0, reduction: 0, mayBeLast: false };

/** Seconds of wall time: of the pass that makes the operators, and of one iteration by stage. */
export async function timeIterations(problem, streamed, pool, archive, degree) {
  const started = performance.now();
  let operator;
  const system = new MatrixFreeSystem(toDegree(problem, degree), {
    pool,
    arcs: () => streamed,
    operatorOf: async (unknowns, arcs) =>
      (operator = await NormalOperator.create(unknowns, arcs, problem.prior, pool)),
    inverseFor: () => undefined,
  });
  const unknowns = new Unknowns(degree, problem.settings.estimate);
  const variances = { noise: [], redundancyRatio: 1 };
  const request = {
    unknowns,
    correction: new Float64Array(unknowns.size),
    sigma0: 1,
    variances,
    passesOnRung: 0,
  };
  for await (const _ of system.linearise(request, archive));
  const constraint = constraintWeights(unknowns, problem.settings);
  // This makes the preconditioner.
  await system.freeErrors(constraint);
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
