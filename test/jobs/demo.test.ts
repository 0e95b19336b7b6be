import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RunStore } from '#dist/store/run-store.js';
import { scratchFolder } from '../support/command.js';
import { readModel, readResults } from '../support/results.js';
import { atFirstSolution, runDemo } from './demo-runs.js';

const scratch = scratchFolder();

async function inStore<T>(out: string, use: (store: RunStore) => Promise<T>) {
  const store = await RunStore.open(out);
  return use(store).finally(() => store.close());
}

test('the demo sets out for degree 150, streams at 36 with k2 at a pace to watch, and resumes so', async () => {
  const out = scratch('usual');
  const { announced, speeds, solutions } = await runDemo(
    { out, headless: false, port: '0' },
    atFirstSolution,
  );
  expect([announced, speeds]).toEqual(['degree 150, iterative', new Set([14_400])]);
  expect(solutions[0]).toMatchObject({ field: { degree: 36 }, parameters: { k2: expect.anything() } });
  expect(await runDemo({ out }, atFirstSolution)).toMatchObject({ announced, speeds: new Set(['max']) });
});

test('a short demo of the cratered Moon converges at a degree whose normal equations it can export', async () => {
  const { announced, warnings } = await runDemo({ out: scratch('short'), days: '0.1', export: true });
  expect([announced, warnings]).toEqual(['degree 36, dense', []]);
  expect(readResults(scratch('short')).summary.converged).toBe(true);
  expect(existsSync(scratch('short', 'normals', 'matrix.f64'))).toBe(true);
  expect((await readModel(scratch('short', 'truth.gfc'))).name).toContain('cratered');
});

test('a demo that was stored before there were two Moons resumes with the defaults that it had', async () => {
  const out = scratch('old');
  const then = { degree: '36', estimate: 'none', faults: 'all', noisePosition: '10', sigmaPosition: '10' };
  await runDemo({ out, moon: 'synthetic', ...then }, atFirstSolution);
  await inStore(out, async ({ settings }) => {
    const made = await settings.get();
    delete made.settings.moon;
    await settings.put(made);
  });

  const { announced, solutions } = await runDemo({ out }, atFirstSolution);
  expect([announced, solutions[0].parameters]).toEqual(['degree 36, dense', {}]);
  expect((await inStore(out, ({ info }) => info.get())).title).toBe('Demo: a synthetic Moon');
});
