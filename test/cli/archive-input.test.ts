// Folders as users bring them, read in place. The records are simulated.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inputRules } from '#dist/jobs/shared/input/input-rules.js';
import { readKernels } from '#dist/formats/spice.js';
import { Sky } from '#dist/physics/sky.js';
import { Inbox } from '#dist/store/inbox.js';
import { RunStore } from '#dist/store/run-store.js';
import { FileFollower } from '#dist/streams/live/file-follower.js';
import { ofKind } from '../support/items.js';
import { arcsOf, errorsOf, estimateFrom, problemOf, START } from '../support/mission.js';
import { shared, sharedTest } from '../support/shared.js';
import {
  HALF,
  truth,
  records,
  filesOf,
  asFixed,
  toFixed,
  folderOf,
  read,
  clean,
  second,
  RANGING,
  A,
  B,
  csvOf,
} from '../support/archive-files.js';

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
    'kbr1b_one_x_05.asc': biased.replace('KBR1C', 'KBR1B').replace('kbr1c', 'kbr1b'),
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

test('in follow mode the inertial twin of a day that was begun takes its place', async () => {
  const store = await RunStore.open(folderOf({}));
  const inbox = await Inbox.open(store);
  const fixed = asFixed(filesOf('one', { orbit: toFixed() }));
  const name = B.replace('gni', 'gnv');
  const folder = folderOf({ [name]: fixed[name].slice(0, fixed[name].indexOf('\n', 9000) + 1) });
  const rules = await inputRules({}, () => undefined);
  const sweep = () => new FileFollower([folder], inbox, rules.requireUsable, rules).sweep(true);
  await sweep();
  folderOf({ ...fixed, ...filesOf('one', { step: 10 }) }, folder);
  const late = (await sweep()).find(({ stream }) => stream === 'orbit-b');
  const sent = [];
  for await (const items of late.read()) sent.push(...items);
  await store.close();
  expect(late.replaces.start).toBe(sent[0].time);
  expect(sent).toHaveLength(360);
  expect(
    largestMiss(
      sent.filter((_, i) => i % 2 === 0),
      await cleanB(),
    ),
  ).toBeLessThan(0.003);
});

test('CSV is read like Level-1B, in either frame, and an observable that it lacks is refused', async () => {
  const expected = ofKind(records, 'orbit-b').filter(({ time }) => time % 20 === 0);
  const { items } = await read(csvOf(toFixed()), { orbitFrame: 'body-fixed', observable: 'range' });
  expect(largestMiss(items, expected)).toBeLessThan(1e-6);
  expect(arcsOf(items)).toHaveLength(2);
  await expect(read(csvOf(), { observable: 'rate' })).rejects.toThrow(
    'all.csv: has no rate column; give --observable range',
  );
});
