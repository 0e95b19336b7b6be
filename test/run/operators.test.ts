// The estimation's operators on marbles, with a fake estimator. An arc takes three frames.
import { lastValueFrom, map, of, timer, toArray } from 'rxjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { InputError } from '#dist/base/input-error.js';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { accumulate } from '#dist/run/accumulate.js';
import { memoryLog } from '#dist/run/log-segments.js';
import { offerSnapshots } from '#dist/run/offer-snapshots.js';
import { estimate } from '#dist/run/pipeline.js';
import { refine } from '#dist/run/refine.js';
import { solveLive } from '#dist/run/solve-live.js';
import { marbles } from '../support/items.js';

const arcAt = (time: number) => ({ kind: 'arc', time, rate: Float64Array.of(0) });
const EVENTS = { a: arcAt(1), b: arcAt(2), c: arcAt(3), e: { kind: 'input-ended' } };
const FIT = { quality: { sigma: 1, spikes: [] } };

/** A letter for each event: A for the assessment of a, and S for a solution. */
const letters = () =>
  map(({ kind, arc }) =>
    kind === 'assessment' ? 'ABC'[arc.time - 1] : { solution: 'S', 'input-ended': 'e' }[kind],
  );

function fakeEstimator({ arcs = 0, ...more } = {}) {
  const estimator = {
    extent: { arcs, last: { end: 0 }, unknowns: 0, revision: 0 },
    snapshot: async (state, use) => use({ state, revision: estimator.extent.revision }),
    add: () => timer(3).pipe(map(() => (estimator.extent.arcs++, FIT))),
    flush: vi.fn<() => void>(),
    liveForm: 'dense',
    liveStep: () =>
      timer(1).pipe(map(() => ({ solution: { arcs: estimator.extent.arcs }, residuals: [], costMs: 1 }))),
    hasGrownSince: () => true,
    async *refine(state, archive, { passes = 2 }) {
      yield { kind: 'solution', solution: { arcs: estimator.extent.arcs, field: {} } };
      if (passes > 1) {
        for await (const arc of archive(new Set([1])))
          yield { kind: 'revision', arc, outcome: FIT, progress: 1 };
        yield { kind: 'solution', solution: { arcs: estimator.extent.arcs, pass: 2, field: {} } };
      }
      yield { kind: 'state', state: { phase: 'done', pass: state.pass + passes, ending: 'converged' } };
    },
    ...more,
  };
  return estimator;
}

describe.each([
  ['accumulate', () => accumulate(fakeEstimator())],
  ['solveLive', () => solveLive(fakeEstimator(), STREAMING, memoryLog(), { liveBudget: 0.2 })],
  ['offerSnapshots', () => offerSnapshots(fakeEstimator(), STREAMING)],
  ['refine', () => refine(fakeEstimator(), STREAMING, memoryLog(), {})],
])('%s', (_, operator) => {
  test('passes an error on', () =>
    marbles(({ cold, expectObservable }) =>
      expectObservable(cold('-e-#', EVENTS).pipe(operator(), letters())).toBe('-e-#'),
    ));

  test('lets go of its source when it is unsubscribed', () =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-e---|', EVENTS);
      expectObservable(source.pipe(operator(), letters()), '^--!').toBe('-e');
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }));
});

test('accumulate works on several arcs at once, and ends when they are done', () => {
  const estimator = fakeEstimator();
  marbles(({ cold, expectObservable }) =>
    expectObservable(cold('abc|', EVENTS).pipe(accumulate(estimator), letters())).toBe('---AB(C|)'),
  );
  expect(estimator.flush).toHaveBeenCalledOnce();
});

test('the end of the input passes when just the arcs before it are in', () =>
  marbles(({ cold, expectObservable }) =>
    expectObservable(
      cold('aec----------|', EVENTS).pipe(
        accumulate(fakeEstimator({ add: () => cold('-----(x|)', { x: FIT }) })),
        letters(),
      ),
    ).toBe('-----(Ae)-C--|'),
  ));

test('an arc that fails ends the stream', () =>
  marbles(({ cold, expectObservable }) =>
    expectObservable(cold('a----|', EVENTS).pipe(accumulate(fakeEstimator({ add: () => cold('--#') })))).toBe(
      '--#',
    ),
  ));

const ASSESSED = Object.fromEntries(
  [...'abc'].map((name) => [name, { kind: 'assessment', arc: EVENTS[name], found: FIT }]),
);

test.each([
  ['rests four times as long as a solve cost', 'a--bc-----|', { liveBudget: 0.2 }, 'AS-BC-S---|'],
  ['drops a request that waits at the end', 'a--b|', { liveBudget: 0.2 }, 'AS-B|'],
  [
    'makes none for arcs that a stored solution holds',
    'a-b-c--|',
    { liveBudget: 0.2, solvedUntil: 2 },
    'A-B-CS-|',
  ],
  ['makes none without a share', 'a-b|', { liveBudget: 0 }, 'A-B|'],
])('solveLive %s', (_, input, settings, output) =>
  marbles(({ cold, expectObservable }) =>
    expectObservable(
      cold(input, ASSESSED).pipe(solveLive(fakeEstimator(), STREAMING, memoryLog(), settings), letters()),
    ).toBe(output),
  ),
);

