// Folders as users bring them, read in place. The records are simulated.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inputRules } from '#dist/setup/input-rules.js';
import { filesToCheck, lunarFiles } from '#dist/setup/lunar-files.js';
import { formatDay } from '#dist/formats/level1b-writer.js';
import { readKernels } from '#dist/formats/spice.js';
import { rotate, turnFrame } from '#dist/moon/rotation.js';
import { Sky } from '#dist/moon/sky.js';
import { FileFollower } from '#dist/streams/live/file-follower.js';
import { fileSource } from '#dist/streams/files/file-source.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { ofKind } from '../support/items.js';
import {
  arcsOf,
  errorsOf,
  estimateFrom,
  problemOf,
  simulateMission,
  START,
  WHITE_NOISE,
} from '../support/mission.js';
import { readResults } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();
const HALF = 3600;
const noise = { ...WHITE_NOISE, position: 0.1 };
// Every second, so that any sampling can be picked from it.
const { truth, records } = simulateMission({ days: (2 * HALF) / 86_400, degree: 4, sampling: 1, noise });
const same = (record) => record;
let folders = 0;

/** The ranging file and the two orbit files of a stretch of time, as { name: text }. */
function filesOf(
  label: string,
  { from = 0, to = HALF, step = 20, orbitStep = step, ranging = same, orbit = same } = {},
) {
  const pick = (kind: string, every: number) =>
    ofKind(records, kind).filter(
      ({ time }) => time >= START + from && time < START + to && (time - START) % every === 0,
    );
  const orbits = ['orbit-a', 'orbit-b'].map((kind) => pick(kind, orbitStep).map(orbit));
  const { files } = formatDay({ ranging: pick('ranging', step).map(ranging), orbits }, noise);
  return Object.fromEntries(files.map(({ name, text }) => [name.replace('2012_03_01', label), text]));
}
const edited = (files, edit) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [edit(name), edit(text)]));
const asFixed = (files) => edited(files, (text) => text.replace('GNI1B', 'GNV1B').replace('gni1b', 'gnv1b'));
const moved = (move) => (record) => {
  const [x, y, z] = move([record.x, record.y, record.z], record.time);
  return { ...record, x, y, z };
};
const turned = (rotationAt) =>
  moved((position, time) => rotate(rotationAt(time), position, new Float64Array(3)));
const toFixed = (sky = new Sky()) => turned((time) => sky.orientation(time, new Float64Array(9)));

function folderOf(files, folder = scratch(`input-${folders++}`)) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files))
    if (text !== undefined) writeFileSync(join(folder, name), text);
  return folder;
}

async function read(files, options = {}, find = lunarFiles) {
  const warnings: string[] = [];
  const rules = await inputRules(options, (message) => warnings.push(message));
  const items = [];
  for await (const batch of fileSource(await find([folderOf(files)], rules), rules).read(-Infinity))
    items.push(...batch);
  return { items, warnings };
}

const clean = filesOf('one');
const second = filesOf('two', { from: HALF, to: 2 * HALF });
const [RANGING, A, B] = Object.keys(clean);
const largestMiss = (items, expected) =>
  Math.max(
    ...ofKind(items, 'orbit-b').map(({ x, y, z }, i) =>
      Math.hypot(x - expected[i].x, y - expected[i].y, z - expected[i].z),
    ),
  );
const cleanB = async () => ofKind((await read(clean)).items, 'orbit-b');

test('clutter, twins and the spare frame are passed over, and the best twin serves', async () => {
  const biased = filesOf('one', { ranging: (record) => ({ ...record, range: record.range + 5 }) })[RANGING];
  const { items, warnings } = await read({
    ...asFixed(filesOf('one', { orbit: toFixed() })),
    ...clean,
    [A]: clean[A].slice(0, 9000),
    [`${A}.gz`]: gzipSync(clean[A]),
    'kbr1b_one_x_05.asc': biased.replace('KBR1C', 'KBR1B'),
    'kbr1c_one_x_02.asc': biased,
    'kbr1c_one_x_04.lbl': 'PDS_VERSION_ID = PDS3\nEND\n',
    'flags.csv': 'time,stream,reason,detail\n',
  });
  expect(items).toEqual((await read(clean)).items);
  expect(warnings.map((warning) => /(\w+\.asc): covers the same time/.exec(warning)[1]).sort()).toEqual([
    A,
    'kbr1b_one_x_05.asc',
    'kbr1c_one_x_02.asc',
  ]);
});

test('an overlap that agrees changes no arc', async () => {
  const { items } = await read({ ...clean, ...filesOf('two', { from: HALF - 600, to: 2 * HALF }) });
  expect(ofKind(items, 'set-aside').map(({ reason }) => reason)).toEqual(Array(90).fill('duplicate'));
  const flags = { arcMinutes: 45 };
  expect(arcsOf(items, flags)).toEqual(arcsOf((await read({ ...clean, ...second })).items, flags));
});

