// A schedule of three degrees with weights by height, against the dense solver and the truth, on simulated data.
import { expect, test } from 'vitest';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { errorsOf, estimateFrom, formalError, problemOf, sparseMission } from '../support/mission.js';

const SETTINGS = { degree: 9, weights: 'height' };
const SCHEDULE = { solver: 'iterative', streamingDegree: 3, rungs: [5, 7, 9], errorDraws: 6 };

async function bothSolvers(trueDegree: number) {
  const { truth, arcs } = sparseMission({ degree: trueDegree, seed: 3 });
  const dense = await estimateFrom(arcs, problemOf(degreeTwoMoon(), SETTINGS));
  const { passes, solution, converged } = await estimateFrom(
    arcs,
    problemOf(degreeTwoMoon(), { ...SETTINGS, ...SCHEDULE }),
  );
  expect([dense.converged, converged]).toEqual([true, true]);
  expect(passes.map(({ field }) => field.degree).join()).toMatch(/^5,5,7(,9){2,}$/);
  // Kaula's rule holds every rung but the last.
  expect(passes.slice(0, 3).map(({ constrained }) => constrained)).toEqual([true, true, true]);
  expect([dense.solution.constrained, solution.constrained]).toEqual([false, false]);
  return { truth, dense: dense.solution, solution };
}

test("three rungs with weights by height end at the dense solver's field and errors", async () => {
  const { truth, dense, solution } = await bothSolvers(9);
  expect(errorsOf(dense.field, solution.field).sigmasRms).toBeLessThan(0.2);
  expect(Math.abs(formalError(solution) / formalError(dense) - 1)).toBeLessThan(0.3);
  expect(Math.abs(errorsOf(solution.field, truth).sigmasRms - 1)).toBeLessThan(0.4);
  expect(Math.abs(solution.sigma0 - 1)).toBeLessThan(0.02);
});

test('they do so in a Moon that is rougher than the solution, whose omitted degrees they count as error', async () => {
  const { truth, dense, solution } = await bothSolvers(30);
  expect(errorsOf(dense.field, solution.field).sigmasRms).toBeLessThan(0.5);
  expect(errorsOf(solution.field, truth).sigmasRms).toBeLessThan(2.5);
});
