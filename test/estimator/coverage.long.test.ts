// The iterative solver's errors over coverages from a day to a month, on simulated data with a seed for each case.
import { expect, test } from 'vitest';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { scaleDegrees, withDegree } from '#dist/physics/field.js';
import {
  arcsOf,
  estimateFrom,
  formalError,
  problemOf,
  simulateMission,
  trueError,
  WHITE_NOISE,
} from '../support/mission.js';

/** It seems to know much, but has the lowest degrees ten times too weak. */
const wrongPrior = (truth) => ({ ...truth, ...scaleDegrees(truth, 100, (n) => (n > 2 && n < 9 ? 0.1 : 1)) });

test.each([
  { days: 1, degree: 36, seed: 11 },
  { days: 2, degree: 10, seed: 12 },
  { days: 4, degree: 34, trueDegree: 44, weights: 'height', every: 2, seed: 13 },
  { days: 4, degree: 14, every: 2, priorOf: wrongPrior, seed: 14 },
  { days: 7, degree: 12, every: 3, seed: 15 },
  { days: 14, degree: 32, every: 5, seed: 16 },
  { days: 28, degree: 12, trueDegree: 20, weights: 'height', every: 7, seed: 17 },
])(
  '$days days to degree $degree converge no worse than the prior, with errors honest to a factor of three (seed $seed)',
  async ({
    days,
    degree,
    trueDegree = degree,
    weights = 'vce',
    every = 1,
    priorOf = degreeTwoMoon,
    seed,
  }) => {
    const { truth, records } = simulateMission({ days, degree: trueDegree, sampling: 30, seed });
    const prior = priorOf(truth);
    const { passes, solution, converged } = await estimateFrom(
      arcsOf(records).filter((_, i) => i % every === 0),
      problemOf(prior, { degree, weights, solver: 'iterative', streamingDegree: 2, errorDraws: 3 }),
    );
    expect(converged).toBe(true);
    for (const one of [passes[0], solution]) {
      expect(trueError(one, truth)).toBeLessThan(trueError({ field: withDegree(prior, degree) }, truth));
      expect(Math.abs(Math.log(trueError(one, truth) / formalError(one)))).toBeLessThan(Math.log(3));
    }
  },
);

test("where one weak direction holds most of the error, the twins find it and give the dense solver's errors", async () => {
  const noise = { ...WHITE_NOISE, position: 1 };
  const { records } = simulateMission({ days: 2, degree: 8, sampling: 30, noise });
  const solvedWith = async (settings) =>
    (await estimateFrom(arcsOf(records), problemOf(degreeTwoMoon(), { degree: 8, ...settings }))).solution;
  const [dense, iterative] = [
    await solvedWith({}),
    await solvedWith({ solver: 'iterative', streamingDegree: 4 }),
  ];
  expect(iterative.constrained).toBe(dense.constrained);
  expect(Math.abs(Math.log(formalError(iterative) / formalError(dense)))).toBeLessThan(Math.log(1.5));
});
