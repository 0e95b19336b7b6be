import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { resolveOptions } from '#dist/options/declare.js';
import { INPUT_OPTIONS } from '#dist/options/run-options.js';
import { fromIso, toIso } from '#dist/physics/time.js';
import { scaleOffset } from '#dist/physics/time-scales.js';
import { inputRules } from '#dist/jobs/shared/input/input-rules.js';
import { filesToCheck } from '#dist/jobs/shared/input/mission-files.js';
import { flagsCsv } from '#dist/store/result-files.js';
import { RunStore } from '#dist/store/run-store.js';
import { resumeFiles } from '#dist/streams/files/resume-files.js';
import { Ledger } from '#dist/run/ledger.js';
import { closeArcs } from '#dist/operators/close-arcs.js';
import { from, lastValueFrom, toArray } from 'rxjs';
import { filesOf, folderOf, HALF, read } from '../support/archive-files.js';
import { scratchFolder } from '../support/command.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();
const NOON = fromIso('2012-03-01T12:00');
const table = (header: string, times) => ({
  'ranging.csv': [`${header},range`, ...times.map((time) => `${time},1000`)].join('\n'),
});
const readTable = (header: string, times, flags = {}) =>
  read(table(header, times), resolveOptions(INPUT_OPTIONS, { body: 'earth', ...flags }), filesToCheck);
const arcsOf = async (items, length) => {
  const epochs = items.map((ranging) => ({ kind: 'epoch', time: ranging.time, ranging }));
  const all = await lastValueFrom(from(epochs).pipe(closeArcs({ length, bridge: 0 }), toArray()));
  return all.filter(({ kind }) => kind !== 'watermark');
};

sharedTest("the leap seconds are those of NAIF's kernel", () => {
  const kernel = readFileSync(shared('data/other-formats/naif0012.tls'), 'utf8');
  const leaps = [...kernel.matchAll(/(\d\d), +@(\d{4})-(JAN|JUL)-1/g)];
  expect(leaps.length).toBe(28);
  for (const [, count, year, month] of leaps.slice(1)) {
    const time = fromIso(`${year}-${month === 'JAN' ? '01' : '07'}-01`);
    expect([time - 0.5, time].map((utc) => scaleOffset(utc, 'utc', 'tai'))).toEqual([count - 1, +count]);
    expect([-1.5, 0].map((lag) => scaleOffset(time + +count + lag, 'tai', 'utc'))).toEqual([
      1 - count,
      -count,
    ]);
  }
  expect(scaleOffset(fromIso('2026-01-01'), 'utc', 'tai')).toBe(Number(leaps.at(-1)[1]));
});

// In March 2012 GPS time was UTC + 15 s, TAI − 19 s and TT − 51.184 s.
test.each([
  ['time', '2012-03-01T12:00:00', 0],
  ['time', '2012-03-01T12:00:00Z', 15],
  ['time', '2012-03-01 13:00:00+01:00', 15],
  ['time', '2012-03-01 07:00:00-05', 15],
  ['time', '2012-03-01 12:00:00 UTC', 15],
  ['time [UTC]', '2012-03-01T12:00:00', 15],
  ['"time (s, TAI)"', NOON, -19],
  ['time_tt', NOON, -51.184],
  ['TAI time [s]', NOON, -19],
  ['TimeUTC', NOON, 15],
  ['utc', '2012-03-01T12:00:00', 15],
  ['mjd_utc', 55_987.5, 15],
  ['time [s since 2012-03-01T00:00:00Z]', 43_200, 15],
  ['date,time_utc', '2012-03-01,12:00:00', 15],
  ['utc,time', `2012-03-01T11:59:45,${NOON}`, 0],
  ['# Time scale: UTC\ntime', NOON, 15],
])('%s with %s is %d s behind GPS time', async (header, time, behind) => {
  const { items, warnings } = await readTable(header, [time]);
  expect([items[0].time, items[0].tag ?? NOON, warnings]).toEqual([NOON + behind, NOON, []]);
});

test("--time-scale serves where a file is silent, and a file's statement overrules it with a warning", async () => {
  expect(await readTable('time', [NOON], { timeScale: 'utc' })).toMatchObject({
    items: [{ time: NOON + 15 }],
    warnings: [],
  });
  expect(await readTable('GPS time', [NOON], { timeScale: 'utc' })).toMatchObject({
    items: [{ time: NOON }],
    warnings: [expect.stringContaining('overrules --time-scale utc')],
  });
  expect(await readTable('time_gps', ['2012-03-01T12:00:00Z'])).toMatchObject({
    items: [{ time: NOON }],
    warnings: [expect.stringContaining('the header counts')],
  });
  await expect(readTable('time_gps [UTC]', [NOON])).rejects.toThrow('two scales');
});

