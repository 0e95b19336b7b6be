// Runs that releases stored, from simulated days. Every later version must open them whole; never renew them.
// Release 67c697e:
//   simulate --days 0.34 --degree 3 --sampling 30 --forces earth --faults all --gzip --out days
//   replay days --degree 3 --forces earth --headless --export --out finished
//   replay days --degree 3 --forces earth --headless --speed 2500 --out interrupted, killed after five arcs
// Release 89bed2d, on the same days:
//   replay days --degree 3 --forces earth --headless --out dense
//   replay days --degree 3 --forces earth --headless --solver iterative --weights height --estimate gm --out iterative
//   the same with --out mid-rung, killed between the two passes of its rung
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { firstValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { unpack } from '#dist/base/packing.js';
import { startDashboard } from '#dist/dashboard/server.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { restoreCheckpoint } from '#dist/run/checkpoints.js';
import { openStoredRun } from '#dist/run/stored-run.js';
import { CheckpointFiles } from '#dist/store/checkpoint-files.js';
import { RunStore } from '#dist/store/run-store.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { errorsOf, localEstimator, problemOf } from '../support/mission.js';
import { readModel, readResults } from '../support/results.js';
import { expectSameRun } from '../support/runs.js';

const scratch = scratchFolder();
const FIRST_RELEASE = ['days', 'finished', 'interrupted'];
const stored = (name: string, ...parts: string[]) =>
  join(
    import.meta.dirname,
    FIRST_RELEASE.includes(name) ? 'release-67c697e' : 'release-89bed2d',
    name,
    ...parts,
  );
const DENSE = '--degree 3 --forces earth --headless --threads 1'.split(' ');
const ITERATIVE = [...DENSE, ...'--solver iterative --weights height --estimate gm'.split(' ')];

/** The releases' arcs.csv has eight columns. */
const withoutNewColumns = (text: string, file: string) =>
  file === 'arcs.csv' ? text.replaceAll(/^((?:[^,\n]*,){7}[^,\n]*),.*$/gm, '$1') : text;

function copyOf(name: string, use: string) {
  cpSync(stored(name), scratch(use, name), { recursive: true });
  rmSync(scratch(use, name, 'solution.gfc'), { force: true });
  return scratch(use, name);
}

test.each([
  ['finished', 'done', 10],
  ['interrupted', 'stopped', 5],
  ['dense', 'done', 10],
  ['iterative', 'done', 10],
  ['mid-rung', 'stopped', 10],
])('the %s run is viewed', async (name, phase, arcs) => {
  const run = await openStoredRun(copyOf(name, 'viewed'));
  const dashboard = await startDashboard(run, { host: '127.0.0.1', port: 0 });
  const get = (path: string) => fetch(`${dashboard.url}api/${path}`);
  expect(await firstValueFrom(run.status$)).toMatchObject({ phase, arcs });
  expect(unpack(new Uint8Array(await (await get('records?index=0')).arrayBuffer())).arc.step).toBe(30);
  const residualsAt = async (at: string) => (await get(`residuals.csv?from=0&until=1e10${at}`)).text();
  const latest = await residualsAt('');
  expect(latest.trim().split('\n')).toHaveLength(
    (await firstValueFrom(run.status$)).records.ranging.used + 1,
  );
  // The first release kept one pass's residuals, which then serve for any time.
  expect((await residualsAt('&at=0')) === latest).toBe(FIRST_RELEASE.includes(name));
  expect((await (await get('arcs.csv')).text()).trim().split('\n')).toHaveLength(arcs + 1);
  for (const file of phase === 'done' ? ['solution.gfc', 'flags.csv', 'arcs.csv'] : [])
    expect(
      withoutNewColumns((await (await get(file)).text()).replace(/^doubts +not judged\n/m, ''), file),
    ).toBe(readFileSync(stored(name, file), 'utf8'));
  await dashboard.close();
  await run.close();
});

test.each([
  ['finished', 'finished', DENSE],
  ['interrupted', 'finished', DENSE],
  ['dense', 'dense', DENSE],
  ['iterative', 'iterative', ITERATIVE],
  ['mid-rung', 'iterative', ITERATIVE],
])("the %s run is resumed to the release's result", async (name, whole, flags) => {
  const out = copyOf(name, 'resumed');
  const { status, stderr } = await ebbflow('replay', stored('days'), ...flags, '--out', out);
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  await expectSameRun(out, stored(whole), flags === DENSE ? 'release' : 'iterative');
  expect(readResults(out).summary.sigma0).toBeCloseTo(
    readResults(stored(whole)).summary.sigma0,
    flags === DENSE ? 4 : 2,
  );
  expect(readResults(out).summary.passes).toBe(readResults(stored(whole)).summary.passes);
});

test.each([
  ['dense', { phase: 'solving', pass: 4, passesSolved: 3 }, 'dense'],
  ['iterative', { phase: 'solving', pass: 2, passesSolved: 1 }, 'iterative'],
  ['mid-rung', { phase: 'solving', pass: 2, passesSolved: 1 }, 'iterative'],
])('the checkpoint of the %s run is taken up, and not made anew', async (name, state, solver) => {
  const store = await RunStore.open(copyOf(name, 'restored'));
  const settings = { degree: 3, forces: ['earth'], solver, estimate: solver === 'dense' ? [] : ['gm'] };
  const estimator = await localEstimator(problemOf(degreeTwoMoon(), settings));
  const restored = await restoreCheckpoint(
    new CheckpointFiles(store),
    estimator,
    Infinity,
    expect.unreachable,
  );
  await store.close();
  expect(restored.state).toMatchObject(state);
  expect(estimator.extent.arcs).toBeGreaterThan(4);
});

test('viewing leaves a store in its format, and resuming brings it to the present one', async () => {
  const out = copyOf('mid-rung', 'upgraded');
  async function keptOf(...names: string[]) {
    const store = await RunStore.open(out);
    return Promise.all(names.map((name) => store.meta(name))).finally(() => store.close());
  }
  await (await openStoredRun(out)).close();
  expect(await keptOf('format')).toEqual([2]);
  await ebbflow('replay', stored('days'), ...ITERATIVE, '--out', out);
  expect(await keptOf('format', 'checkpoint/ladder', 'checkpoint/pass')).toMatchObject([
    3,
    undefined,
    { pass: 3 },
  ]);
});

test("the first release's exported normal equations give its solution", async () => {
  await ebbflow(
    'combine',
    stored('finished'),
    '--weights',
    'fixed',
    '--threads',
    1,
    '--out',
    scratch('combined'),
  );
  const [ours, theirs] = await Promise.all(
    [scratch('combined', 'solution.gfc'), stored('finished', 'solution.gfc')].map(readModel),
  );
  expect(errorsOf(ours, theirs).sigmasRms).toBeLessThan(1e-3);
});