/** Its steps take 100 ms, and it always has more to do. */
const restlessEstimator = (arcsUnderWay: number) =>
  fakeEstimator({
    liveForm: 'iterative',
    arcsUnderWay,
    liveStep: () => timer(100).pipe(map(() => ({ solution: {}, residuals: [], costMs: 100, hasMore: true }))),
  });

test.each([
  ['keeps to its share while arcs wait', 1, 0, 'A 99ms S 499ms S 99ms |'],
  ['keeps to its share while records are being read', 0, 1, 'A 99ms S 499ms S 99ms |'],
  ['takes the time that the intake leaves', 0, 0, 'A 99ms S 149ms S 149ms S 149ms S 149ms (S|)'],
])('an iterative solveLive goes on without new arcs, and %s', (_, arcsUnderWay, utilization, output) => {
  const load = vi.spyOn(performance, 'eventLoopUtilization').mockReturnValue({ utilization });
  onTestFinished(() => load.mockRestore());
  marbles(({ cold, expectObservable }) =>
    expectObservable(
      cold(`a ${arcsUnderWay || utilization ? 699 : 649}ms |`, ASSESSED).pipe(
        solveLive(restlessEstimator(arcsUnderWay), STREAMING, memoryLog(), { liveBudget: 0.2 }),
        letters(),
      ),
    ).toBe(output),
  );
});

const all = (events$) => lastValueFrom(events$.pipe(toArray()));
const words = (events) =>
  events.map(({ kind, stage, state }) => stage?.phase ?? state?.phase ?? kind).join(' ');

test('refine follows its source with the passes that are allowed, and a conclusion', async () => {
  const run = (settings) =>
    all(
      of(ASSESSED.a).pipe(
        refine(fakeEstimator({ arcs: 1 }), STREAMING, memoryLog([EVENTS.a, EVENTS.b]), settings),
      ),
    );
  const events = await run({});
  expect(words(events)).toBe('assessment solving solution revision solving solution done concluded');
  expect(events.at(-1)).toMatchObject({ ending: 'converged', solution: { pass: 2 } });
  expect(words(await run({ passes: 1 }))).toBe('assessment solving solution done concluded');
});

test('an endless run skips the passes of a period that has added too few arcs, but never the last', async () => {
  const estimator = fakeEstimator({ arcs: 1, hasGrownSince: () => false });
  const run = (isLast) =>
    all(of(ASSESSED.a).pipe(refine(estimator, STREAMING, memoryLog(), { passes: 1 }, () => isLast)));
  expect(words(await run(false))).toBe('assessment streaming');
  expect(words(await run(true))).toContain('concluded');
});

test('without a fit arc refine names the cause, which is only a warning while more may come', async () => {
  const unfit = of({ ...ASSESSED.a, found: { dropped: [{ detail: 'it is inside the Moon' }] } });
  const run = (isLast: boolean) =>
    all(unfit.pipe(refine(fakeEstimator(), STREAMING, memoryLog(), {}, () => isLast)));
  await expect(run(true)).rejects.toEqual(
    new InputError('no arc is fit for use: in the arc from 2000-01-01T12:00:01, it is inside the Moon'),
  );
  expect(words(await run(false))).toBe('assessment warning streaming');
});

test("an endless run takes no arc of a new period before the last one's results are written", async () => {
  const estimator = fakeEstimator();
  const seen = [];
  const passes = [];
  await of(arcAt(1), arcAt(2), arcAt(101))
    .pipe(estimate(estimator, memoryLog(), { liveBudget: 0, passes: 1, refinePeriod: 100 }))
    .forEach(({ kind, state, waitUntil }) => {
      if (state) passes.push(state.pass);
      if (kind === 'concluded')
        waitUntil(lastValueFrom(timer(20)).then(() => seen.push(estimator.extent.arcs)));
    });
  expect(seen).toEqual([2, 3]);
  // The second period begins in the state in which the first ended.
  expect(passes).toEqual([2, 3]);
});

test('a snapshot is offered after a later pass, and the estimator stands still until it is written', async () => {
  const order = [];
  const estimator = fakeEstimator({
    snapshot: vi.fn<(state, use) => Promise<number>>((state, use) =>
      use({ state, revision: 0 }).then(() => order.push('released')),
    ),
  });
  const stageOf = (phase, pass) => ({ kind: 'stage', stage: {}, state: { phase, pass } });
  await of(EVENTS.e, stageOf('linearising', 2), stageOf('solving', 2), stageOf('done', 2))
    .pipe(offerSnapshots(estimator, STREAMING))
    .forEach(({ kind, during, snapshot, waitUntil }) => {
      if (kind !== 'snapshot') return;
      waitUntil(lastValueFrom(timer(20)).then(() => order.push(`${during} ${snapshot.state.phase}`)));
    });
  await Promise.all(estimator.snapshot.mock.results.map(({ value }) => value));
  // At the end of the input nothing had changed.
  expect(order).toEqual(['released', 'pass done', 'released']);
});
