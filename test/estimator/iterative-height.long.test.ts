// The iterative solver with weights by height, against the dense solver and the truth, on simulated data.
import { expect, test } from 'vitest';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { errorsOf, estimateFrom, formalError, problemOf, sparseMission } from '../support/mission.js';

const SETTINGS = { degree: 9, weights: 'height' };
const ITERATIVE = { solver: 'iterative', streamingDegree: 3, errorDraws: 6 };

async function bothSolvers(trueDegree: number, isHeld: boolean) {
  const { truth, arcs } = sparseMission({ degree: trueDegree, seed: 3 });
  const dense = await estimateFrom(arcs, problemOf(degreeTwoMoon(), SETTINGS));
  const { solution, converged } = await estimateFrom(
    arcs,
    problemOf(degreeTwoMoon(), { ...SETTINGS, ...ITERATIVE }),
  );
  expect([dense.converged, converged]).toEqual([true, true]);
  expect([dense.solution.constrained, solution.constrained]).toEqual([isHeld, isHeld]);
  return { truth, dense: dense.solution, solution };
}

test("weights by height end at the dense solver's field and errors", async () => {
  const { truth, dense, solution } = await bothSolvers(9, false);
  expect(errorsOf(dense.field, solution.field).sigmasRms).toBeLessThan(0.2);
  expect(Math.abs(formalError(solution) / formalError(dense) - 1)).toBeLessThan(0.3);
  expect(Math.abs(errorsOf(solution.field, truth).sigmasRms - 1)).toBeLessThan(0.4);
  expect(Math.abs(solution.sigma0 - 1)).toBeLessThan(0.02);
});

test('they do so in a Moon that is rougher than the solution, whose omitted degrees they count as error', async () => {
  const { truth, dense, solution } = await bothSolvers(30, true);
  expect(errorsOf(dense.field, solution.field).sigmasRms).toBeLessThan(0.5);
  expect(errorsOf(solution.field, truth).sigmasRms).toBeLessThan(2.5);
});
