import { expect, test } from 'vitest';
import { polynomialBasis, slepianBasis } from '#dist/estimator/arc/bases.js';
import { Projection } from '#dist/estimator/arc/projection.js';
import { integrate, TransposedQuadrature } from '#dist/estimator/arc/quadrature.js';
import { dot, rowOf } from '#dist/linalg/matrix.js';

const series = (count, value) => Float64Array.from({ length: count }, (_, i) => value(i));

function departureFromOrthonormal(basis) {
  let worst = 0;
  for (let i = 0; i < basis.rows; i++) {
    for (let j = 0; j <= i; j++)
      worst = Math.max(worst, Math.abs(dot(rowOf(basis, i), rowOf(basis, j)) - Number(i === j)));
  }
  return worst;
}

test.each([
  [720, 35, 88],
  [1801, 220, 460],
  [12, 4, 12],
  [121, 60, 121],
])('Slepian sequences over %d epochs are orthonormal', (count, cycles, size) => {
  expect(departureFromOrthonormal(slepianBasis(count, cycles, size))).toBeLessThan(1e-9);
});

test('a wave within the band leaves nothing over, with or without gaps; one outside stays', () => {
  const wave = (cycles) => series(720, (i) => Math.cos((2 * Math.PI * cycles * i) / 720 + 1));
  for (const missing of [[], [1, 2, 300, 301, 302, 303, 304, 305, 306, 718]]) {
    const projection = new Projection(slepianBasis(720, 35, 88), missing);
    expect(departureFromOrthonormal(projection.basis)).toBeLessThan(1e-9);
    expect(projection.freedom).toBe(720 - 88 - missing.length);
    for (const cycles of [0, 0.5, 17, 32])
      expect(Math.max(...projection.outOfBand(wave(cycles)).map(Math.abs))).toBeLessThan(1e-5);
    expect(Math.max(...projection.outOfBand(wave(100)))).toBeGreaterThan(0.9);
  }
});

test('a basis with more vectors than observed epochs loses rank, not its meaning', () => {
  const projection = new Projection(polynomialBasis(12, 12), [3, 4]);
  expect(projection.freedom).toBe(0);
  expect(Math.max(...projection.outOfBand(series(12, Math.sin)).map(Math.abs))).toBeLessThan(1e-12);
});

test('the quadrature is exact to degree 9, and its transpose is its transpose', () => {
  const integral = integrate(
    series(25, (i) => (i / 10) ** 9),
    1,
    0.1,
    [3],
    new Float64Array(25),
  );
  integral.forEach((value, i) => expect(value).toBeCloseTo(3 + (i / 10) ** 10 / 10, 10));
  for (const count of [10, 12, 25]) {
    const values = series(2 * count, (i) => Math.sin(i * i));
    const weights = series(2 * count, (i) => Math.cos(i ** 3));
    const forward = dot(weights, integrate(values, 2, 5, [0, 0], new Float64Array(2 * count)));
    expect(
      dot(
        values,
        new TransposedQuadrature(count, 2, 5).apply(
          series(count, () => 1),
          weights,
        ),
      ),
    ).toBeCloseTo(forward, 10);
  }
});