test('an overlap with another bias, sampling and flags is not interleaved, and its bias starts an arc', async () => {
  const ranging = (record) => ({
    ...record,
    range: record.range + 5,
    flags: record.time < START + HALF - 20 ? 2 : 0,
  });
  const { items } = await read({
    ...clean,
    ...filesOf('two', { from: HALF - 600, to: 2 * HALF, step: 8, ranging }),
  });
  expect(
    arcsOf(items, { arcMinutes: 120 }).map(({ time, step, range }) => [
      time - START,
      step,
      range.length,
      range.includes(NaN),
    ]),
  ).toEqual([
    [0, 20, 180, false],
    [HALF - 16, 8, 452, false],
  ]);
  const alike = await read({ ...clean, ...filesOf('two', { from: HALF - 600, to: 2 * HALF, ranging }) });
  expect(arcsOf(alike.items, { arcMinutes: 120 }).map(({ time }) => time - START)).toEqual([0, HALF]);
});

test.each([
  ['2 s', { step: 2 }, { step: 2 }],
  ['5 s and then 2 s', { step: 5 }, { step: 2 }],
  ['ranging and orbits that differ', { step: 2, orbitStep: 5 }, { step: 5, orbitStep: 2 }],
])('sampling of %s gives the field within its errors', async (_, first, later) => {
  const { items, warnings } = await read({
    ...filesOf('one', first),
    ...filesOf('two', { from: HALF, to: 2 * HALF, ...later }),
  });
  const arcs = arcsOf(items, { arcMinutes: 30 });
  expect(warnings).toEqual([]);
  expect([arcs[0].step, arcs.at(-1).step]).toEqual([first.step, later.step]);
  const used = arcs.reduce((sum, { rate }) => sum + rate.filter(Number.isFinite).length, 0);
  expect(ofKind(items, 'ranging').length - used).toBeLessThan(4);
  const { solution } = await estimateFrom(
    arcs,
    problemOf(truth, { degree: 2, kaula: 'off', sigmaPosition: 0.1 }),
    1,
  );
  expect(errorsOf(solution.field, truth).sigmasRms).toBeLessThan(3);
  expect(solution.sigma0).toBeCloseTo(1, 0);
});

test('Moon-fixed orbits serve where inertial ones are missing, with a warning when there is no kernel', async () => {
  const { items, warnings } = await read(asFixed(filesOf('one', { orbit: toFixed() })));
  expect(largestMiss(items, await cleanB())).toBeLessThan(0.003);
  expect(warnings).toEqual([expect.stringMatching(/gnv1b_one_a_04.asc: .*150 m off; give --kernel/)]);
});

sharedTest("Moon-fixed orbits are turned with the run's kernel, and a date outside it is named", async () => {
  const kernel = ['moon_pa_de421_1900-2050.bpc', 'de440s_2000_2030_excerpt.bsp'].map((name) =>
    shared(`data/ephemeris/${name}`),
  );
  const { items, warnings } = await read(
    asFixed(filesOf('one', { orbit: toFixed(new Sky(await readKernels(kernel))) })),
    { kernel },
  );
  expect(largestMiss(items, await cleanB())).toBeLessThan(0.003);
  expect(warnings).toEqual([]);
  const later = (record) => ({ ...record, time: record.time + 8e8 });
  await expect(read(filesOf('one', { ranging: later }), { kernel, forces: ['earth'] })).rejects.toThrow(
    /kbr1c.*: 2037-.* is outside the kernels/,
  );
});

test('in follow mode a day that was begun in one frame ends in it', async () => {
  const [sent, counts] = [[], new Map()];
  const inbox = {
    received: async (sender) => counts.get(sender) ?? 0,
    async deliver({ sender, first, items }) {
      sent.push(...items.slice((counts.get(sender) ?? 0) - first));
      counts.set(sender, first + items.length);
    },
  };
  const fixed = asFixed(filesOf('one', { orbit: toFixed() }));
  const name = B.replace('gni', 'gnv');
  const folder = folderOf({ [name]: fixed[name].slice(0, fixed[name].indexOf('\n', 9000) + 1) });
  const rules = await inputRules({}, () => undefined);
  const sweep = () => new FileFollower([folder], inbox, rules.requireLunar, rules).sweep(true);
  await sweep();
  folderOf({ ...fixed, ...filesOf('one', { step: 10 }) }, folder);
  await sweep();
  expect(ofKind(sent, 'orbit-b')).toHaveLength(180);
  expect(largestMiss(sent, await cleanB())).toBeLessThan(0.003);
});

const csvOf = (orbit = same) => {
  const [ranging, a, b] = ['ranging', 'orbit-a', 'orbit-b'].map((kind) =>
    ofKind(records, kind).filter(({ time }) => time % 20 === 0),
  );
  const row = ({ time, range }, i) =>
    [time, range, ...[a[i], b[i]].map(orbit).flatMap(({ x, y, z }) => [x, y, z])].join();
  return { 'all.csv': ['time,range,x_a,y_a,z_a,x_b,y_b,z_b', ...ranging.map(row).reverse()].join('\n') };
};

