import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import * as ebbflow from 'ebbflow';
import { concatAll, filter, firstValueFrom, from, lastValueFrom, map, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { ebbflow as command, scratchFolder } from '../support/command.js';
import { errorsOf } from '../support/mission.js';
import { readResults } from '../support/results.js';
import { expectSameRun } from '../support/runs.js';

const { arcsOf, createAccumulator, fromFiles, fromRecords, replay, simulate } = ebbflow;
const scratch = scratchFolder();
const MODEL = { degree: 4, forces: ['earth'] } as const;
const RUN = { ...MODEL, threads: 1 };
const mission = await simulate({ ...MODEL, days: 1, sampling: 20 });
const example = (name: string, ...args: string[]) =>
  promisify(execFile)(process.execPath, [`examples/${name}.js`, ...args]);
const listOf = (items) => lastValueFrom(from(items).pipe(toArray()));
const records = (await listOf(mission.read())).flat();

test('the package exports these and nothing else', () => {
  expect(Object.keys(ebbflow).sort().join(' ')).toBe(
    'InputError arcsOf check closeArcs coefficientIndex compare createAccumulator findFaults flagOrbitBlunders flagOutliers ' +
      'formatGravityModel fromFiles fromRecords mapOf observeRun openRun orderRecords readGravityModel readRelief ' +
      'replay setAside simulate spectrumOf synchronise validate valuesAt writeMap',
  );
});

test('the example with an operator of its own has its records counted and listed', async () => {
  const { stdout, stderr } = await example('own-operator', scratch('operator'));
  const { summary, flags } = readResults(scratch('operator'));
  const own = flags.filter(({ reason }) => reason === 'custom');
  expect(own.map(({ detail }) => detail)).toEqual(Array(30).fill('a heater was on'));
  expect(summary.records.ranging).toEqual({ read: 4320, used: 4290, setAside: { custom: 30 } });
  expect({ stdout, stderr }).toEqual({ stdout: expect.stringMatching(`^${summary.arcs} arcs`), stderr: '' });
});

test('the example with records of its own recovers a coefficient', async () => {
  const [value, sigma, truth] = /= (\S+) ± (\S+), and truly (\S+)/
    .exec((await example('own-records')).stdout)!
    .slice(1)
    .map(Number);
  expect(Math.abs(value - truth)).toBeLessThan(4 * sigma);
  expect(sigma).toBeLessThan(1e-3 * Math.abs(truth));
});

test('the command, replay() and the accumulator give one solution from the same files', async () => {
  const flags = ['--degree', 4, '--forces', 'earth'];
  await command(
    'simulate',
    ...flags,
    '--days',
    1,
    '--sampling',
    20,
    '--faults',
    'all',
    '--out',
    scratch('days'),
  );
  await command(
    'replay',
    scratch('days'),
    ...flags,
    '--headless',
    '--threads',
    1,
    '--out',
    scratch('command'),
  );
  const source = await fromFiles(scratch('days'));
  const passes: number[] = [];
  let page: Promise<Response> | undefined;
  const solution = await replay(source, {
    ...RUN,
    speed: 'max',
    port: 0,
    out: scratch('library'),
    onSolution: ({ pass }) => passes.push(pass),
    onDashboard: (url) => (page = fetch(url)),
  });
  await expectSameRun(scratch('library'), scratch('command'));
  expect(passes.at(-1)).toBe(solution.pass);
  expect((await page!).status).toBe(200);

  const accumulator = await createAccumulator(MODEL);
  const arcs = await listOf(arcsOf(source));
  await Promise.all(arcs.map((arc) => accumulator.add(arc)));
  expect((await accumulator.liveSolution()).constrained).toBe(true);
  await expect(accumulator.add(arcs[0])).rejects.toThrow('added already');
  await expect(accumulator.solve(arcs.slice(1))).rejects.toThrow('just the');
  expect(errorsOf((await accumulator.solve(arcs)).field, solution.field).sigmasRms).toBeLessThan(1e-3);
  await accumulator.close();
});

test('the operators, piped by hand, give the arcs of arcsOf', async () => {
  const { orderRecords, flagOutliers, flagOrbitBlunders, synchronise, closeArcs } = ebbflow;
  const piped = from(mission.read()).pipe(
    concatAll(),
    orderRecords(),
    flagOutliers(),
    flagOrbitBlunders(),
    synchronise(),
    closeArcs({ arcMinutes: 30 }),
    filter(({ kind }) => kind === 'arc'),
  );
  const arcs = await listOf(piped);
  expect(arcs).toHaveLength(48);
  expect(arcs.map(({ rate }) => rate.join())).toEqual(
    (await listOf(arcsOf(mission, { arcMinutes: 30 }))).map(({ rate }) => rate.join()),
  );
});

test('own records are merged by time and checked; a stopped run goes on', async () => {
  const ofKind = (wanted: string) => records.filter(({ kind }) => kind === wanted);
  const ranging = {
    async *[Symbol.asyncIterator]() {
      yield* ofKind('ranging').map((record, i) => (i === 100 ? { ...record, rate: NaN } : record));
    },
  };
  const source = fromRecords([ranging, ofKind('orbit-a'), ofKind('orbit-b')], mission.span);
  const stop = new AbortController();
  const options = { ...RUN, out: scratch('own') };
  await expect(
    replay(source, { ...options, signal: stop.signal, onSolution: () => stop.abort(new Error('enough')) }),
  ).rejects.toThrow('enough');
  expect((await replay(source, options)).arcs).toBe(24);
  expect(readResults(options.out).summary.records.ranging).toEqual({
    read: 4320,
    used: 4319,
    setAside: { malformed: 1 },
  });
});

test("a program's mistakes are named", async () => {
  await expect(simulate({ dais: 1 })).rejects.toThrow('"dais" is not an option');
  await expect(replay(mission, { degree: 1 })).rejects.toBeInstanceOf(ebbflow.InputError);
  expect(() => fromRecords(records, mission.span)).toThrow('such as [records]');
  await expect(
    listOf(fromRecords([[{ ...records[0], time: Date.now() }]], mission.span).read()),
  ).rejects.toThrow('seconds past J2000');
  const broken = map(() => {
    throw new Error('my mistake');
  });
  await expect(listOf(arcsOf(mission, { operator: broken }))).rejects.toThrow('my mistake');
  await expect(replay(mission, { ...RUN, operator: broken, out: scratch('broken') })).rejects.toThrow(
    'my mistake',
  );
});

test('a program that unsubscribes in mid-run exits by itself, and the run can be resumed', async () => {
  const { stdout, stderr } = await example('until-converged', scratch('enough'));
  const [, arcs, error] = /(\d+) arcs: (\S+) m\n$/.exec(stdout)!.map(Number);
  expect([stderr, arcs < 72, error <= 2]).toEqual(['', true, true]);
  const same = await simulate({ days: 3, degree: 4, sampling: 20 });
  expect(
    (await replay(same, { degree: 4, out: scratch('enough'), onWarning: expect.unreachable })).arcs,
  ).toBe(72);
});

test('observeRun is cold, frees its port and lock when unsubscribed, and ends on the final solution', async () => {
  const urls: string[] = [];
  const options = {
    ...RUN,
    speed: 'max',
    port: 0,
    out: scratch('observed'),
    onDashboard: (url) => urls.push(url),
  };
  const run$ = ebbflow.observeRun(mission, options);
  expect(existsSync(options.out)).toBe(false);
  await firstValueFrom(run$.pipe(filter(({ kind }) => kind === 'segment')));
  const events = await listOf(run$);
  await expect(fetch(urls[0])).rejects.toThrow('fetch failed');
  const { solution } = events.findLast(({ kind }) => kind === 'solution');
  expect(solution).toMatchObject({ arcs: 24, sigma0: readResults(options.out).summary.sigma0 });
  expect(events.at(-1)).toMatchObject({ kind: 'status', status: { phase: 'done', arcs: 24 } });
});
