import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { readModel, readResults } from '../support/results.js';
import { atFirstSolution, runDemo } from './demo-runs.js';

const scratch = scratchFolder();

test('the demo sets out for degree 150, streams at 36 with k2 at a pace to watch', async () => {
  const out = scratch('usual');
  const { announced, speeds, solutions } = await runDemo(
    { out, headless: false, port: '0' },
    atFirstSolution,
  );
  expect([announced, speeds]).toEqual(['degree 150, iterative', new Set([14_400])]);
  expect(solutions[0]).toMatchObject({ field: { degree: 36 }, parameters: { k2: expect.anything() } });
});

test('a short demo of the cratered Moon converges at a degree whose normal equations it can export', async () => {
  const { announced, warnings, speeds } = await runDemo({ out: scratch('short'), days: '0.1', export: true });
  expect([announced, warnings, speeds]).toEqual(['degree 36, dense', [], new Set(['max'])]);
  expect(readResults(scratch('short')).summary.converged).toBe(true);
  expect(existsSync(scratch('short', 'normals', 'matrix.f64'))).toBe(true);
  expect((await readModel(scratch('short', 'truth.gfc'))).name).toContain('cratered');
});
