// Closed loops on simulated data, for the unknowns beside the field.
import { expect, test } from 'vitest';
import {
  arcsOf,
  errorsOf,
  estimateFrom,
  FORCES,
  NO_NOISE,
  problemOf,
  simulateMission,
  WHITE_NOISE,
} from '../support/mission.js';

const degree = 6;
const LOVE = { k2: 0.0242, k3: 0.0089 };
const SUNLIT = { ...FORCES, forces: [...FORCES.forces, 'radiation'] };

test('without noise, Love numbers and a time bias that differ from the a-priori ones come back', async () => {
  const { truth, records } = simulateMission({
    days: 10,
    degree,
    sampling: 30,
    noise: NO_NOISE,
    forces: { ...FORCES, ...LOVE },
    timeBias: 0.03,
  });
  const problem = problemOf(truth, { degree, weights: 'fixed', estimate: ['k2', 'k3', 'time-bias'] });
  const { parameters } = (await estimateFrom(arcsOf(records), problem, 1)).solution;
  expect(parameters.k2.value).toBeCloseTo(LOVE.k2, 5);
  expect(parameters.k3.value).toBeCloseTo(LOVE.k3, 4);
  expect(parameters['time-bias'].value).toBeCloseTo(0.03, 6);
});

test('a given time bias, and a factor on the radiation for each arc, each explain what they should', async () => {
  // The penumbra is crossed in ten seconds, which a coarser sampling would not resolve.
  const { truth, records } = simulateMission({
    days: 0.125,
    degree,
    sampling: 2,
    noise: NO_NOISE,
    forces: { ...SUNLIT, reflectivity: 1.56 },
    timeBias: -0.5,
  });
  const arcs = arcsOf(records);
  const misfit = async (settings) => {
    const { outcomes } = await estimateFrom(
      arcs,
      problemOf(truth, {
        ...SUNLIT,
        degree,
        weights: 'fixed',
        sigmaRanging: 1e-8,
        timeBias: -0.5,
        ...settings,
      }),
      0,
    );
    return Math.hypot(...[...outcomes.values()].map(({ contribution }) => Math.sqrt(contribution.squares)));
  };
  const unscaled = await misfit({});
  expect(await misfit({ timeBias: 0 })).toBeGreaterThan(4 * unscaled);
  expect(await misfit({ forces: FORCES.forces })).toBeGreaterThan(4 * unscaled);

  expect(await misfit({ empirical: ['radiation'] })).toBeLessThan(unscaled / 30);
});

test('a factor for each spacecraft explains twins of unlike mass, where a common one cannot', async () => {
  const masses = [180, 250].map((mass) => [{ time: 0, mass }]);
  const { truth, records } = simulateMission({
    days: 0.125,
    degree,
    sampling: 2,
    noise: NO_NOISE,
    forces: { ...SUNLIT, masses },
  });
  const misfit = async (empirical) => {
    const settings = { ...SUNLIT, degree, weights: 'fixed', sigmaRanging: 1e-8, empirical };
    const { outcomes } = await estimateFrom(arcsOf(records), problemOf(truth, settings), 0);
    return Math.hypot(...[...outcomes.values()].map(({ contribution }) => Math.sqrt(contribution.squares)));
  };
  const common = await misfit(['radiation']);
  expect(await misfit(['radiation-each'])).toBeLessThan(common / 30);
  expect(await misfit(['radiation', 'radiation-each'])).toBeLessThan(common / 30);
});

test('under coloured noise the formal errors are honest only with whitening', async () => {
  const { truth, records } = simulateMission({
    days: 14,
    degree: 12,
    sampling: 30,
    noise: { ...WHITE_NOISE, position: 1 },
    noiseCorner: 0.01,
  });
  const { passes } = await estimateFrom(
    arcsOf(records),
    problemOf(truth, { degree: 12, sigmaPosition: 1, whiten: true }),
    2,
  );
  const [white, , whitened] = passes.map(({ field }) => errorsOf(field, truth).sigmasRms);
  expect(white).toBeGreaterThan(2);
  expect(Math.abs(whitened - 1)).toBeLessThan(0.3);
});

test('arcs of half a revolution, where the boundary-value problem is singular, are as good as their neighbours', async () => {
  const { truth, records } = simulateMission({ days: 7, degree, sampling: 12 });
  const formalErrors = [];
  for (const arcMinutes of [53, 56.8, 60]) {
    const { solution } = await estimateFrom(
      arcsOf(records, { arcMinutes }),
      problemOf(truth, { degree, weights: 'fixed' }),
      0,
    );
    expect(errorsOf(solution.field, truth).sigmasRms).toBeLessThan(2);
    formalErrors.push(Math.hypot(...solution.field.errors.c));
  }
  // Such arcs always break at the same two latitudes, which costs the lowest degrees a little.
  expect(formalErrors[1]).toBeLessThan(1.2 * Math.sqrt(formalErrors[0] * formalErrors[2]));
});

test('constant and once-per-rev accelerations take up most of a force that the model lacks', async () => {
  const { truth, records } = simulateMission({
    days: 0.25,
    degree,
    noise: NO_NOISE,
    forces: { ...FORCES, forces: [...FORCES.forces, 'sun'] },
  });
  const misfit = async (empirical) => {
    const { outcomes } = await estimateFrom(
      arcsOf(records),
      problemOf(truth, { degree, weights: 'fixed', sigmaRanging: 1e-8, sigmaEmpirical: 1e-6, empirical }),
      0,
    );
    return Math.hypot(...[...outcomes.values()].map(({ contribution }) => Math.sqrt(contribution.squares)));
  };
  const [none, constant, both] = [
    await misfit([]),
    await misfit(['constant']),
    await misfit(['constant', 'once-per-rev']),
  ];
  expect(constant).toBeLessThan(none);
  expect(both).toBeLessThan(none / 5);
});
