// Times the iterative solver's steps on the arcs of a finished streaming pass. A part of pipeline.js.
import { conjugateGradients } from '../dist/estimator/iterative/conjugate-gradients.js';
import { Passes } from '../dist/estimator/iterative/pass-equations.js';
import { Unknowns } from '../dist/estimator/unknowns.js';

/** The first ones warm the threads up, and are not timed. */
const ITERATIONS = { untimed: 2, timed: 5 };

async function linearised(problem, streaming, pool, archive, degree) {
  const unknowns = new Unknowns(degree, problem.settings.estimate);
  const passes = new Passes({ ...problem, settings: { ...problem.settings, degree } }, streaming, pool);
  const correction = new Float64Array(unknowns.size);
  const state = { correction, share: 1, noise: [], passesOnRung: 0, sigma0: 1, held: true };
  for (const revisions = passes.next(state, unknowns, archive); ;) {
    const { done, value } = await revisions.next();
    if (done) return value;
  }
}

/** Seconds of wall time: of the pass that makes the operators, and of one iteration by stage. */
export async function timeIterations(problem, streaming, pool, archive, degree) {
  const started = performance.now();
  const { operator, preconditioner, times } = await linearised(problem, streaming, pool, archive, degree);
  const pass = (performance.now() - started) / 1000;
  let blocksMs = 0;
  const apply = async (vector) => {
    const since = performance.now();
    const result = await preconditioner.apply(vector);
    blocksMs += performance.now() - since;
    return result;
  };
  const clocks = () => ({
    whole: performance.now(),
    ...operator.field.spentMs,
    arcs: operator.arcsMs,
    preconditioner: blocksMs,
  });
  let before;
  const system = { times, preconditioner: { apply } };
  for await (const { iteration } of conjugateGradients(system, await operator.rightSide())) {
    if (iteration === ITERATIONS.untimed) before = clocks();
    if (iteration === ITERATIONS.untimed + ITERATIONS.timed) break;
  }
  const stages = Object.entries(clocks()).map(([stage, ms]) => [
    stage,
    (ms - before[stage]) / 1000 / ITERATIONS.timed,
  ]);
  return { degree, pass, ...Object.fromEntries(stages), peakBytes: 1024 * process.resourceUsage().maxRSS };
}
