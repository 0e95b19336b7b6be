// The iterative solver against the dense one and the truth, on simulated data. Its streaming pass has a lower degree
// here, so that the order blocks are the preconditioner.
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { conjugateGradients } from '#dist/estimator/iterative/conjugate-gradients.js';
import { linearisePass } from '#dist/estimator/iterative/linearise-pass.js';
import { NormalOperator } from '#dist/estimator/iterative/normal-operator.js';
import { isIterative, rungsTo } from '#dist/estimator/iterative/rungs.js';
import { Unknowns } from '#dist/estimator/unknowns.js';
import { dot } from '#dist/linalg/matrix.js';
import { withDegree } from '#dist/physics/field.js';
import {
  arcsOf,
  errorsOf,
  estimateFrom,
  formalError,
  localTasks,
  problemOf,
  simulateMission,
  WHITE_NOISE,
} from '../support/mission.js';

const degree = 6;
const pool = { tasks: localTasks(), threads: 1 };
const { truth, records } = simulateMission({ days: 12, degree, sampling: 30 });
const everyFourth = (all) => all.filter((_, i) => i % 4 === 0);
const arcs = everyFourth(arcsOf(records));

const climb = (someArcs, problem, laterPasses?: number) =>
  estimateFrom(
    someArcs,
    { ...problem, settings: { ...problem.settings, solver: 'iterative', streamingDegree: 3 } },
    laterPasses,
  );

test.each([
  ['rate', { estimate: ['gm', 'k2', 'time-bias'], empirical: ['constant'], sigmaEmpirical: 1e-9 }],
  ['range', {}],
  ['acceleration', { sigmaRanging: 1e-7 }],
])("the %s gives the dense solver's field, parameters and formal errors", async (observable, more) => {
  const problem = problemOf(truth, { degree, observable, weights: 'fixed', ...more });
  const [{ solution: dense }, { solution }] = [
    await estimateFrom(arcs, problem, 0),
    await climb(arcs, problem, 1),
  ];
  expect(errorsOf(dense.field, solution.field).sigmasRms).toBeLessThan(0.3);
  expect(Math.abs(formalError(solution) / formalError(dense) - 1)).toBeLessThan(0.3);
  expect(solution.constrained).toBe(dense.constrained);
  for (const [name, { value, sigma }] of Object.entries(dense.parameters)) {
    expect(Math.abs(solution.parameters[name].value - value)).toBeLessThan(0.3 * sigma);
    expect(Math.abs(solution.parameters[name].sigma / sigma - 1)).toBeLessThan(0.1);
  }
});

test('from a poor prior it finds spikes and a noisy arc, and converges with honest errors', async () => {
  const random = new Random(1, 'noisy arc');
  const spoiled = arcs.map((arc, k) => ({
    ...arc,
    rate: arc.rate.map(
      (value, i) => value + (k === 5 ? 3e-5 * random.normal() : k === 9 && [0, 60].includes(i) ? 1e-4 : 0),
    ),
  }));
  const { solution, outcomes, converged } = await climb(spoiled, problemOf(withDegree(truth, 2), { degree }));
  const qualities = spoiled.map(({ time }) => outcomes.get(time).quality);
  expect(converged).toBe(true);
  expect(qualities.flatMap(({ spikes }, k) => spikes.map(({ epoch }) => [k, epoch]))).toEqual([
    [9, 0],
    [9, 60],
  ]);
  expect(qualities[5].weightSigma / 3e-5).toBeCloseTo(1, 0);
  expect(Math.abs(solution.sigma0 - 1)).toBeLessThan(0.05);
  expect(Math.abs(errorsOf(solution.field, truth).sigmasRms - 1)).toBeLessThan(0.5);
});

test('under coloured noise its formal errors are honest with whitening', async () => {
  const coloured = simulateMission({
    days: 12,
    degree,
    sampling: 30,
    noise: { ...WHITE_NOISE, position: 1 },
    noiseCorner: 0.01,
  });
  const errorWith = async (whiten: boolean) => {
    const { solution } = await climb(
      everyFourth(arcsOf(coloured.records)),
      problemOf(coloured.truth, { degree, sigmaPosition: 1, whiten }),
      whiten ? 4 : 1,
    );
    return errorsOf(solution.field, coloured.truth).sigmasRms;
  };
  expect(await errorWith(false)).toBeGreaterThan(1.5);
  expect(Math.abs((await errorWith(true)) - 1)).toBeLessThan(0.5);
});

test('the product with the normal matrix is symmetric, with a filter, a gap and a parameter too', async () => {
  const problem = problemOf(truth, { degree, observable: 'acceleration', estimate: ['k2'] });
  const unknowns = new Unknowns(degree, ['k2']);
  const noise = [{ step: 30, power: Float64Array.from({ length: 17 }, (_, band) => 4 / (1 + band)) }];
  const holed = arcs.slice(0, 3).map((arc) => {
    const [range, rate, acceleration] = [arc.range, arc.rate, arc.acceleration].map((series) =>
      series.with(40, NaN),
    );
    return { ...arc, range, rate, acceleration };
  });
  const kept = new Map();
  const request = {
    unknowns,
    correction: new Float64Array(unknowns.size),
    epochs: 360,
    opensRung: false,
    share: 1,
    noise,
  };
  for await (const { outcome } of linearisePass(problem, request, holed, 3, kept, pool))
    expect(outcome.unfit).toBeUndefined();
  const operator = await NormalOperator.create(
    unknowns,
    [...kept.values()].map((arc) => arc.operator),
    truth,
    pool,
  );
  const random = new Random(1, 'vectors');
  const [x, y] = [0, 1].map(() => request.correction.map(() => random.normal()));
  expect(dot(await operator.times(x), y) / dot(x, await operator.times(y))).toBeCloseTo(1, 9);
});

test('conjugate gradients solve n equations in n steps, and know their gain', async () => {
  const times = async ([a, b]) => Float64Array.of(4 * a + b, a + 3 * b);
  const preconditioner = { apply: async (vector) => vector.slice() };
  let last;
  for await (last of conjugateGradients({ times, preconditioner }, Float64Array.of(1, 2)))
    if (last.iteration === 2) break;
  expect([...last.x, last.gain].map((value) => Number((11 * value).toFixed(12)))).toEqual([1, 7, 15]);
});

test('auto is dense to degree 120, and no rung adds more than 140 degrees', () => {
  expect([120, 121].map((one) => isIterative({ solver: 'auto', degree: one }))).toEqual([false, true]);
  expect([30, 210, 420].map(rungsTo)).toEqual([[30], [105, 210], [140, 280, 420]]);
});