test('CSV is read like Level-1B, in either frame, and an observable that it lacks is refused', async () => {
  const expected = ofKind(records, 'orbit-b').filter(({ time }) => time % 20 === 0);
  const { items } = await read(csvOf(toFixed()), { orbitFrame: 'body-fixed', observable: 'range' });
  expect(largestMiss(items, expected)).toBeLessThan(1e-6);
  expect(arcsOf(items)).toHaveLength(2);
  await expect(read(csvOf(), { observable: 'rate' })).rejects.toThrow(
    'all.csv: has no rate column; give --observable range',
  );
});

const swap = (text: string) =>
  text.replace(/GRAIL ([AB]) /, (_, craft) => `GRAIL ${craft === 'A' ? 'B' : 'A'} `);
const inKm = moved((position) => position.map((value) => value / 1000));

test.each([
  [/_a_04.asc: .* they look like km, and must be in m/, () => filesOf('one', { orbit: inKm })],
  [/all.csv: .* they look like km, so give their columns the unit \[km\]/, () => csvOf(inKm)],
  [/_a_04.asc: .* given as inertial, but looks Moon-fixed/, () => filesOf('one', { orbit: toFixed() })],
  [/_a_04.asc: .* given as Moon-fixed, but looks inertial/, () => asFixed(clean)],
  [/_a_04.asc: .* Earth-centred/, () => filesOf('one', { orbit: moved(([x, y, z]) => [x + 3.8e8, y, z]) })],
  [/_b_04.asc: holds the same orbit as .*_a_04.asc/, () => ({ ...clean, [B]: swap(clean[A]) })],
  [/two_b_04.asc: spacecraft A and B are swapped/, () => ({ ...clean, ...edited(second, swap) })],
  [/holds no orbit file .* of spacecraft B/, () => ({ ...clean, [B]: undefined })],
])('a run refuses, and check warns: %s', async (message, files) => {
  await expect(read(files())).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
  });
  expect((await read(files(), {}, filesToCheck)).warnings).toContainEqual(expect.stringMatching(message));
});

const toEcliptic = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
turnFrame(toEcliptic, 1, 0.409_092_8);

test.each([
  [/_a_04.asc: its name says spacecraft A and its header B/, () => edited(clean, swap)],
  [
    /kbr1c_two.*: the orbit of spacecraft B is missing/,
    () => ({ ...clean, ...second, [B.replace('one', 'two')]: undefined }),
  ],
  [
    /the range does not follow the orbits.*its unit/,
    () => filesOf('one', { ranging: (record) => ({ ...record, range: record.range / 1000 }) }),
  ],
  [
    /the rate does not follow the orbits.*its sign/,
    () => filesOf('one', { ranging: (record) => ({ ...record, rate: -record.rate }) }),
  ],
  [/if its frame were the ecliptic/, () => filesOf('one', { orbit: turned(() => toEcliptic) })],
])('a run warns: %s', async (message, files) => {
  expect((await read(files())).warnings).toContainEqual(expect.stringMatching(message));
});

sharedTest("LRO's real orbit is told from its Moon-fixed form at every quarter of an hour", async () => {
  const lines = readFileSync(shared('data/lro/LRO_2022001_Moon_ICRF_4h.csv'), 'utf8')
    .split('\n')
    .filter((line) => /^\d/.test(line));
  for (let first = 0; first < 180; first += 15) {
    const files = { 'lro.csv': lines.slice(first, first + 51).join('\n') };
    const columns = ['jd,x_a[km],y_a[km],z_a[km],range'];
    const frameWarnings = async (orbitFrame) =>
      (await read(files, { columns, orbitFrame }, filesToCheck)).warnings.filter((line) =>
        line.includes('frame'),
      );
    expect(await frameWarnings('inertial')).toEqual([]);
    expect(await frameWarnings('body-fixed')).toEqual([expect.stringContaining('looks inertial')]);
  }
});

sharedTest('check finds ranging and orbits of a real GRACE day in CSV to agree to a centimetre', async () => {
  const rules = [
    '*rng.csv=date[dmy],time,range',
    ...['a', 'b'].map((k) => `grc${k}_*=date[dmy],time,x_${k}[km],y_${k}[km],z_${k}[km]`),
  ];
  const { status, stderr } = await ebbflow(
    'check',
    shared('data/grace-day'),
    ...rules.flatMap((rule) => ['--columns', rule]),
    '--headless',
    '--out',
    scratch('grace'),
  );
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  const { summary } = readResults(scratch('grace'));
  expect(summary).toMatchObject({ observable: 'range', simulated: false });
  expect(summary.records.ranging.used).toBeGreaterThan(8600);
  expect(summary.orbitAgreement).toBeLessThan(0.015);
});
