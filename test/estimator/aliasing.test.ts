import { expect, test } from 'vitest';
import { crossingsOf } from '#dist/estimator/arc/operator/outline.js';
import { sumOfSquares } from '#dist/base/statistics.js';
import { aliasParts, tracksOf } from '#dist/estimator/system/matrix-free/aliasing.js';
import { MARGIN } from '#dist/estimator/arc/operator/operator.js';
import { Unknowns } from '#dist/estimator/unknowns.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { matrix, rowOf } from '#dist/linalg/matrix.js';

const BODY = { kaula: 2.5e-4, radius: 1 };
const [DEGREE, TRACKS, DISTANCE, LATITUDES] = [24, 25, 1.15, 48];
const unknowns = new Unknowns(DEGREE, []);

const latitudeOf = (k: number) => Math.PI * ((k + 0.5) / LATITUDES - 0.5);

function arcAlong(longitude: number) {
  const points = Array.from({ length: LATITUDES }, (_, k) => {
    const fromAxis = DISTANCE * Math.cos(latitudeOf(k));
    return [
      fromAxis * Math.cos(longitude),
      fromAxis * Math.sin(longitude),
      DISTANCE * Math.sin(latitudeOf(k)),
    ];
  });
  return { count: LATITUDES - 2 * MARGIN, points: Float64Array.from(points.flat()) };
}

/** Fully normalised. */
function legendre(n: number, m: number, latitude: number) {
  let [below, value] = [0, m === 0 ? 1 : Math.SQRT2];
  for (let k = 1; k <= m; k++) value *= Math.sqrt((2 * k + 1) / (2 * k)) * Math.cos(latitude);
  const factor = (k: number) => Math.sqrt((4 * k * k - 1) / (k * k - m * m));
  for (let k = m + 1; k <= n; k++)
    [below, value] = [value, factor(k) * (Math.sin(latitude) * value - (below && below / factor(k - 1)))];
  return value;
}

/** Of the potential on the tracks, all but free of noise, with Kaula's rule: the diagonal of the whole inverse. */
function exactVariances() {
  const { size, coefficients } = unknowns;
  const algebra = chooseAlgebra('auto');
  const sigmas = coefficients.map(({ n }) => BODY.kaula / n ** 2);
  const rows = matrix(TRACKS * LATITUDES, size);
  for (let k = 0; k < rows.rows; k++) {
    const [longitude, latitude] = [(2 * Math.PI * k) / TRACKS, latitudeOf(Math.floor(k / TRACKS))];
    const wave = ({ m, kind }) => (kind === 's' ? Math.sin : Math.cos)(m * longitude);
    rowOf(rows, k).set(
      coefficients.map(
        (one, i) => sigmas[i] * DISTANCE ** -one.n * legendre(one.n, one.m, latitude) * wave(one),
      ),
    );
  }
  const [normals, inverse] = [matrix(size, size), matrix(size, size)];
  for (let i = 0; i < size; i++) normals.data[i * (size + 1)] = inverse.data[i * (size + 1)] = 1;
  algebra.addGram(1e17, rows, normals);
  expect(algebra.cholesky(normals)).toBeUndefined();
  algebra.solveTriangular(normals, inverse, false);
  return sigmas.map((sigma, i) => sigma ** 2 * sumOfSquares(rowOf(inverse, i)));
}

const outlined = (longitude) => ({ outline: { crossings: crossingsOf(arcAlong(longitude)) } });

test('the spacing of the tracks is found where they cover a part of the equator, and where they lie in pairs', () => {
  const wedge = Array.from({ length: 40 }, (_, k) => (k * Math.PI) / 180);
  expect(tracksOf(wedge.map(outlined))).toEqual({ count: 360, distance: expect.closeTo(DISTANCE, 2) });
  expect(tracksOf(wedge.flatMap((one) => [one, one + 1e-4]).map(outlined)).count).toBe(720);
  expect(tracksOf(wedge.slice(0, 3).map(outlined))).toBeUndefined();
});

test('nothing is aliased with more than two tracks for each degree', () => {
  expect(new Set(aliasParts(unknowns, { count: 2 * DEGREE + 1, distance: DISTANCE }, BODY))).toEqual(
    new Set([1]),
  );
});

test.each([
  [7, 12],
  [13, 18],
  [19, 24],
])('the aliasing of degrees %i to %i is that of the whole inverse, within 15 %', (from, to) => {
  const inBand = (variances) =>
    Math.sqrt(
      unknowns.coefficients.reduce((sum, { n }, i) => sum + (n >= from && n <= to ? variances[i] : 0), 0),
    );
  const parts = aliasParts(unknowns, { count: TRACKS, distance: DISTANCE }, BODY);
  const closed = unknowns.coefficients.map(({ n }, i) => (1 - parts[i]) * (BODY.kaula / n ** 2) ** 2);
  const ratio = inBand(closed) / inBand(exactVariances());
  expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
});
