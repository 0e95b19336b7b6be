import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { rms } from '#dist/base/statistics.js';
import { ConjugateGradients } from '#dist/estimator/system/matrix-free/conjugate-gradients.js';
import { JointSolve } from '#dist/estimator/system/matrix-free/joint-solve.js';
import { solveField } from '#dist/estimator/system/matrix-free/solve-field.js';
import { dot, less } from '#dist/linalg/matrix.js';

const SIZE = 160_000;
const WEAK = 40;
/** In formal sigmas: how far the start is off in each weak direction. */
const OFF = 30;

/** Solves a diagonal system, whose preconditioner takes each weight for 1. It has no twins, and an error that never levels off. */
async function* solveDiagonal(
  weights,
  solution,
  accuracy,
  redundancy = 10 * weights.length,
  rounded = (product) => product,
) {
  const size = weights.length;
  const exactly = (x) => x.map((value, i) => weights[i] * value);
  const squaresAt = (x) => redundancy - size + dot(less(solution, x), exactly(less(solution, x)));
  const squares = squaresAt(new Float64Array(size));
  const equations = {
    operator: {
      times: async (x) => rounded(exactly(x)),
      gradient: async (x) => ({ product: rounded(exactly(less(solution, x))), squares: squaresAt(x) }),
    },
    constraint: new Float64Array(size),
    preconditioner: { variances: new Float64Array(size).fill(1), apply: async (vector) => vector.slice() },
    redundancy,
    point: new Float64Array(size),
  };
  let error = 1;
  const twins = { estimates: [], errorSquares: () => [(error /= 2)], bands: { meanSquares: () => [1] } };
  const solve = await JointSolve.begin(equations, new Float64Array(size), twins);
  yield* solveField(solve, { ...accuracy, squares, twins, noise: { factor: 1 } });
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
  const { iteration, stop, correction } = await lastOf(
    solveDiagonal(weights, solution, { tolerance: 0.1, reduction: 0, mayBeLast }),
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
  const solution = weights.map((weight) => OFF / Math.sqrt(weight));
  const accuracy = { tolerance: 0.1, reduction: 0, mayBeLast: true };
  expect(await lastOf(solveDiagonal(weights, solution, accuracy))).toMatchObject({
    iteration: 400,
    stop: 'iteration-limit',
  });
  const mild = solveDiagonal(
    Float64Array.of(1, 2, 3, 4, 5, 6),
    new Float64Array(6).fill(1e6),
    { ...accuracy, reduction: 0.1 },
    1e15,
  );
  expect(await lastOf(mild)).toMatchObject({ stop: 'reduced' });
});

test('a step of a million sigmas ends within the tolerance, though each product is rounded by a thousandth', async () => {
  const random = new Random(1, 'rounding');
  const weights = Float64Array.from({ length: 5000 }, (_, i) => 100 ** (-i / 5000));
  const solution = weights.map((weight) => (1e6 * random.normal()) / Math.sqrt(weight));
  const rounded = (product) => product.map((value) => value * (1 + 1e-3 * random.normal()));
  const accuracy = { tolerance: 0.01, reduction: 0, mayBeLast: true };
  const { correction, stop, sigma0 } = await lastOf(
    solveDiagonal(weights, solution, accuracy, undefined, rounded),
  );
  expect(stop).toBe('converged');
  const misses = less(correction, solution).map((miss, i) => miss * Math.sqrt(weights[i]));
  expect(rms(misses)).toBeLessThan(0.1);
  expect(sigma0).toBeCloseTo(1, 1);
});

const unpreconditioned = (times) =>
  new ConjugateGradients({ times, preconditioner: { apply: async (vector) => vector.slice() } });

test('conjugate gradients solve n equations in n products, for all right-hand sides, and know their gain', async () => {
  const solver = unpreconditioned(async ([a, b]) => Float64Array.of(4 * a + b, a + 3 * b));
  const iterates = [
    [1, 2],
    [1, 0],
  ].map((rightSide) => solver.add(new Float64Array(2), Float64Array.from(rightSide)));
  for (const iterate of iterates) await solver.advance(iterate);
  const elevenths = iterates.flatMap(({ x, gain }) =>
    [...x, gain].map((value) => Number((11 * value).toFixed(12))),
  );
  expect(elevenths).toEqual([1, 7, 15, 3, -1, 3]);
});

const SPREAD = Float64Array.from({ length: 3000 }, (_, i) => 1 + i);
const spreadSolver = () => unpreconditioned(async (x) => x.map((value, i) => SPREAD[i] * value));
const squaresLeft = ({ gradient }) => gradient.reduce((sum, value, i) => sum + value ** 2 / SPREAD[i], 0);

test('two right-hand sides in turn get further than one does alone in as many steps of its own', async () => {
  async function leftWith(count) {
    const [solver, random] = [spreadSolver(), new Random(1, 'right-hand sides')];
    const iterates = Array.from({ length: count }, () =>
      solver.add(
        new Float64Array(3000),
        SPREAD.map(() => random.normal()),
      ),
    );
    for (let k = 0; k < 120; k++) for (const iterate of iterates) await solver.advance(iterate);
    return squaresLeft(iterates[0]);
  }
  expect(await leftWith(2)).toBeLessThan((await leftWith(1)) / 2);
});

test('a step along the way of the cycle before makes up for much of what restarts lose', async () => {
  async function leftAfterCycles(extrapolates) {
    let iterate = { x: new Float64Array(3000), gradient: SPREAD.map(() => 1) };
    for (let cycle = 0, way; cycle < 20; cycle++) {
      const [solver, start] = [spreadSolver(), iterate];
      iterate = solver.add(start.x.slice(), start.gradient.slice());
      for (let k = 0; k < (extrapolates ? 5 : 6); k++) await solver.advance(iterate);
      if (extrapolates && way) await solver.extrapolate(iterate, start, way);
      way = iterate.x.map((value, i) => value - start.x[i]);
    }
    return squaresLeft(iterate);
  }
  expect(await leftAfterCycles(true)).toBeLessThan((await leftAfterCycles(false)) / 10);
});

test.each([
  ['is indefinite', ([a, b]) => Float64Array.of(a, -b)],
  ['is not finite', ([a]) => Float64Array.of(a, NaN)],
])('they report a breakdown, and keep their last iterate, if the matrix %s', async (_, times) => {
  const solver = unpreconditioned(times);
  const iterate = solver.add(new Float64Array(2), Float64Array.of(1, 2));
  expect([await solver.advance(iterate), ...iterate.x]).toEqual(['breakdown', 0, 0]);
});
