// Iterations on arcs that workers hold, each worker on a core of its own (Linux only). Prints what it measured as JSON.
import { once } from 'node:events';
import { join } from 'node:path';
import { constraintWeights } from '../dist/estimator/constraint.js';
import { MatrixFreeSystem } from '../dist/estimator/system/matrix-free/matrix-free-system.js';
import { Twins } from '../dist/estimator/system/matrix-free/twins.js';
import { WorkerPool } from '../dist/estimator/threads/worker-pool.js';
import { Unknowns } from '../dist/estimator/unknowns.js';
import { loadProblem } from '../dist/jobs/shared/model/load-problem.js';
import { resolveOptions } from '../dist/options/declare.js';
import { REPLAY_OPTIONS } from '../dist/options/run-options.js';
import { connectRedis } from '../dist/queue/redis.js';
import { openRunQueue } from '../dist/queue/run-queue.js';
import { RunStore } from '../dist/store/run-store.js';
import { EBBFLOW, withRedis } from './cluster.js';

const UNTIMED = 3;
const { input, out, degree, workers, products } = JSON.parse(process.argv[2]);

await withRedis(async (url, start) => {
  // A check only gathers the arcs.
  await once(start(...EBBFLOW, 'check', input, '--find-faults', 'off', '--headless', '--out', out), 'exit');
  const store = await RunStore.open(out);
  const indices = new Map();
  let epochs = 0;
  for await (const {
    segment: { arc, index },
  } of store.entries()) {
    if (!arc) continue;
    indices.set(arc.start, index);
    epochs += arc.epochs;
  }
  async function* archive() {
    for (const index of indices.values()) yield await store.arc(index);
  }
  for (let core = 0; core < workers; core++)
    start('taskset', '-c', core, ...EBBFLOW, 'worker', '--queue', url, '--threads', 1);

  const options = resolveOptions(REPLAY_OPTIONS, {
    degree,
    weights: 'height',
    prior: join(input, 'truth.gfc'),
  });
  const problem = await loadProblem(options, console.error);
  const redis = await connectRedis(url, console.error);
  const queue = await openRunQueue(redis, out, { ...options, warn: console.error });
  const [pool, unknowns] = [new WorkerPool(2, 'auto'), new Unknowns(degree)];
  // With no twin, an iteration is one product.
  const twins = new Twins(problem, unknowns, 0);
  const system = new MatrixFreeSystem(problem, {
    pool,
    unknowns,
    keeper: queue.keeper,
    twins: () => twins,
    arcs: () => ({ starts: indices.keys(), epochs }),
  });
  const seconds = () => performance.now() / 1000;
  const started = seconds();
  const request = {
    correction: new Float64Array(unknowns.size),
    sigma0: 1,
    variances: { noise: [], redundancyRatio: 1 },
    passesSolved: 0,
  };
  for await (const _ of system.linearise(request, archive));
  const pass = seconds() - started;
  const marks = [];
  const endless = { tolerance: 0, reduction: 0, mayBeLast: false };
  for await (const _ of system.solve(constraintWeights(unknowns, problem.settings), endless))
    if (marks.push([seconds(), queue.keeper.costs.productBytes]) > UNTIMED + products) break;
  const [iteration, bytes] = marks.at(-1).map((value, k) => (value - marks[UNTIMED][k]) / products);
  console.log(JSON.stringify({ pass, iteration, bytes, peakBytes: 1024 * process.resourceUsage().maxRSS }));
  await Promise.all([queue.close(), pool.close(), store.close()]);
  redis.disconnect();
});
