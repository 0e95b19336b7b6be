import { expect, test } from 'vitest';
import { Coverage, COVERED } from '../../../src/dashboard/client/map/coverage.js';
import { equalAreaImage, fromEqualArea, toEqualArea } from '../../../src/dashboard/client/map/equal-area.js';
import { recipeOf } from '../../../src/dashboard/client/map/recipes.js';
import { densify, splitAtAntimeridian } from '../../../src/dashboard/track.js';
import { DEGREE } from '../../../src/physics/constants.js';
import { degreeTwoField } from '../../../src/physics/field.js';
import { seriesAt } from '../../../src/physics/functionals.js';
import { rowLatitude } from '../../../src/physics/grid.js';

test('a path is cut at ±180°, in both directions', () => {
  expect(
    splitAtAntimeridian([
      [170, 0],
      [-170, 10],
      [170, 20],
    ]),
  ).toEqual([
    [
      [170, 0],
      [180, 5],
    ],
    [
      [-180, 5],
      [-170, 10],
      [-180, 15],
    ],
    [
      [180, 15],
      [170, 20],
    ],
  ]);
});

test('a path goes over the pole, not round it', () => {
  const latitudes = densify(
    [
      [0, 88],
      [180, 88],
    ],
    1,
  ).map(([, latitude]) => latitude);
  expect(Math.max(...latitudes)).toBeCloseTo(90);
});

test.each([0, 60, 89.5])(
  'an orbit inclined by %d° covers a belt as wide as the resolution',
  (inclination) => {
    const shape = { width: 1024, height: 512 };
    const degree = 30;
    const places = Array.from({ length: 121 }, (_, i) => {
      const [sin, cos] = [Math.sin(3 * i * DEGREE), Math.cos(3 * i * DEGREE)];
      const tilt = inclination * DEGREE;
      return [Math.atan2(sin * Math.cos(tilt), cos) / DEGREE, Math.asin(sin * Math.sin(tilt)) / DEGREE];
    });
    const coverage = new Coverage(shape, degree);
    coverage.add(Float32Array.from(places.flatMap((place) => [...place, ...place])), 100);
    expect(coverage.at(99).some(Boolean)).toBe(false);

    const cellShare = Math.PI / 2 / coverage.cells.length;
    const covered = coverage.cells.reduce(
      (sum, cell, i) =>
        sum +
        (cell / COVERED) * cellShare * Math.cos(rowLatitude(shape, Math.floor(i / shape.width)) * DEGREE),
      0,
    );
    // A belt of half-width w holds sin w of a sphere. Along the equator its edges snap to whole rows.
    expect(Math.abs(covered / Math.sin((90 / degree) * DEGREE) - 1)).toBeLessThan(0.06);
  },
);

test('the equal-area map gives a cap its share of the sphere, and places come back from it', () => {
  const width = 720;
  const flat = new Uint8ClampedArray(2 * width * width);
  // Red north of 30° N and east of 90° E: a quarter of a quarter of the sphere
  for (let row = 0; row < 120; row++) flat.fill(255, 4 * (row * width + 540), 4 * (row + 1) * width);
  const pixels = equalAreaImage(flat, width);
  let [red, all] = [0, 0];
  for (let i = 0; i < pixels.length; i += 4) {
    red += (pixels[i] / 255) * pixels[i + 3];
    all += pixels[i + 3];
  }
  expect(red / all).toBeCloseTo(1 / 16, 3);
  expect(all / 255 / (pixels.length / 4)).toBeCloseTo(Math.PI / 4, 3);
  for (const place of [
    [-170, 85],
    [20, -40],
    [0, 0],
  ])
    expect(fromEqualArea(toEqualArea(place))).toEqual(place.map((angle) => expect.closeTo(angle, 4)));
});

test('the gradient layer is the second radial derivative, in eötvös', () => {
  const [gm, radius, c20] = [4.9e12, 1.738e6, -9e-5];
  const solution = { field: degreeTwoField({ gm, radius }, c20, 0) };
  const { series } = recipeOf('gradient', solution, {}, { minDegree: 2, maxDegree: 2 });
  const potential = (r: number) => (gm / r) * (radius / r) ** 2 * Math.sqrt(5) * c20;
  const second = (potential(radius + 1000) - 2 * potential(radius) + potential(radius - 1000)) / 1e6;
  expect(seriesAt(series, 90, 0) / (1e9 * second)).toBeCloseTo(1, 5);
});
