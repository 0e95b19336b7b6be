// A short form of bench/trust.js, and each fault with the doubt that must name it.
import { expect, test } from 'vitest';
import { isWrongInSilence, outcomeOf, planOf } from '../../bench/spoilt-runs.js';

const SOLVERS = [{ solver: 'dense' }, { solver: 'iterative', streamingDegree: 4 }];
const plan = ({ flight = {}, run = {}, ...more }) => ({
  seed: 1,
  flight: { days: 2, degree: 8, sampling: 30, forces: [], noisePosition: 1, ...flight },
  run: { degree: 8, forces: [], ...run },
  ...more,
});
const TIDES = { forces: ['earth', 'tides'] };

test.for([1, 2, 3, 4, 5, 6])('the spoilt run of seed %i is not wrong in silence', async (seed) => {
  expect(isWrongInSilence(await outcomeOf(planOf(seed, false)))).toBe(false);
});

test.for([1, 2, 3])('the sound run of seed %i has no doubt, and honest errors', async (seed) => {
  const { error, formal, doubts } = await outcomeOf(planOf(seed, true));
  expect(doubts).toEqual([]);
  expect(error / formal).toBeLessThan(3);
});

const FAULTS = [
  ['parameter', /^GM is held .* lower it by (2\.[5-9]|3\.?[0-4]?)e\+8/, { gmError: 6e-5 }],
  [
    'parameter',
    /^k2 is held at 0.0213, .* raise it by 0\.0(1[6-9]|2[0-4]?),/,
    { flight: { ...TIDES, days: 14, k2: 0.0413 }, run: TIDES },
  ],
  ['parameter', /^The time bias .* raise it by 0\.[6-9]\d?,/, { flight: { timeBias: 0.7 } }],
  ['residuals', /times the noise .* --degree above 5/, { run: { degree: 5 } }],
  ['positions', /times as far from the fitted orbits/, { offset: 1000, run: { passes: 3 } }],
] as const;

test.for(
  FAULTS.flatMap((fault) => SOLVERS.map((solver) => [fault[0], solver.solver, fault, solver] as const)),
)(
  'a doubt of kind %s gives its evidence with the %s solver',
  async ([, , [kind, evidence, fault], solver]) => {
    const { doubts } = await outcomeOf(plan(fault), solver);
    expect(doubts).toContainEqual({ kind, text: expect.stringMatching(evidence) });
  },
);

test.for([
  [
    "a small sigma0 leaves the share of Kaula's rule as it is",
    {
      flight: { days: 1, degree: 24, noisePosition: 0.01 },
      run: { degree: 24, weights: 'fixed', sigmaRanging: 1e-4 },
    },
  ],
  ['the dense errors allow for omitted degrees', { flight: { days: 14, degree: 16 }, run: { degree: 10 } }],
] as const)('%s', async ([, fault]) => {
  const { error, formal } = await outcomeOf(plan(fault));
  expect(Math.abs(Math.log(error / formal))).toBeLessThan(Math.log(3));
});

test.for(SOLVERS)('held-out arcs are predicted as the errors promise: $solver', async (solver) => {
  // Few tracks for the degree, so that the field's error is most of the promise
  const { holdOut, doubts } = await outcomeOf(plan({ flight: { degree: 20 }, run: { degree: 20 } }), {
    ...solver,
    holdOut: 5,
  });
  expect(holdOut.arcs).toBe(9);
  expect(Math.abs(Math.log(holdOut.ratio))).toBeLessThan(Math.log(1.5));
  expect(doubts).toEqual([]);
});
