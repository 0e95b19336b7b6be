import { expect, test } from 'vitest';
import { streamingSettings } from '#dist/estimator/driver/schedule.js';
import { trueField } from '#dist/jobs/simulate/plan.js';
import { resolveDemoOptions } from '#dist/options/demo-options.js';
import { speedOf } from '#dist/options/run-options.js';

test('the demo streams at degree 36, climbs to 150 in the cratered Moon, and estimates k2', async () => {
  const options = resolveDemoOptions({});
  expect(options).toMatchObject({ degree: 150, estimate: ['k2'] });
  expect(streamingSettings(options).degree).toBe(36);
  expect((await trueField({ ...options, degree: 4 }, expect.unreachable)).name).toContain('cratered');
  expect([speedOf(options), speedOf(resolveDemoOptions({ headless: true }))]).toEqual([14_400, 'max']);
});

test.each([
  [{ days: '7' }, { degree: 36 }],
  [{ sampling: '30' }, { degree: 36 }],
  [{ solver: 'dense' }, { degree: 36 }],
  [{ export: true }, { degree: 36 }],
  [{ days: '7', degree: '130' }, { degree: 130 }],
  [{ days: '28', sampling: '5' }, { degree: 150 }],
  [{ forces: 'earth' }, { degree: 150, estimate: [] }],
  [{ noisySpellsPerDay: '0.3' }, { faults: expect.arrayContaining(['noisy-spell']) }],
  [{ noisySpellsPerDay: '2', faults: 'gap' }, { faults: ['gap'] }],
  [{ faults: 'noisy-spell' }, { noisySpellsPerDay: 0.3 }],
])('with %j its defaults are %j', (flags, defaults) => {
  expect(resolveDemoOptions(flags)).toMatchObject(defaults);
});

test('a stored demo that names no Moon resumes with the defaults that it had', () => {
  expect(resolveDemoOptions({}, { days: '14' })).toMatchObject({
    moon: 'synthetic',
    degree: 36,
    estimate: [],
    faults: expect.arrayContaining(['noisy-spell']),
  });
  expect(resolveDemoOptions({}, { days: '14', moon: 'cratered' })).toEqual(resolveDemoOptions({}));
});
