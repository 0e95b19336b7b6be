import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { rename } from '#dist/base/rename.js';
import { Trend, trendPointOf } from '#dist/dashboard/trend.js';
import { zeroCoefficients } from '#dist/physics/field.js';
import { openingFailure } from '#dist/store/open-level.js';
import { historyOf } from '#dist/store/run-history.js';
import { RunStore } from '#dist/store/run-store.js';
import { scratchFolder } from '../support/command.js';

const scratch = scratchFolder();

function filled(degree: number, value: number) {
  const { c, s } = zeroCoefficients(degree);
  return { name: 'filled', gm: 4.9e12, radius: 1.738e6, degree, c: c.fill(value), s: s.fill(value) };
}

test('old large solutions are thinned to a bounded total, and keep their place and figures', async () => {
  const store = await RunStore.open(scratch('large'));
  const info = { reference: filled(420, 1e-8) };
  await store.info.put(info);
  const draw = new Float32Array(2 * info.reference.c.length);
  const solutionAt = (time: number, degree = time === 0 ? 10 : 420) => ({
    time,
    pass: 1,
    arcs: time,
    field: { ...filled(degree, 2e-8), errors: filled(degree, 1e-10 * (time + 1)) },
    errorDraws: degree === 420 ? Array(12).fill(draw) : [draw.subarray(0, 132)],
    sigma0: 1,
    constrained: false,
    parameters: {},
  });
  for (let time = 0; time < 22; time++) await store.addSolution(solutionAt(time));
  const history = historyOf(store);
  const all = await Promise.all(Array.from({ length: 22 }, (_, index) => history.solution(index)));
  // The whole ones stay spread over the run.
  expect(all.map(({ field }) => ({ 10: 's', 60: '-', 420: 'W' })[field.degree]).join('')).toMatch(
    /^s(W-){4}W{13}$/,
  );
  const old = all[4];
  expect([old, all[5]].map(({ errorDraws }) => errorDraws.length)).toEqual([0, 12]);
  expect(await history.solutionFile(old)).toMatch(/cut_from_degree +420/);
  const points = await new Trend({ history, info }).from(0);
  expect(points).toEqual(points.map((_, i) => trendPointOf(solutionAt(i), i, info.reference)));
  expect(points).toHaveLength(22);
  expect(trendPointOf(old, 4, filled(420, 3e-8)).selenoidDifference).toBeUndefined();
  await store.close();
  const sizes = readdirSync(scratch('large', 'store')).map(
    (name) => statSync(scratch('large', 'store', name)).size,
  );
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(210e6);
  rmSync(scratch('large'), { recursive: true });
});

test('a store that cannot be opened gives the cause, and only a held lock is put down to another process', async () => {
  mkdirSync(scratch('odd', 'store', 'LOCK'), { recursive: true });
  await expect(RunStore.open(scratch('odd'))).rejects.toThrow(/cannot be opened: .*LOCK/);
  mkdirSync(scratch('file'));
  writeFileSync(scratch('file', 'store'), '');
  await expect(RunStore.open(scratch('file'))).rejects.toThrow(/cannot be opened: EEXIST/);
  const failureOf = (cause: string) =>
    openingFailure('run', {
      cause: { code: 'LEVEL_LOCKED', message: `IO error: lock run/store/LOCK: ${cause}` },
    });
  expect(failureOf('Resource temporarily unavailable').message).toBe(
    'run: another process is using this run',
  );
  for (const cause of ['No locks available', 'Function not implemented'])
    expect(failureOf(cause).message).toContain(`${cause}. A run needs a file system on which`);
});

test('on Windows a rename is tried again while it is refused, and not for a missing file', async () => {
  const failure = (code: string) => Object.assign(new Error(code), { code });
  const { platform } = process;
  const once = vi.spyOn(fs, 'rename');
  syncBuiltinESMExports();
  Object.defineProperty(process, 'platform', { value: 'win32' });
  onTestFinished(() => {
    Object.defineProperty(process, 'platform', { value: platform });
    once.mockRestore();
    syncBuiltinESMExports();
  });
  writeFileSync(scratch('draft'), 'text');
  once.mockRejectedValueOnce(failure('EPERM')).mockRejectedValueOnce(failure('EBUSY'));
  await rename(scratch('draft'), scratch('final'));
  expect(statSync(scratch('final')).size).toBe(4);
  await expect(rename(scratch('draft'), scratch('final'))).rejects.toThrow('ENOENT');
  expect(once).toHaveBeenCalledTimes(4);
});
