import { expect, test } from 'vitest';
import { solveField } from '#dist/estimator/iterative/solve-field.js';

const SIZE = 160_000;
const WEAK = 40;
/** In formal sigmas: how far the start is off in each weak direction. */
const OFF = 30;

/** A diagonal system, whose preconditioner overrates the weight of a few unknowns up to a hundredfold. */
async function sigmasLeftInWeakDirections(mayBeLast) {
  const weights = Float64Array.from({ length: SIZE }, (_, i) => (i < WEAK ? 100 ** (-i / WEAK) : 1));
  const solution = weights.map((weight, i) => (i < WEAK ? OFF : 1) / Math.sqrt(weight));
  const equations = {
    operator: { unknowns: { size: SIZE } },
    constraint: new Float64Array(SIZE),
    preconditioner: { variances: new Float64Array(SIZE).fill(1), apply: async (vector) => vector.slice() },
    times: async (x) => x.map((value, i) => weights[i] * value),
    totals: { redundancy: 10 * SIZE, squares: 10 * SIZE + WEAK * OFF ** 2, spectra: [] },
    start: new Float64Array(SIZE),
    rightSide: solution.map((value, i) => weights[i] * value),
  };
  const state = { sigma0: 1, noise: [] };
  for await (const iteration of solveField(state, equations, { tolerance: 0.1, reduction: 0, mayBeLast }))
    expect(iteration).toBeLessThan(WEAK);
  const misses = solution
    .subarray(0, WEAK)
    .map((value, i) => weights[i] * (value - state.correction[i]) ** 2);
  return Math.sqrt(misses.reduce((sum, square) => sum + square) / WEAK);
}

test('a solve that may be the last settles the few weak directions that an RMS over many unknowns hides', async () => {
  const [early, last] = [await sigmasLeftInWeakDirections(false), await sigmasLeftInWeakDirections(true)];
  expect(early).toBeGreaterThan(10);
  expect(last).toBeLessThan(early / 3);
});