test('--from and --to are in the scale of --time-scale, or UTC if they say so', async () => {
  const windowOf = async (flags) =>
    (await inputRules(resolveOptions(INPUT_OPTIONS, { body: 'earth', ...flags }), expect.unreachable)).window;
  expect(await windowOf({ from: '2012-03-01T12:00', to: '2012-03-01T13:00+01:00' })).toEqual({
    from: NOON,
    to: NOON + 15,
  });
  expect(await windowOf({ timeScale: 'tai', from: '2012-03-01T12:00', to: '2012-03-01T12:00:00Z' })).toEqual({
    from: NOON - 19,
    to: NOON + 15,
  });
});

const LEAP = fromIso('2012-07-01');
test.each([
  [
    'time',
    ['06-30T23:59:50', '06-30T23:59:55', '06-30T23:59:60', '07-01T00:00:04'].map((text) => `2012-${text}Z`),
    5,
  ],
  [
    'time',
    ['07-01T01:59:58', '07-01T01:59:59', '07-01T01:59:60', '07-01T02:00:00'].map(
      (text) => `2012-${text}+02:00`,
    ),
    1,
  ],
  ['time_utc', [LEAP - 10, LEAP - 5, LEAP, LEAP + 4], 5],
  ['time_utc', [LEAP - 2, LEAP - 1, LEAP - 1, LEAP], 1],
])('a leap second keeps the sampling even: %s %j', async (header, times, step) => {
  const { items } = await readTable(header, times);
  expect(items.map(({ time }) => time)).toEqual([-2, -1, 0, 1].map((i) => LEAP + 15 + i * step));
});

test('a 60th second where UTC had none is malformed', async () => {
  const { items } = await readTable('time', ['2012-03-31T23:59:55Z', '2012-03-31T23:59:60Z']);
  expect(items[1]).toMatchObject({ reason: 'malformed', detail: expect.stringContaining('leap second') });
});

test.each(['2012-01-03', '2012-07-05'])(
  'the drift of TDB on %s breaks no arc, and a spike keeps its tag',
  async (day) => {
    const tags = Array.from({ length: 2 * 2160 }, (_, i) => fromIso(day) + 10 * i);
    const { items } = await readTable('time_utc', tags, { body: 'moon' });
    const arcs = await arcsOf(items, 6 * 3600);
    expect(arcs.map(({ step, range }) => [step, range?.length])).toEqual([
      [10, 2160],
      [10, 2160],
    ]);

    const store = await RunStore.open(scratch(day));
    const ledger = new Ledger(store);
    const [arc] = arcs;
    await ledger.append({
      from: arc.time,
      until: arcs[1].time,
      arc,
      used: { ranging: 2160 },
      setAside: [],
      orbits: [],
    });
    await ledger.assess(arc, {
      quality: { sigma: 1 },
      dropped: [{ epoch: 2000, reason: 'spike', detail: '' }],
    });
    let csv = '';
    for await (const part of flagsCsv(store.summaries())) csv += part;
    await store.close();
    expect(csv).toContain(`\n${tags[2000]},ranging,spike`);
  },
);

test('a run that took Z for TDB is made anew, or refused if one of its files is not given', async () => {
  const folder = folderOf(
    table(
      'time',
      [0, 5].map((second) => `${toIso(NOON + second)}Z`),
    ),
  );
  const [file] = await filesToCheck([folder], await inputRules({}, expect.unreachable));
  const store = await RunStore.open(scratch('earlier'));
  await store.append({ index: 0, from: NOON, until: NOON + 6, used: {}, setAside: [] }, undefined);
  const { path, stream, csv } = file;
  await store.putMeta('input', {
    files: [{ path, stream, csv, start: NOON, end: NOON + 5, bytes: readFileSync(path).length }],
  });
  const warnings = [];
  await expect(resumeFiles(store, [], {}, 60, expect.unreachable)).rejects.toThrow(
    'did not convert the times',
  );
  expect(await store.count('segment')).toBe(1);
  expect(await resumeFiles(store, [file], {}, 60, (line) => warnings.push(line))).toHaveLength(1);
  expect([warnings, await store.count('segment')]).toEqual([[expect.stringContaining('made anew')], 0]);
  await store.close();
});

test.each([-1, 13, 66, -200])(
  'ranging whose tags lack %d s is noticed, unless --time-bias says so',
  async (shift) => {
    const files = filesOf('one', {
      to: 2 * HALF,
      step: 10,
      ranging: (record) => ({ ...record, time: record.time - shift }),
    });
    const { warnings } = await read(files);
    expect(warnings).toEqual([expect.stringContaining('time shift')]);
    expect(Number(/--time-bias (\S+)\)/.exec(warnings[0])[1])).toBeCloseTo(shift, 0);
    expect((await read(files, { timeBias: shift })).warnings).toEqual([]);
  },
);
