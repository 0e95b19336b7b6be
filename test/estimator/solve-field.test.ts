import { expect, test } from 'vitest';
import { conjugateGradients } from '#dist/estimator/system/matrix-free/conjugate-gradients.js';
import { solveField } from '#dist/estimator/system/matrix-free/solve-field.js';

const SIZE = 160_000;
const WEAK = 40;
/** In formal sigmas: how far the start is off in each weak direction. */
const OFF = 30;

/** A diagonal system, whose preconditioner takes each weight for 1. */
function diagonalEquations(weights, solution) {
  const size = weights.length;
  const explained = solution.reduce((sum, value, i) => sum + weights[i] * value ** 2, 0);
  return {
    constraint: new Float64Array(size),
    preconditioner: { variances: new Float64Array(size).fill(1), apply: async (vector) => vector.slice() },
    times: async (x) => x.map((value, i) => weights[i] * value),
    redundancy: 10 * size,
    squares: 9 * size + explained,
    point: new Float64Array(size),
    rightSide: solution.map((value, i) => weights[i] * value),
  };
}

/** Only the last of a solve's steps says why it stopped. */
async function lastOf(steps) {
  let last;
  for await (const step of steps) {
    expect(last?.stop).toBeUndefined();
    last = step;
  }
  return last;
}

async function sigmasLeftInWeakDirections(mayBeLast) {
  const weights = Float64Array.from({ length: SIZE }, (_, i) => (i < WEAK ? 100 ** (-i / WEAK) : 1));
  const solution = weights.map((weight, i) => (i < WEAK ? OFF : 1) / Math.sqrt(weight));
  const equations = diagonalEquations(weights, solution);
  const { iteration, stop, correction } = await lastOf(
    solveField(equations, { tolerance: 0.1, reduction: 0, mayBeLast }),
  );
  expect(iteration).toBeLessThan(WEAK);
  expect(stop).toBe('converged');
  const misses = solution.subarray(0, WEAK).map((value, i) => weights[i] * (value - correction[i]) ** 2);
  return Math.sqrt(misses.reduce((sum, square) => sum + square) / WEAK);
}

test('a solve that may be the last settles the few weak directions that an RMS over many unknowns hides', async () => {
  const [early, last] = [await sigmasLeftInWeakDirections(false), await sigmasLeftInWeakDirections(true)];
  expect(early).toBeGreaterThan(10);
  expect(last).toBeLessThan(early / 3);
});

test('a solve that runs out of iterations says so, as does one that has gained what its operator allows', async () => {
  const weights = Float64Array.from({ length: 2000 }, (_, i) => 1e8 ** (i / 2000));
  const equations = diagonalEquations(
    weights,
    weights.map((weight) => OFF / Math.sqrt(weight)),
  );
  const accuracy = { tolerance: 0.1, reduction: 0, mayBeLast: true };
  expect(await lastOf(solveField(equations, accuracy))).toMatchObject({
    iteration: 400,
    stop: 'iteration-limit',
  });
  const mild = diagonalEquations(Float64Array.of(1, 2, 3, 4, 5, 6), new Float64Array(6).fill(1e6));
  const tight = { ...mild, squares: mild.squares + 1, redundancy: 1e15 };
  expect(await lastOf(solveField(tight, { ...accuracy, reduction: 0.1 }))).toMatchObject({ stop: 'reduced' });
});

const unpreconditioned = (times) => ({ times, preconditioner: { apply: async (vector) => vector.slice() } });

test('conjugate gradients solve n equations in n steps, and know their gain', async () => {
  const system = unpreconditioned(async ([a, b]) => Float64Array.of(4 * a + b, a + 3 * b));
  const twoSteps = ({ iteration }) => (iteration === 2 ? 'converged' : undefined);
  const last = await lastOf(conjugateGradients(system, Float64Array.of(1, 2), twoSteps));
  expect([...last.x, last.gain].map((value) => Number((11 * value).toFixed(12)))).toEqual([1, 7, 15]);
});

test.each([
  ['is indefinite', ([a, b]) => Float64Array.of(a, -b)],
  ['is not finite', ([a]) => Float64Array.of(a, NaN)],
])('they report a breakdown, and keep their last iterate, if the matrix %s', async (_, times) => {
  const last = await lastOf(
    conjugateGradients(unpreconditioned(times), Float64Array.of(1, 2), () => undefined),
  );
  expect([last.stop, ...last.x]).toEqual(['breakdown', 0, 0]);
});
