import { readFileSync, writeFileSync } from 'node:fs';
import { arcsOf, check, fromFiles, fromRecords, replay, setAside, validate } from 'ebbflow';
import { from, map, Subject } from 'rxjs';
import { expect, test } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readResults } from '../support/results.js';
import { cleanMission, dayFile, DAYS, faultyDays, ignore, listOf, RANGING } from './days.js';

const scratch = scratchFolder();
const { mission, records, ofKind, span } = await cleanMission(0.25);

/** Gives the summary, once the files and the warnings are seen to be the command's. */
async function expectAsCommand(name: string, paths: string[], flags: string[] = [], options = {}) {
  const [theirs, ours] = [scratch(name, 'command'), scratch(name, 'library')];
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(`warning: ${message}`);
  const [{ stderr }, summary] = await Promise.all([
    ebbflow('check', ...paths, ...flags, '--headless', '--out', theirs),
    check(await fromFiles(paths, { onWarning }), { ...options, onWarning, out: ours }),
  ]);
  expect(summary).toStrictEqual(readResults(theirs).summary);
  expect(readResults(ours)).toEqual(readResults(theirs));
  expect(warnings).toEqual(stderr.split('\n').filter((line) => line.startsWith('warning: ')));
  return summary;
}

test('check gives the summary and the files of the command', async () => {
  const flags = ['--arc-minutes', '30', '--observable', 'range'];
  const summary = await expectAsCommand('whole', [DAYS], flags, { arcMinutes: 30, observable: 'range' });
  expect(summary).toMatchObject({ observable: 'range', orbitAgreement: expect.any(Number) });
  expect(summary.records.ranging.used).toBeLessThan(summary.records.ranging.read);
});

test.each([
  ['alone', [RANGING], 'A'],
  ['with one orbit', [RANGING, dayFile('gni1b_2012_03_01_a')], 'B'],
])('ranging %s is checked as by the command, and refused by the other jobs', async (name, paths, craft) => {
  const summary = await expectAsCommand(name, paths);
  expect([summary.arcs > 0, summary.orbitAgreement]).toEqual([true, undefined]);
  const source = await fromFiles(paths, { onWarning: ignore });
  const refusal = {
    name: 'InputError',
    message: expect.stringMatching(`no orbit file .* spacecraft ${craft}`),
  };
  await expect(replay(source, { out: scratch('refused') })).rejects.toMatchObject(refusal);
  await expect(validate(source, mission.truth)).rejects.toMatchObject(refusal);
  await expect(listOf(arcsOf(source))).rejects.toMatchObject(refusal);
});

test('a file without a rate is judged by what it has', async () => {
  const path = scratch('ranges.csv');
  writeFileSync(
    path,
    `time,range\n${ofKind('ranging')
      .map(({ time, range }) => `${time},${range}\n`)
      .join('')}`,
  );
  expect((await expectAsCommand('range', [path])).observable).toBe('range');
  const source = await fromFiles(path);
  await expect(check(source, { observable: 'rate', out: scratch('no-rate') })).rejects.toThrow(
    'has no rate column',
  );
});

test("a program's records show by themselves whether they hold orbits", async () => {
  const run = (name: string, given, more = {}) =>
    check(fromRecords(given, { ...span, ...more }), { out: scratch(name), onWarning: expect.unreachable });
  const whole = await check(mission, { out: scratch('mission') });
  expect(await run('all', from(records))).toEqual(whole);
  const alone = await run('alone', [ofKind('ranging')]);
  expect(alone).toMatchObject({ arcs: 6, noise: whole.noise, records: { ranging: { used: 720 } } });
  expect(await run('told', from(ofKind('ranging')), { hasOrbits: false })).toEqual(alone);
  expect(await run('none', [[]])).toMatchObject({ arcs: 0, gaps: [] });
});

test('orbits that begin over a day late, and a single orbit, are warned of', async () => {
  const early = [90_000, 600].map((before) => ({ ...ofKind('ranging')[0], time: span.start - before }));
  const warnings: string[] = [];
  const run = (name: string, lists, more = {}) =>
    check(fromRecords(lists, { ...span, ...more }), {
      out: scratch(name),
      onWarning: (text) => warnings.push(text),
    });
  expect((await run('late', [early, records])).orbitAgreement).toBeUndefined();
  expect((await run('late-told', [early, records], { hasOrbits: true })).orbitAgreement).toBeGreaterThan(0);
  await run('single', [ofKind('ranging'), ofKind('orbit-a')]);
  expect(warnings).toEqual([
    expect.stringContaining('hasOrbits: true'),
    expect.stringContaining('no orbit-b records'),
  ]);
});

test('it takes an operator, serves the dashboard, and goes on after an abort', async () => {
  const operator = map((item) =>
    item.kind === 'ranging' && item.time === span.start + 300 ? setAside(item) : item,
  );
  const options = { operator, out: scratch('own') };
  const [subject, stop] = [new Subject(), new AbortController()];
  let status: number | undefined;
  async function onDashboard(url: string) {
    ({ status } = await fetch(url));
    stop.abort(new Error('enough'));
  }
  const source = fromRecords(subject, span);
  const stopped = check(source, { ...options, port: 0, speed: 'max', signal: stop.signal, onDashboard });
  subject.next(records.slice(0, 1000));
  await expect(stopped).rejects.toThrow('enough');
  expect([status, subject.observed]).toEqual([200, false]);
  const summary = await check(mission, options);
  expect(summary.records.ranging).toEqual({ read: 720, used: 719, setAside: { custom: 1 } });
  expect(await check(mission, options)).toEqual(summary);
  await expect(check(mission, { ...options, arcMinutes: 20 })).rejects.toThrow('--arc-minutes was 60');
});

test('mistakes are named, and no input is overwritten', async () => {
  await expect(check(mission, { degree: 4 })).rejects.toThrow('"degree" is not an option');
  await expect(check(DAYS)).rejects.toThrow('must come from fromFiles');
  await expect(check(faultyDays())).rejects.toThrow('must be awaited');
  await expect(check(await faultyDays(), { body: 'earth' })).rejects.toThrow('read for body moon');
  const burns = scratch('flags.csv');
  writeFileSync(burns, '2012-03-01T01:00:00\n');
  await expect(check(mission, { manoeuvres: burns, out: scratch() })).rejects.toThrow('would be overwritten');
  expect(readFileSync(burns, 'utf8')).toBe('2012-03-01T01:00:00\n');
});
