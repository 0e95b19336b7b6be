// The iterative solver against the dense one and the truth, on simulated data. Its streaming pass has a lower degree
// here, so that the order blocks are the preconditioner.
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { withDegree } from '#dist/physics/field.js';
import {
  arcsOf,
  errorsOf,
  estimateFrom,
  formalError,
  problemOf,
  simulateMission,
  WHITE_NOISE,
} from '../support/mission.js';

const degree = 6;
const { truth, records } = simulateMission({ days: 12, degree, sampling: 30 });
const everyFourth = (all) => all.filter((_, i) => i % 4 === 0);
const arcs = everyFourth(arcsOf(records));

const iterate = (someArcs, problem, laterPasses?: number) =>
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
    await iterate(arcs, problem, 1),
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
  const { solution, outcomes, converged } = await iterate(
    spoiled,
    problemOf(withDegree(truth, 2), { degree }),
  );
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
    const { solution } = await iterate(
      everyFourth(arcsOf(coloured.records)),
      problemOf(coloured.truth, { degree, sigmaPosition: 1, whiten }),
      whiten ? 4 : 1,
    );
    return errorsOf(solution.field, coloured.truth).sigmasRms;
  };
  expect(await errorWith(false)).toBeGreaterThan(1.5);
  expect(Math.abs((await errorWith(true)) - 1)).toBeLessThan(0.5);
});
