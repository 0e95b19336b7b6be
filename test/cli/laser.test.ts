// GRACE-FO's laser beside its microwave. The ranging is a made-up wave.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { filesToCheck } from '#dist/jobs/shared/input/mission-files.js';
import { preprocess } from '#dist/operators/preprocess.js';
import { ARC_OPTIONS, preprocessingOf } from '#dist/options/arc-options.js';
import { resolveOptions } from '#dist/options/declare.js';
import { folderOf, read } from '../support/archive-files.js';
import { ebbflow } from '../support/command.js';
import { ofKind, through } from '../support/items.js';
import { yamlRanging } from '../support/level1b-files.js';
import { readResults } from '../support/results.js';

const START = 738_849_600;
const TURN = 1.1e-3;
function wave(time: number) {
  const angle = TURN * (time - START);
  return [time, 1000 * Math.sin(angle), 1000 * TURN * Math.cos(angle), -1000 * TURN ** 2 * Math.sin(angle)];
}
const rows = (count: number, timeOf) => Array.from({ length: count }, (_, i) => wave(START + timeOf(i)));
const laser = (timeOf = (i) => 2 * i) => ({
  'LRI1B_2023-06-01_Y_04.txt': yamlRanging('Laser Ranging', rows(3600, timeOf)),
});
const microwave = {
  'KBR1B_2023-06-01_Y_04.txt': yamlRanging(
    'K-Band Ranging',
    rows(1440, (i) => 5 * i),
  ),
};
const check = (files, options = {}) =>
  read(files, { body: 'earth', eop: undefined, ...options }, filesToCheck);

test('of both instruments the microwave serves, with a line that names the other, unless --ranging says lri', async () => {
  const folder = folderOf({ ...laser(), ...microwave });
  const run = (out: string, ...flags) =>
    ebbflow('check', folder, '--headless', '--out', join(folder, out), ...flags);
  const usual = await run('.usual');
  expect(usual.stderr).toContain("The laser's ranging, LRI1B, is passed over; --ranging lri takes it.");
  expect(usual.stdout).toContain('ranging: 1440 read, 1440 used');
  expect((await run('.laser', '--ranging', 'lri')).stdout).toContain('ranging: 3600 read, 3600 used');
  expect(readResults(join(folder, '.laser')).arcs.map(({ step }) => step)).toEqual(['2', '2']);
  expect((await run('.usual', '--ranging', 'lri')).stderr).toContain('--ranging was kbr and is now lri');
});

test('the laser alone serves unasked, by its name or its title, and is never replaced in silence', async () => {
  const [text] = Object.values(laser());
  for (const files of [
    { 'day.txt': text },
    { 'LRI1B_2023-06-01_Y_04.txt': text.replace('Laser', 'Optical') },
  ])
    expect(ofKind((await check(files)).items, 'ranging')).toHaveLength(3600);
  await expect(check(microwave, { ranging: 'lri' })).rejects.toThrow('holds no LRI1B for --ranging lri');
});

const random = new Random(1, 'tags');
test.each([
  ['jitter', (i) => 2 * i + random.uniform(-0.02, 0.02)],
  ['lie 2.0693041 s apart', (i) => 2.069_304_1 * i],
  ['drift', (i) => 2 * i + 0.3 * Math.sin(i / 900)],
  ['resume off their grid', (i) => 2 * i + (i < 1800 ? 0 : 100.7)],
])('tags that %s give whole arcs, with the values of their epochs', async (_, timeOf) => {
  const { items } = await check(laser(timeOf));
  const arcs = ofKind(
    through(preprocess(preprocessingOf(resolveOptions(ARC_OPTIONS, {}), false)), items),
    'arc',
  );
  expect(arcs.flatMap(({ rate }) => [...rate]).filter(Number.isFinite).length).toBeGreaterThan(3595);
  expect(arcs.length).toBeLessThan(4);
  const worstMiss = (name: string, column: number) =>
    Math.max(
      ...arcs.flatMap((arc) =>
        [...arc[name]].map((value, i) => Math.abs(value - wave(arc.time + i * arc.step)[column]) || 0),
      ),
    );
  // A tag is rounded to 1e-7 s.
  expect(worstMiss('range', 1)).toBeLessThan(3e-6);
  expect(worstMiss('rate', 2)).toBeLessThan(5e-9);
});
