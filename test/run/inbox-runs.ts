// Runs on the real inbox, store and threads, to which a test sends a simulated day.
import fc from 'fast-check';
import { afterAll, beforeAll, expect } from 'vitest';
import { Random } from '#dist/base/random.js';
import { STREAMS, streamOf } from '#dist/base/records.js';
import { missionSource } from '#dist/jobs/shared/input/mission-files.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { RunStore } from '#dist/store/run-store.js';
import { Estimator } from '#dist/estimator/estimator.js';
import { Flow } from '#dist/run/flow.js';
import { storedEstimate } from '#dist/run/stored-estimate.js';
import { Inbox } from '#dist/store/inbox.js';
import { inboxSource } from '#dist/streams/live/inbox-source.js';
import { silences } from '#dist/streams/live/silence.js';
import { Monitor } from '#dist/monitor/monitor.js';
import { Ledger } from '#dist/run/ledger.js';
import { storedRun } from '#dist/run/run.js';
import { WorkerPool } from '#dist/estimator/threads/worker-pool.js';
import { scratchFolder } from '../support/command.js';
import { errorsOf, preprocessing, problemOf, START } from '../support/mission.js';
import { dirtyDays } from '../support/runs.js';

const SOLVERS = {
  dense: {},
  iterative: {
    solver: 'iterative',
    degree: 5,
    streamingDegree: 2,
    weights: 'height',
    errorDraws: 1,
  },
};

/** In sigmas RMS. The iterative passes begin where the live solution has got to, which shows a little in the arcs' weights. */
const SAME_WITHIN = { dense: 1e-3, iterative: 0.1 };

/** Call it at the top of a test file. */
export function inboxRuns() {
  const scratch = scratchFolder();
  const pools = [1, 2, 3].map((threads) => new WorkerPool(threads, threads === 3 ? 'wasm' : 'auto'));
  const streams = Object.fromEntries(STREAMS.map((stream) => [stream, []]));
  let runs = 0;

  beforeAll(async () => {
    await dirtyDays(scratch('days'), 1);
    for await (const batch of (await missionSource([scratch('days')], {}, console.error)).read(-Infinity))
      for (const item of batch) streams[streamOf(item)].push(item);
    // Disorder within the allowance, a record beyond it, and a tag years ahead
    const { ranging } = streams;
    ranging.splice(1000, 2, ranging[1001], ranging[1000]);
    ranging.splice(2050, 0, ...ranging.splice(2000, 1));
    ranging[3000] = { ...ranging[3000], time: START + 1e8 };
  });
  afterAll(() => Promise.all(pools.map((pool) => pool.close())));

  async function startRun({
    solver = 'dense',
    pool = pools[0],
    speed = 'max',
    liveBudget = 0,
    silence = 30,
  } = {}) {
    const store = await RunStore.open(scratch(`run-${runs++}`));
    const inbox = await Inbox.open(store);
    const source = inboxSource(inbox, {
      window: {},
      allowance: 60,
      silences$: silences(inbox, silence),
      start: START,
    });
    const ledger = await Ledger.open(store, undefined, source.live);
    const problem = problemOf(degreeTwoMoon(), { degree: 5, forces: ['earth'], ...SOLVERS[solver] });
    const estimator = await Estimator.create(problem, pool, { epochs: 0 });
    const monitor = await Monitor.open(store, { thresholds: {}, hasWebhook: false });
    const { events$, view } = storedRun({
      monitor,
      info: { span: source.span },
      source,
      preprocessing: preprocessing(),
      flow: new Flow(pool.arcsAhead, speed),
      ...(await storedEstimate(estimator, ledger, { passes: 2, liveBudget }, expect.unreachable)),
    });
    /** The last event of each kind */
    const seen = {};
    const executed = events$.forEach((event) => (seen[event.kind] = event));
    const sent = Object.fromEntries(STREAMS.map((stream) => [stream, 0]));
    return {
      run: view,
      seen,
      inbox,
      sent,
      async send(stream, count) {
        sent[stream] = await inbox.deliver({
          sender: stream,
          first: sent[stream],
          items: streams[stream].slice(sent[stream], sent[stream] + count),
          simulated: true,
        });
      },
      async finish() {
        await inbox.end();
        await executed;
        expect(seen.warning).toBeUndefined();
        const segments = [];
        for await (const segment of store.summaries()) segments.push(segment);
        await monitor.conclude();
        await store.close();
        return {
          events: monitor.events$.value,
          alarms: monitor.book.all,
          flags: segments.flatMap(({ setAside }) =>
            setAside.map(({ time, stream, reason }) => ({ time, stream, reason })),
          ),
          arcs: segments.flatMap(({ arc }) => (arc ? [[arc.start, arc.end, arc.epochs]] : [])),
          records: ledger.tally.records(),
          field: seen.solution.solution.field,
        };
      },
    };
  }

  async function allAtOnce(solver = 'dense') {
    const { send, finish } = await startRun({ solver });
    for (const stream of STREAMS) await send(stream, Infinity);
    return finish();
  }

  async function expectSameHoweverSent(solver: string) {
    const { field, ...expected } = await allAtOnce(solver);
    for (const stream of STREAMS) {
      const setAside = expected.flags.filter((flag) => flag.stream === stream).length;
      expect(expected.records[stream]).toMatchObject({
        read: streams[stream].length,
        used: streams[stream].length - setAside,
      });
    }
    expect(expected.records.ranging.setAside).toMatchObject({ late: 1, 'stray-time': 1 });

    const circumstances = fc.record({
      seed: fc.nat(),
      largestBatch: fc.constantFrom(40, 500, 5000),
      pool: fc.nat(pools.length - 1),
      speed: fc.constantFrom('max', 100_000, 1e6),
      liveBudget: fc.constantFrom(0, 0.2),
    });
    await fc.assert(
      fc.asyncProperty(circumstances, async ({ seed, largestBatch, pool, ...pace }) => {
        const random = new Random(seed, 'interleaving');
        const { send, sent, finish } = await startRun({ solver, pool: pools[pool], ...pace });
        for (
          let open = STREAMS;
          open.length > 0;
          open = open.filter((stream) => sent[stream] < streams[stream].length)
        ) {
          await send(
            open[Math.floor(open.length * random.uniform() ** 2)],
            Math.ceil(largestBatch * random.uniform()),
          );
        }
        const { field: solution, ...found } = await finish();
        expect(found).toEqual(expected);
        expect(errorsOf(solution, field).sigmasRms).toBeLessThan(SAME_WITHIN[solver]);
      }),
      { seed: 1, numRuns: 8, endOnFailure: true },
    );
  }

  return { scratch, streams, startRun, allAtOnce, expectSameHoweverSent };
}
