import { expect, test } from 'vitest';
import { slepianBasis } from '#dist/estimator/arc/bases.js';
import { Projection } from '#dist/estimator/arc/projection.js';
import { unweighed, Whitener, whiteningFilter } from '#dist/estimator/arc/weighting.js';
import { autocovariance, isWhite, reshape, spectrumSums } from '#dist/estimator/noise-spectrum.js';
import { Random } from '#dist/base/random.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { addScaled, dot, rowOf } from '#dist/linalg/matrix.js';

const COUNT = 200;
const MEMORY = 0.8;
const series = (value) => Float64Array.from({ length: COUNT }, (_, i) => value(i));
/** Of a first-order autoregression with a variance of 1 */
const covariance = series((lag) => MEMORY ** lag);
const whitener = new Whitener(
  series(() => 1),
  whiteningFilter(covariance),
  chooseAlgebra('wasm'),
);

test('the whitening of an autoregression is its innovation', () => {
  const row = whitener.filter.subarray(50 * COUNT, 51 * COUNT);
  const size = Math.sqrt(1 - MEMORY ** 2);
  row.forEach((value, i) =>
    expect(value).toBeCloseTo(i === 50 ? 1 / size : i === 49 ? -MEMORY / size : 0, 10),
  );
});

test('a whitened projection ignores dropped epochs, loses no signal, and gives coordinates of unit variance', () => {
  const missing = [1, 80, 81, 82];
  const projection = new Projection(whitener.whitenBasis(slepianBasis(COUNT, 6, 30)), missing, [], whitener);
  const wave = series((i) => (missing.includes(i) ? 1e3 : Math.sin(i / 15)));
  expect(Math.max(...projection.outOfBand(wave).map(Math.abs))).toBeLessThan(1e-6);
  expect(projection.unwhitened(projection.series(projection.coordinates(wave)))[79]).toBeCloseTo(wave[79], 6);
  for (const [j, k] of [
    [0, 0],
    [7, 7],
    [29, 29],
    [3, 20],
  ]) {
    const spread = series((i) =>
      dot(
        rowOf(projection.basis, j),
        series((l) => covariance[Math.abs(i - l)]),
      ),
    );
    expect(dot(spread, rowOf(projection.basis, k))).toBeCloseTo(Number(j === k), 8);
  }
  const sizes = projection.errorSizes(wave.with(120, wave[120] + 5));
  expect(sizes.indexOf(Math.max(...sizes.filter(Number.isFinite)))).toBe(120);
});

test("the estimated spectrum gives back an autoregression's covariance, and finds white noise white", () => {
  const random = new Random(1, 'spectrum');
  const sumsOver = (colour) =>
    Array.from({ length: 300 }, () => spectrumSums(10, colour(series(() => random.normal())), [])).reduce(
      (total, { observed, expected }) => {
        addScaled(total.observed, 1, observed);
        addScaled(total.expected, 1, expected);
        return total;
      },
    );
  expect(isWhite(sumsOver((white) => white))).toBe(true);
  const coloured = sumsOver((white) => unweighed(whitener, white));
  expect(isWhite(coloured)).toBe(false);
  const { shape, sigmaFactor } = reshape(undefined, coloured);
  expect(sigmaFactor).toBeCloseTo(1, 1);
  autocovariance(shape, 10).forEach((value, lag) =>
    expect(Math.abs(value - covariance[lag])).toBeLessThan(0.04),
  );
});
