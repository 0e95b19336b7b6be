// Closed loops on simulated data. The reference run and the dense form guard against a mistake that simulator
// and estimator share.
import { expect, test } from 'vitest';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import {
  arcsOf,
  errorsOf,
  estimateFrom,
  NO_NOISE,
  problemOf,
  simulateMission,
  WHITE_NOISE,
} from '../support/mission.js';

const degree = 16;
const RANGING_KINDS = ['range', 'rate', 'acceleration'];

const noisy = simulateMission({ days: 14, degree, sampling: 30 });
const noisyArcs = arcsOf(noisy.records);
/** Tracks that still cover the Moon, for a third of the work. */
const everyThird = (arcs) => arcs.filter((_, i) => i % 3 === 0);

test('noise-free records give back the true field to 1e-13', async () => {
  const { truth, records } = simulateMission({ days: 14, degree: 8, sampling: 15, noise: NO_NOISE });
  const arcs = everyThird(arcsOf(records));
  for (const observable of RANGING_KINDS) {
    const { solution } = await estimateFrom(
      arcs,
      problemOf(truth, { degree: 8, observable, weights: 'fixed', sigmaRanging: WHITE_NOISE[observable] }),
      0,
    );
    expect(errorsOf(solution.field, truth).largest).toBeLessThan(1e-13);
  }
});

test.each(RANGING_KINDS)(
  'from GM and degree 2 alone, the errors of the %s match the formal ones',
  async (observable) => {
    // The range needs a sampling of 15 s or finer.
    const arcs =
      observable === 'range'
        ? arcsOf(simulateMission({ days: 14, degree, sampling: 15 }).records)
        : noisyArcs;
    const { solution, converged } = await estimateFrom(
      arcs,
      problemOf(degreeTwoMoon(), { degree, observable }),
    );
    expect({ converged, constrained: solution.constrained }).toEqual({ converged: true, constrained: false });
    expect(Math.abs(errorsOf(solution.field, noisy.truth).sigmasRms - 1)).toBeLessThan(0.15);
    expect(Math.abs(solution.sigma0 - 1)).toBeLessThan(0.02);
  },
);

test('arcs with an error that only their variance component sees lose their weight', async () => {
  const sound = everyThird(noisyArcs);
  const spoiled = new Set(sound.filter((_, i) => i % 40 === 7).map(({ time }) => time));
  const arcs = sound.map((arc) =>
    spoiled.has(arc.time)
      ? { ...arc, rate: arc.rate.map((value, i) => value + 5e-5 * Math.sin(i / 4)) }
      : arc,
  );
  const { passes, solution, outcomes, converged } = await estimateFrom(
    arcs,
    problemOf(noisy.truth, { degree }),
  );
  expect(converged).toBe(true);
  for (const [time, { quality }] of outcomes) expect(quality.weightSigma > 1e-5).toBe(spoiled.has(time));
  expect(passes[0].sigma0).toBeGreaterThan(3);
  expect(Math.abs(errorsOf(solution.field, noisy.truth).sigmasRms - 1)).toBeLessThan(0.15);
});
