import { expect, test } from 'vitest';
import { rms } from '#dist/base/statistics.js';
import { rangingSlope } from '#dist/estimator/arc/observations.js';
import { fitArc, systemOf } from '#dist/estimator/arc/fit.js';
import { rangingResiduals } from '#dist/estimator/arc/compression.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { contextFor, flyLowArc, recorded, roughened } from '../../bench/low-arc.js';

const NOISE = { position: 10, range: 1e-6, rate: 3e-8, acceleration: 3e-9 };
// At 20 s this field has three samples to its shortest wave, as degree 420 has at 5 s.
const field = roughened(degreeTwoMoon(), 100);
const flown = flyLowArc(field, { height: 15_000, step: 1, count: 2400, substeps: 1, periapsisAt: 0.1 });

function fitted({ step, observable = 'rate', timeBias = 0, noise = NOISE, prior = field, degree = 30 }) {
  const context = contextFor(prior, { degree, observable, timeBias, sigmaRanging: noise[observable] });
  const evaluations = { 3: 0, 9: 0 };
  const evaluate = context.forces.evaluate.bind(context.forces);
  context.forces.evaluate = (position, out, ...rest) => (
    evaluations[out.length]++,
    evaluate(position, out, ...rest)
  );
  const arc = recorded(flown, { step, noise, timeBias });
  const exact = recorded(flown, { step, timeBias });
  const fit = fitArc(arc, context, true);
  const drawn = rms(arc[observable].map((value, i) => value - exact[observable][i]));
  return {
    fit,
    exact,
    evaluations,
    share: rangingResiduals(systemOf(fit, noise[observable])).residualRms / drawn,
  };
}

test.each([
  { step: 10, observable: 'rate', timeBias: 0 },
  { step: 20, observable: 'rate', timeBias: 0 },
  { step: 20, observable: 'rate', timeBias: 1 },
  { step: 60, observable: 'rate', timeBias: 0 },
  { step: 30, observable: 'range', timeBias: 0 },
  { step: 20, observable: 'acceleration', timeBias: 0 },
])('a low arc of the $observable at $step s, $timeBias s late, fits its field to the noise', (choice) => {
  const { fit, share } = fitted(choice);
  expect(share).toBeLessThan(1.1);
  expect(fit.screening.spikes).toEqual([]);
});

test("the rate's derivative by the time bias is the acceleration, though the records are too sparse to show it", () => {
  const { fit, exact } = fitted({ step: 30 });
  const miss = rangingSlope(fit).map((value, i) => value - exact.acceleration[i]);
  expect(rms(miss)).toBeLessThan(1e-4 * rms(exact.acceleration));
});

test('the forces are taken once an epoch where that does: for dense records, or in a poor field', () => {
  expect(fitted({ step: 5, noise: { ...NOISE, rate: 1e-6 } }).evaluations).toEqual({ 3: 0, 9: 2 * 480 });
  const poor = roughened(degreeTwoMoon(), 60);
  expect(fitted({ step: 10, prior: poor }).evaluations).toEqual({ 3: 0, 9: 2 * 240 });
});

test('a fine grid takes the tensor only in its margins', () => {
  expect(fitted({ step: 10 }).evaluations).toEqual({ 3: 2 * (2 * 239 + 1), 9: 2 * (240 + 10) });
});
