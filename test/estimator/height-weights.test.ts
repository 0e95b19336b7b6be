import { expect, test } from 'vitest';
import { rms } from '#dist/base/statistics.js';
import { arcEquations } from '#dist/estimator/arc/rows/equations.js';
import { omissionVariances } from '#dist/estimator/arc/omission.js';
import { fitArc } from '#dist/estimator/arc/fit.js';
import {
  unweighed,
  weigh,
  weighTransposed,
  Whitener,
  whiteningFilter,
} from '#dist/estimator/arc/weighting.js';
import { Random } from '#dist/base/random.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { matrix } from '#dist/linalg/matrix.js';
import { degreeTwoMoon, MOON } from '#dist/physics/bodies/moon.js';
import { contextFor, flyLowArc, recorded, roughened } from '../../bench/low-arc.js';

const COUNT = 720;
// Noise that is drawn with the foretold variances stands in for an omitted field, so the right answers are known.
const field = roughened(degreeTwoMoon(), 130, 1e-7);
const flown = flyLowArc(field, { height: 60_000, step: 5, count: COUNT, substeps: 1, periapsisAt: 0 });
const plain = recorded(flown, { step: 5, noise: { position: 10 } });
const contextWith = (weights) => contextFor(field, { degree: 6, weights, sigmaRanging: 1e-6 });
const omitted = omissionVariances(fitArc(plain, contextWith('vce'), false).orbits, MOON, 130, 'rate');
// At the arc's highest the instrument has twice the omitted field's sigma.
const sigmas = omitted.map((variance) => Math.sqrt(variance + 4 * omitted[COUNT - 1]));

function noisy(seed, change = (_i) => 0) {
  const random = new Random(seed, 'height');
  return { ...plain, rate: plain.rate.map((value, i) => value + sigmas[i] * random.normal() + change(i)) };
}

test('weights by height make the right-hand side as noisy as the matrix says, and the matrix stronger', () => {
  expect(sigmas[0] / sigmas[COUNT - 1]).toBeGreaterThan(20);
  const [height, equal] = ['height', 'vce'].map((weights) => {
    const context = contextWith(weights);
    const design = matrix(200, 45);
    const runs = Array.from({ length: 8 }, (_, seed) => {
      const { contribution } = arcEquations(context, { arc: noisy(seed), design });
      const diagonal = new Float64Array(45);
      design.data.forEach((value, at) => (diagonal[at % 45] += value * value));
      return { diagonal, sides: contribution.rightSide.map((value, j) => value / Math.sqrt(diagonal[j])) };
    });
    return { scatter: rms(runs.flatMap(({ sides }) => [...sides])), strength: rms(runs[0].diagonal) };
  });
  expect(height.scatter).toBeGreaterThan(0.7);
  expect(height.scatter).toBeLessThan(1.4);
  expect(height.strength / equal.strength).toBeGreaterThan(3);
});

test('with weights by height a spike costs its own row, and residuals keep their unit', () => {
  const arc = noisy(1, (i) => (i === 50 || i === 600 ? 30 * sigmas[i] : 0));
  const { quality } = arcEquations(contextWith('height'), { arc, probes: matrix(45, 1) });
  expect(quality.spikes.map(({ epoch }) => epoch)).toEqual([50, 600]);
  const standardised = quality.residuals
    .map((value, i) => value / sigmas[i])
    .filter((value) => !Number.isNaN(value));
  expect(Math.abs(rms(standardised) - 1)).toBeLessThan(0.1);
  // The variance component is the sigma of the mean weight.
  expect(Math.abs(quality.sigma * rms(sigmas.map((sigma) => 1 / sigma)) - 1)).toBeLessThan(0.25);
});

test('scaling and then whitening is the one matrix that does both', () => {
  const [count, algebra] = [12, chooseAlgebra('auto')];
  const scales = Float64Array.from({ length: count }, (_, i) => 1 + i);
  const whitening = whiteningFilter(scales.map((_, lag) => 0.8 ** lag));
  const product = whitening.map((value, at) => value * scales[at % count]);
  const staged = new Whitener(scales, whitening, algebra);
  const whole = new Whitener(
    scales.map(() => 1),
    product,
    algebra,
  );
  const series = scales.map(Math.sin);
  const rows = matrix(2, count, Float64Array.from([...series, ...scales]));
  const results = (one) => [
    ...weigh(one, series.slice()),
    ...weighTransposed(one, series.slice()),
    ...unweighed(one, series),
    ...one.impulse(3),
    ...one.impulseSquares(),
    ...one.pullBack(rows).data,
    ...one.whitenBasis(rows).data,
  ];
  expect(results(staged)).toEqual(results(whole).map((value) => expect.closeTo(value, 10)));
  const byRow = (i) => series.reduce((sum, value, j) => sum + product[i * count + j] * value, 0);
  expect([...weigh(staged, series.slice())]).toEqual(
    [...series.keys()].map((i) => expect.closeTo(byRow(i), 10)),
  );
});
