import { createRequire } from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { arcsOf, check, fromRecords, InputError, observeRun, openRun, replay, validate } from 'ebbflow';
import {
  asapScheduler,
  bufferCount,
  concat,
  defer,
  EMPTY,
  from,
  Observable,
  of,
  scheduled,
  Subject,
  throwError,
} from 'rxjs';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { readResults } from '../support/results.js';
import { cleanMission, ignore, listOf } from './days.js';

const scratch = scratchFolder();
const { mission, records, ofKind, span } = await cleanMission(0.25);
const RUN = { degree: 3, forces: ['earth'], threads: 1, onWarning: ignore } as const;
const arcsFrom = (given) => listOf(arcsOf(fromRecords(given, span)));
const expected = await arcsFrom([records]);
const otherRxjs = createRequire(import.meta.url)('../../node_modules/rxjs/dist/bundles/rxjs.umd.js');

test.each([
  ['records', () => from(records)],
  ['lists', () => from(records).pipe(bufferCount(100))],
  ['records and lists, some empty', () => of(records[0], [], new Set(records.slice(1, 9)), records.slice(9))],
  ['records that come one by one', () => scheduled(records, asapScheduler)],
  ["a source's batches", () => from(mission.read())],
  ['another copy of RxJS', () => otherRxjs.from(records)],
  ['one stream among lists', () => [from(ofKind('ranging')), ofKind('orbit-a'), of(ofKind('orbit-b'))]],
])('an Observable of %s gives the arcs of a plain list', async (_, make) => {
  expect([expected.length, otherRxjs.Observable === Observable]).toEqual([6, false]);
  expect(await arcsFrom(make())).toEqual(expected);
});

test('a cold Observable is subscribed to once for each job, and not before', async () => {
  const subscribe = vi.fn<() => Observable<unknown>>(() => from(records));
  const source = fromRecords(defer(subscribe), span);
  observeRun(source, RUN);
  expect(subscribe).toHaveBeenCalledTimes(0);
  await check(source, { out: scratch('cold') });
  await listOf(arcsOf(source));
  expect(subscribe).toHaveBeenCalledTimes(2);
});

test('jobs that share a Subject each get all that it emits straight after they are called', async () => {
  const subject = new Subject();
  const source = fromRecords(subject, span);
  const jobs = Promise.all([
    replay(source, { ...RUN, out: scratch('hot') }),
    check({ ...source }, { out: scratch('hot-check') }),
    validate(source, mission.truth, { forces: ['earth'], threads: 1 }),
    listOf(arcsOf(source)),
  ]);
  // One object for all, as a decoder might use it.
  const reused = {};
  for (const record of records) subject.next(Object.assign(reused, record));
  subject.complete();
  const [solution, summary, validation, arcs] = await jobs;
  const all = { read: 720, used: 720, setAside: {} };
  expect([readResults(scratch('hot')).summary.records.ranging, summary.records.ranging]).toEqual([all, all]);
  expect([solution.arcs, validation.used.records]).toEqual([6, 720]);
  expect(arcs).toEqual(expected);
});

test('a run follows a Subject as it emits, lets go when unsubscribed in silence, and goes on later', async () => {
  const subject = new Subject();
  const options = { ...RUN, out: scratch('followed') };
  const segments: unknown[] = [];
  const subscription = observeRun(fromRecords(subject, span), options).subscribe(
    (event) => event.kind === 'segment' && segments.push(event),
  );
  subject.next(records.slice(0, records.length / 2));
  await vi.waitFor(() => expect(segments.length).toBeGreaterThanOrEqual(2), 60_000);
  subscription.unsubscribe();
  expect(subject.observed).toBe(false);
  const stopped = await vi.waitFor(() => openRun(options.out), 60_000);
  await stopped.close();
  expect(stopped.status).toMatchObject({ phase: 'stopped', arcs: 2 });
  expect((await replay(fromRecords(from(records), span), options)).arcs).toBe(6);
});

