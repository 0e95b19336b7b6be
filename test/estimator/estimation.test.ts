// The dense solver on the first few arcs of a simulated mission.
import { expect, test } from 'vitest';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { degreeTwoMoon, MOON } from '#dist/physics/bodies/moon.js';
import { kaulaSigma } from '#dist/physics/spectrum.js';
import {
  arcsOf,
  errorsOf,
  estimateFrom,
  localEstimator,
  problemOf,
  simulateMission,
} from '../support/mission.js';

const degree = 16;
const noisy = simulateMission({ days: 0.25, degree, sampling: 30 });
const noisyArcs = arcsOf(noisy.records);

test("there is a live solution from the first arc on, held by Kaula's rule", async () => {
  const estimator = await localEstimator(problemOf(degreeTwoMoon(), { degree }));
  expect((await estimator.liveStep(STREAMING)).solution).toBeUndefined();
  await estimator.add(noisyArcs[0]);
  const { field, constrained, arcs, sigma0 } = (await estimator.liveStep(STREAMING)).solution;
  expect({ constrained, arcs }).toEqual({ constrained: true, arcs: 1 });
  expect(field.c.every(Number.isFinite)).toBe(true);
  expect(field.errors.c.at(-1)).toBeLessThanOrEqual(sigma0 * kaulaSigma(MOON, degree));
});

test('too few arcs are held by the constraint, or without it name what is not determined', async () => {
  const few = noisyArcs.slice(0, 5);
  const { solution } = await estimateFrom(few, problemOf(degreeTwoMoon(), { degree }));
  expect(solution.constrained).toBe(true);
  expect(errorsOf(solution.field, noisy.truth).sigmasRms).toBeLessThan(3);
  await expect(estimateFrom(few, problemOf(degreeTwoMoon(), { degree, kaula: 'off' }))).rejects.toThrow(
    /^[CS]\(\d+,\d+\) is not determined by the 5 arcs/,
  );
});
