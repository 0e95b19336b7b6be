// The default step limits at samplings of up to two minutes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { from, lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { flagOrbitBlunders, flagOutliers, simulate } from '#dist/library/index.js';
import { describeStepLimits, withStoredStepLimits } from '#dist/options/step-limits.js';
import { folderOf, read } from '../support/archive-files.js';
import { ebbflow } from '../support/command.js';
import { flagsOf, ranging, times } from '../support/items.js';
import { shared, sharedTest } from '../support/shared.js';

const screened = (items, { body, ...limits } = {}) =>
  lastValueFrom(from(items).pipe(flagOutliers({ body, ...limits }), flagOrbitBlunders({ body }), toArray()));
const complaints = (items) => items.filter(({ kind, flags }) => kind === 'set-aside' || flags);

test.each([30, 60])(
  'a rough simulated Moon at %d s loses no record and gets no false break',
  async (sampling) => {
    const items = [];
    for await (const batch of (await simulate({ days: 0.5, degree: 40, sampling, forces: [] })).read())
      items.push(...batch);
    expect(complaints(await screened(items))).toEqual([]);
    expect(complaints(await screened(items, { maxRangeStep: 8 })).length).toBeGreaterThan(0);
  },
);

sharedTest('nor does the real GRACE day, thinned', async () => {
  const files = Object.fromEntries(
    ['ranging.csv', 'orbits.csv'].map((name) => [name, readFileSync(shared(`data/grace-2003/${name}`))]),
  );
  const { items } = await read(files, { body: 'earth', orbitFrame: 'body-fixed' });
  for (const step of [30, 60, 120]) {
    const thinned = items.filter(({ time }) => time % step === 0);
    expect(complaints(await screened(thinned, { body: 'earth' }))).toEqual([]);
  }
  const fixed = { body: 'earth', maxRangeStep: 100, maxRateStep: 0.1, maxAccelerationStep: 2e-4 };
  expect(
    complaints(
      await screened(
        items.filter(({ time }) => time % 60 === 0),
        fixed,
      ),
    ).length,
  ).toBeGreaterThan(100);
});

test.each([
  [2, 80, {}],
  [5, 80, {}],
  [30, 480, {}],
  [30, 80, { maxRangeStep: 80 }],
])('at %d s the range may step by %d m with %j', async (sampling, limit, options) => {
  const withStep = (size: number) =>
    times(0, 14, sampling).map((time, i) => ranging(time, i === 6 ? { range: 1000 + size } : {}));
  expect(flagsOf(await screened(withStep(limit - 1), options))).toEqual([]);
  expect(flagsOf(await screened(withStep(limit + 1), options))).toEqual([[6 * sampling, 'range-step']]);
});

test('a run that was stored with the former fixed defaults resumes with them', async () => {
  const rows = times(383_832_000, 40, 30).map((time, i) => `${time},${i === 20 ? 300 : 0},0`);
  const folder = folderOf({ 'ranging.csv': ['time,range,rate', ...rows].join('\n') });
  const check = (out: string, ...flags) =>
    ebbflow('check', join(folder, 'ranging.csv'), '--headless', '--out', join(folder, out), ...flags);
  // Such a run has the settings of one that was given them.
  await check(
    'old',
    '--max-range-step',
    80,
    '--max-rate-step',
    0.5,
    '--max-acceleration-step',
    9e-4,
    '--max-position-step',
    1000,
  );
  expect((await check('old')).stdout).toContain('39 used, 1 range-step');
  expect((await check('new')).stdout).toContain('39 used, 1 spike');
  expect(withStoredStepLimits({}, describeStepLimits({}))).toEqual({});
  expect(withStoredStepLimits({ body: 'earth' }, { maxRangeStep: '100', maxRateStep: '0.5' })).toEqual({
    body: 'earth',
    maxRangeStep: 100,
  });
});