const JOBS = {
  replay: (source, options) => replay(source, { ...RUN, ...options }),
  check,
  validate: (source, { out: _out, ...options }) =>
    validate(source, mission.truth, { threads: 1, onWarning: ignore, ...options }),
};

test.each(Object.keys(JOBS))(
  '%s lets go of a silent Subject when aborted, and fails with its error',
  async (name) => {
    const [silent, failing] = [new Subject(), new Subject()];
    const [stop, reason] = [new AbortController(), new Error('enough')];
    const aborted = JOBS[name](fromRecords(silent, span), {
      out: scratch(name, 'aborted'),
      signal: stop.signal,
    });
    expect(silent.observed).toBe(true);
    setTimeout(() => stop.abort(reason), 100);
    await expect(aborted).rejects.toBe(reason);
    expect(silent.observed).toBe(false);

    const failed = JOBS[name](fromRecords([silent, failing], span), { out: scratch(name, 'failed') });
    failing.error(reason);
    await expect(failed).rejects.toBe(reason);
    expect(silent.observed).toBe(false);
  },
);

test('a run that is refused leaves no subscription', async () => {
  const subject = new Subject();
  const source = fromRecords(subject, span);
  await expect(replay(source, { degree: 1 })).rejects.toBeInstanceOf(InputError);
  await expect(replay(source, { prior: scratch('none.gfc'), out: scratch('refused') })).rejects.toThrow(
    'no such file',
  );
  expect(subject.observed).toBe(false);
});

test('leaving a loop over arcs unsubscribes', async () => {
  const subject = new Subject();
  const arcs = arcsOf(fromRecords(subject, span));
  const first = arcs.next();
  subject.next(records.slice(0, 1000));
  expect((await first).value).toEqual(expected[0]);
  await arcs.return(undefined);
  expect(subject.observed).toBe(false);
});

test('what came before an error is read first', async () => {
  const read: unknown[] = [];
  const source = fromRecords(
    concat(
      from(records),
      throwError(() => new Error('link lost')),
    ),
    span,
  );
  await expect(async () => {
    for await (const batch of source.read()) read.push(...batch);
  }).rejects.toThrow('link lost');
  expect(read).toEqual(records);
});

test('an error is not held up by a silent async iterable', async () => {
  const failing = new Subject();
  const silent = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(ignore) }) };
  const arcs = arcsFrom([silent, failing]);
  await nextTurn();
  failing.error(new Error('link lost'));
  await expect(arcs).rejects.toThrow('link lost');
});

test.each([
  [null, 'must be an object with a kind and a time, not null'],
  [42, 'not 42'],
  ['1,2,3', "not '1,2,3'"],
  [[undefined], 'not undefined'],
  [[[1, 2]], 'not [ 1, 2 ]'],
  [Promise.resolve(), 'not Promise'],
  [{ kind: 'doppler' }, 'kind must be one of ranging, orbit-a, orbit-b, not doppler'],
  [{ kind: 'ranging', time: '2012-03-01' }, 'time must be seconds past J2000'],
])('the emitted value %j is refused, and ends the subscription', async (value, cause) => {
  const subject = new Subject();
  const arcs = arcsFrom(subject);
  subject.next(value);
  expect(subject.observed).toBe(false);
  await expect(arcs).rejects.toMatchObject({ name: 'InputError', message: expect.stringContaining(cause) });
});

test('what is no list or Observable, and a missing span, are refused at once', () => {
  for (const given of [undefined, 5, {}, [null], mission.read()])
    expect(() => fromRecords(given, span)).toThrow('such as [records], or an Observable');
  expect(() => fromRecords(EMPTY)).toThrow('start and end must be');
});

test('an Observable that ends without a record gives no solution', async () => {
  await expect(JOBS.replay(fromRecords(EMPTY, span), { out: scratch('empty') })).rejects.toBeInstanceOf(
    InputError,
  );
});

test('a source made by hand may give its batches as a plain list', async () => {
  expect(await listOf(arcsOf({ span, simulated: true, read: () => [records] }))).toEqual(expected);
});
