import { expect, test } from 'vitest';
import { solveField } from '#dist/estimator/iterative/solve-field.js';

const SIZE = 160_000;
const WEAK = 40;
/** In formal sigmas: how far the start is off in each weak direction. */
const OFF = 30;

/** A diagonal system, whose preconditioner takes each weight for 1. */
function diagonalEquations(weights, solution) {
  const size = weights.length;
  const explained = solution.reduce((sum, value, i) => sum + weights[i] * value ** 2, 0);
  return {
    operator: { unknowns: { size } },
    constraint: new Float64Array(size),
    preconditioner: { variances: new Float64Array(size).fill(1), apply: async (vector) => vector.slice() },
    times: async (x) => x.map((value, i) => weights[i] * value),
    totals: { redundancy: 10 * size, squares: 9 * size + explained, spectra: [] },
    start: new Float64Array(size),
    rightSide: solution.map((value, i) => weights[i] * value),
  };
}

async function sigmasLeftInWeakDirections(mayBeLast) {
  const weights = Float64Array.from({ length: SIZE }, (_, i) => (i < WEAK ? 100 ** (-i / WEAK) : 1));
  const solution = weights.map((weight, i) => (i < WEAK ? OFF : 1) / Math.sqrt(weight));
  const equations = diagonalEquations(weights, solution);
  const state = { sigma0: 1, noise: [] };
  for await (const iteration of solveField(state, equations, { tolerance: 0.1, reduction: 0, mayBeLast }))
    expect(iteration).toBeLessThan(WEAK);
  expect(state.unsettled).toBeUndefined();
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

test('a last solve that runs out of iterations leaves the field marked as unsettled', async () => {
  const weights = Float64Array.from({ length: 2000 }, (_, i) => 1e8 ** (i / 2000));
  const equations = diagonalEquations(
    weights,
    weights.map((weight) => OFF / Math.sqrt(weight)),
  );
  const state = { sigma0: 1, noise: [] };
  const iterations = [];
  for await (const iteration of solveField(state, equations, {
    tolerance: 0.1,
    reduction: 0,
    mayBeLast: true,
  }))
    iterations.push(iteration);
  expect([iterations.at(-1), state.unsettled]).toEqual([400, true]);
});
