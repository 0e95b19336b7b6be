import { expect, test } from 'vitest';
import { RunStore } from '#dist/store/run-store.js';
import { scratchFolder } from '../support/command.js';
import { readResults, readTable } from '../support/results.js';
import { atFirstSolution, runDemo } from './demo-runs.js';

const scratch = scratchFolder();
const outOf = (flags: object) => scratch(Object.entries(flags).flat().join('-') || 'usual');
/** A whole fortnight on a busy machine comes near the usual limit. */
const HANG_LIMIT_MS = 600_000;

test.each([{ days: '2' }, { sampling: '30' }])(
  'with %j the demo converges at a lower degree, on the truth within its errors',
  async (flags) => {
    const { announced, warnings } = await runDemo({ ...flags, threads: '2', out: outOf(flags) });
    expect([announced, warnings]).toEqual(['degree 36, dense', []]);
    const { converged, selenoid, parameters, settings } = readResults(outOf(flags)).summary;
    expect(converged).toBe(true);
    expect(selenoid.differenceToReference).toBeLessThan(2 * selenoid.formalError);
    expect(Math.abs(parameters.k2.value - Number(settings.k2))).toBeLessThan(3 * parameters.k2.sigma);
  },
  HANG_LIMIT_MS,
);

test.each([
  [{ days: '7' }, 'degree 36, dense', ['k2']],
  [{ solver: 'dense' }, 'degree 36, dense', ['k2']],
  [{ export: true }, 'degree 36, dense', ['k2']],
  [{ days: '7', degree: '130' }, 'degree 130, iterative', ['k2']],
  [{ days: '28', sampling: '5' }, 'degree 150, iterative', ['k2']],
  [{ forces: 'earth' }, 'degree 150, iterative', []],
])('with %j the demo sets out for %s, and its first solution also has %j', async (flags, run, parameters) => {
  const { announced, solutions } = await runDemo({ ...flags, out: outOf(flags) }, atFirstSolution);
  expect([announced, Object.keys(solutions[0].parameters)]).toEqual([run, parameters]);
});

const USUAL_FAULTS = ['blunder', 'spike', 'gap', 'phase-break', 'duplicate'];

test.each([
  [{}, USUAL_FAULTS],
  [{ noisySpellsPerDay: '0.3' }, [...USUAL_FAULTS, 'noisy-spell']],
  [{ noisySpellsPerDay: '2', faults: 'gap' }, ['gap']],
  [{ faults: 'noisy-spell' }, ['noisy-spell']],
])('with %j the faults of its data are %j', async (flags, kinds) => {
  await runDemo({ ...flags, days: '1', degree: '2', sampling: '20', passes: '1', out: outOf(flags) });
  const faults = readTable(`${outOf(flags)}/faults.csv`);
  expect(new Set(faults.map(({ kind }) => kind))).toEqual(new Set(kinds));
});

test('a demo that was stopped resumes on its way to degree 150', async () => {
  const out = scratch('stopped');
  await runDemo({ out }, atFirstSolution);
  expect((await runDemo({ out }, atFirstSolution)).announced).toBe('degree 150, iterative');
});

async function inStore<T>(out: string, use: (store: RunStore) => Promise<T>) {
  const store = await RunStore.open(out);
  return use(store).finally(() => store.close());
}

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
