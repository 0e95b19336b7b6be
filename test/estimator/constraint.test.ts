import { expect, test } from 'vitest';
import { checkKaulaFrom, kaulaWeight } from '#dist/estimator/constraint.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { degreeRms } from '#dist/physics/spectrum.js';
import { solutionGfc } from '#dist/store/result-files.js';
import { arcsOf, estimateFrom, problemOf, simulateMission } from '../support/mission.js';

test("Kaula's weight follows the body's rule from the given degree on", () => {
  expect(kaulaWeight({}, 10) * (2.5e-4 / 100) ** 2).toBeCloseTo(1, 12);
  expect(kaulaWeight({ body: 'earth', kaulaFrom: 10 }, 10) * (1e-5 / 100) ** 2).toBeCloseTo(1, 12);
  expect(kaulaWeight({ kaulaFrom: 10 }, 9)).toBe(0);
});

test('a start of the rule that could hold nothing is refused', () => {
  expect(() => checkKaulaFrom({ kaula: 'off', kaulaFrom: 5 }, 8)).toThrow(/--kaula is off/);
  expect(() => checkKaulaFrom({ kaula: 'on', kaulaFrom: 9 }, 8)).toThrow(/ends at degree 8/);
});

test('below --kaula-from the data alone hold the solution, and its head says so', async () => {
  const arcs = arcsOf(
    simulateMission({ days: 0.2, degree: 6, noise: { position: 100, range: 0, rate: 0.1, acceleration: 0 } })
      .records,
  );
  const settings = { degree: 6, kaula: 'on', weights: 'fixed', sigmaRanging: 0.1, sigmaPosition: 100 };
  const solve = async (kaulaFrom) =>
    (await estimateFrom(arcs, problemOf(degreeTwoMoon(), { ...settings, kaulaFrom }), 0)).solution;
  const shares = ({ field }) => degreeRms(field.errors).map((error, n) => error / (2.5e-4 / n ** 2));
  const [whole, partly] = [await solve(undefined), await solve(5)];
  expect(Math.max(...shares(whole).slice(2))).toBeLessThan(1);
  expect(shares(partly)[4]).toBeGreaterThan(2);
  expect(Math.max(...shares(partly).slice(5))).toBeLessThan(1);
  expect(solutionGfc(partly, { 'option_kaula-from': '5' })).toMatch(/^constraint .*from degree 5/m);
  expect(solutionGfc(whole, { 'option_kaula-from': 'default' })).toMatch(/^constraint .*to the prior$/m);
});
