// One case in a process of its own: the real pipeline from files to normal equations, and on request a solve
// and a later pass, or iterations. Prints what it measured as JSON.
import { loadProblem } from '../dist/jobs/shared/model/load-problem.js';
import { resolveOptions } from '../dist/options/declare.js';
import { missionSource } from '../dist/jobs/shared/input/mission-files.js';
import { REPLAY_OPTIONS, threadsOf } from '../dist/options/run-options.js';
import { preprocessingOf } from '../dist/options/arc-options.js';
import { arcLayout } from '../dist/estimator/arc/layout.js';
import { memoryNeeded } from '../dist/estimator/memory.js';
import { withDegree } from '../dist/physics/field.js';
import { Sky } from '../dist/physics/sky.js';
import { RunStore } from '../dist/store/run-store.js';
import { Estimator } from '../dist/estimator/estimator.js';
import { Flow } from '../dist/run/flow.js';
import { storedEstimate } from '../dist/run/stored-estimate.js';
import { GroundTrack } from '../dist/run/ground-track.js';
import { Ledger } from '../dist/run/ledger.js';
import { storedRun } from '../dist/run/run.js';
import { WorkerPool } from '../dist/estimator/threads/worker-pool.js';
import { Monitor } from '../dist/monitor/monitor.js';
import { timeIterations } from './iteration.js';

const { input, forceDegree, after, iterateAt = [], flags } = JSON.parse(process.argv[2]);
const options = resolveOptions(REPLAY_OPTIONS, flags);
const loaded = await loadProblem(options, console.error);
// Zeros cost what any coefficient costs, so the forces are as dear as those of a full field.
const problem = { ...loaded, prior: withDegree(loaded.prior, forceDegree) };

const started = performance.now();
const source = await missionSource([input].flat(), options, console.error);
const pool = new WorkerPool(threadsOf(options), options.algebra);
const ground = new GroundTrack(new Sky());
const ledger = await Ledger.open(await RunStore.open(options.out), ground);
const secondsSince = (from) => (performance.now() - from) / 1000;
const measured = { algebra: pool.algebraName, estimatedBytes: memoryNeeded(problem, pool.threads), rows: 0 };

const estimator = await Estimator.create(problem, pool, { epochs: 0 });
const [add, refine, snapshot] = [estimator.add, estimator.refine, estimator.snapshot].map((one) =>
  one.bind(estimator),
);
let snapshotSeconds = 0;

estimator.add = (arc) => {
  measured.rows += arcLayout(arc, problem.settings).rows;
  return add(arc);
};

estimator.snapshot = (state, use) =>
  snapshot(state, async (taken) => {
    const since = performance.now();
    const result = await use(taken);
    snapshotSeconds += secondsSince(since);
    return result;
  });

estimator.refine = async function* (state, archive, passes) {
  const { arcs, totals } = await snapshot(state, ({ dense }) => dense);
  const busy = (task) => (pool.busyMs.get(task) ?? 0) / 1000;
  Object.assign(measured, {
    seconds: secondsSince(started),
    arcs: ledger.tally.arcs,
    unknowns: estimator.extent.unknowns,
    reading: performance.eventLoopUtilization().active / 1000 - started / 1000,
    equations: busy('arcEquations'),
    updates: busy('updatePanel'),
    iterations: [],
  });
  const streamed = { starts: arcs.map(([start]) => start), epochs: totals.redundancy };
  for (const degree of iterateAt)
    measured.iterations.push(await timeIterations(problem, streamed, pool, archive, degree));
  if (after === undefined) return;
  let since = performance.now();
  for await (const step of refine(state, archive, passes)) {
    if (step.kind === 'solution') {
      measured[step.solution.pass === 1 ? 'solve' : 'laterPass'] = secondsSince(since);
      since = performance.now();
    }
    yield step;
  }
};

const settings = { passes: after === 'pass' ? 2 : 1, liveBudget: 0 };
const { events$ } = storedRun({
  monitor: await Monitor.open(ledger.store, { thresholds: {}, hasWebhook: false }),
  ...(await storedEstimate(estimator, ledger, settings, console.error)),
  info: { span: source.span },
  source,
  preprocessing: preprocessingOf(options, true),
  flow: new Flow(pool.arcsAhead),
  ground,
});
await events$.forEach(() => undefined);
measured.checkpoints = snapshotSeconds / secondsSince(started);
await pool.close();
await ledger.store.close();
console.log(JSON.stringify({ ...measured, peakBytes: 1024 * process.resourceUsage().maxRSS }));
