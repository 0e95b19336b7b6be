import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatGfc } from '#dist/formats/gfc.js';
import { rescale } from '#dist/physics/field.js';
import { errorsOf } from '../support/mission.js';
import { readModel } from '../support/results.js';
import { exportedRuns, SECOND } from './exported-runs.js';

const { scratch, run, solutionOf, jsonOf, combine } = exportedRuns();

test('a run with another prior, radius and k2, and a sigma five times too small, is aligned and weighted', async () => {
  const truth = await readModel(scratch('days', 'truth.gfc'));
  const other = rescale(truth, { gm: truth.gm, radius: truth.radius + 5000 });
  other.c[other.c.length - 1] += 1e-9;
  writeFileSync(scratch('other.gfc'), formatGfc(other, {}));
  await run(
    'odd',
    ...SECOND,
    '--prior',
    scratch('other.gfc'),
    '--k2',
    0.03,
    '--sigma-ranging',
    2e-7,
    '--sigma-position',
    2,
    '--passes',
    2,
  );
  expect((await combine('weighted', ['first', 'odd'])).status).toBe(0);
  const { runs, sigma0, parameters } = jsonOf('weighted', 'summary.json');
  expect(runs.map(({ sigma }) => sigma)).toEqual([expect.closeTo(1, 1), expect.closeTo(5, 0.6)]);
  expect(sigma0).toBeCloseTo(1, 2);
  expect(errorsOf(await solutionOf('weighted'), await solutionOf('whole')).sigmasRms).toBeLessThan(0.05);
  expect(Math.abs(parameters.k2.value - jsonOf('whole', 'summary.json').parameters.k2.value)).toBeLessThan(
    0.05 * parameters.k2.sigma,
  );
});

test('a run of a lower degree sharpens the degrees that it has', async () => {
  await run('low', ...SECOND, '--degree', 3, '--estimate', 'none');
  expect((await combine('mixed', ['low', 'first'])).status).toBe(0);
  const [mixed, first] = await Promise.all(['mixed', 'first'].map(solutionOf));
  expect(mixed.degree).toBe(5);
  expect(mixed.errors.c[6]).toBeLessThan(0.5 * first.errors.c[6]);
  expect(errorsOf(mixed, await readModel(scratch('days', 'truth.gfc'))).sigmasRms).toBeLessThan(2);
});
