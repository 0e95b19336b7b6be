import { existsSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatGfc } from '#dist/formats/gfc.js';
import { speedOf } from '#dist/options/run-options.js';
import { syntheticMoon } from '#dist/simulator/synthetic-moon.js';
import { scratchFolder } from '../support/command.js';
import { readModel, readResults } from '../support/results.js';
import { atFirstSolution, runDemo } from './demo-runs.js';

const scratch = scratchFolder();

test('the demo is live at degree 150 from its first solution, with k2 and at a pace to watch', async () => {
  const out = scratch('usual');
  const { announced, speeds, solutions } = await runDemo(
    { out, headless: false, port: '0' },
    atFirstSolution,
  );
  expect([announced, speeds]).toEqual(['degree 150, iterative', new Set([14_400])]);
  expect(solutions[0]).toMatchObject({ field: { degree: 150 }, parameters: { k2: expect.anything() } });
});

test('a higher live degree gets a slower pace, unless one is asked for', () => {
  const speeds = [
    { degree: 420 },
    { degree: 420, liveDegree: 100 },
    { degree: 420, speed: 86_400 },
    { degree: 420, headless: true },
    { degree: 180, body: 'earth' },
  ].map(speedOf);
  expect(speeds).toEqual([3600, 14_400, 86_400, 'max', 1800]);
});

test('a short demo of the cratered Moon converges at a degree whose normal equations it can export', async () => {
  const { announced, warnings, speeds } = await runDemo({ out: scratch('short'), days: '0.1', export: true });
  expect([announced, warnings, speeds]).toEqual(['degree 36, dense', [], new Set(['max'])]);
  expect(readResults(scratch('short')).summary.converged).toBe(true);
  expect(existsSync(scratch('short', 'normals', 'matrix.f64'))).toBe(true);
  expect((await readModel(scratch('short', 'truth.gfc'))).name).toContain('cratered');
});

test('with --truth it flies that model, and does not resume in another', async () => {
  const [file, out] = [scratch('other.gfc'), scratch('truth')];
  const other = syntheticMoon(9, 7);
  writeFileSync(file, formatGfc(other, {}));
  const flags = { out, days: '0.2', degree: '6', passes: '1' };
  expect((await runDemo({ ...flags, truth: file })).warnings).toEqual([]);
  const flown = await readModel(scratch('truth', 'truth.gfc'));
  expect([flown.degree, flown.c.at(-1) / other.c[flown.c.length - 1]]).toEqual([6, expect.closeTo(1, 9)]);
  await expect(runDemo(flags)).rejects.toThrow(/--truth was checksum \w+ and is now none/);
});
