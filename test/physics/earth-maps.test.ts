import { expect, test } from 'vitest';
import { mapOf, readGravityModel, spectrumOf, valuesAt } from '#dist/library/index.js';
import { GRS80, toGeocentric, toGeodetic } from '#dist/physics/bodies/ellipsoid.js';
import { rescale, scaleDegrees, zeroCoefficients } from '#dist/physics/field.js';
import { QUANTITIES } from '#dist/physics/maps/quantities.js';
import { reliefOfRaster, reliefOfShape } from '#dist/physics/relief/relief.js';
import { earthWith, ellipsoidRadius, normalGravityAt, onEllipsoid } from '../support/earth.js';
import { cellsOf, direction, dot, gradientsOf, pointMass } from '../support/shapes.js';
import { shared, sharedTest } from '../support/shared.js';

const [GM, RADIUS, MASS, SHARE] = [3.986_004_415e14, 6_378_136.3, 1e-5, 0.7];
const ROUND = Math.PI / 180;
const buried = pointMass(90, SHARE, 48, 300);
const field = earthWith(scaleDegrees(buried, 90, () => MASS));
const PLACES = [
  [44.5, -55],
  [-30, 100],
  [90, 15],
  [0, 200],
];

/** Of the buried mass less its degrees 0 and 1. Derivatives are differences along the radius, and square to it. */
function closedForms(latitude: number, longitude: number, height: number) {
  const mass = direction(48, 300).map((part) => part * SHARE * RADIUS);
  const place = onEllipsoid(latitude, longitude, height);
  const r = Math.hypot(...place);
  const central = Math.atan2(place[2], Math.hypot(place[0], place[1])) / ROUND;
  const [N, E, U] = [
    direction(central + 90, longitude),
    direction(0, longitude + 90),
    direction(central, longitude),
  ];
  const STEP = 1000;
  function potential(...moves: [number[], number][]) {
    const at = place.map((part, k) =>
      moves.reduce((sum, [axis, steps]) => sum + steps * STEP * axis[k], part),
    );
    const distance = Math.hypot(...at);
    return (
      MASS *
      GM *
      (1 / Math.hypot(...at.map((part, k) => part - mass[k])) - 1 / distance - dot(at, mass) / distance ** 3)
    );
  }
  const across = (a: number[], b: number[], side: number) =>
    potential([a, side], [b, 1]) - potential([a, side], [b, -1]);
  const tensor = (a: number[], b: number[]) => (1e9 * (across(a, b, 1) - across(a, b, -1))) / (2 * STEP) ** 2;
  const down = (potential([U, -1]) - potential([U, 1])) / (2 * STEP);
  return {
    geoid: potential() / normalGravityAt(latitude, height),
    disturbance: 1e5 * down,
    anomaly: 1e5 * (down - (2 * potential()) / r),
    ...gradientsOf(tensor, [N, E, U]),
  };
}

test.each(Object.keys(closedForms(0, 0, 0)))(
  "the Earth's %s has its closed form on the ellipsoid and above it, whatever the model's GM and radius",
  (quantity) => {
    for (const model of [field, rescale(field, { gm: 3.99e14, radius: 6_371_000 })])
      // A height that is given counts from the model's own radius.
      for (const [height, above] of [
        [undefined, 0],
        [RADIUS - model.radius, 0],
        [RADIUS - model.radius + 9000, 9000],
      ])
        for (const { latitude, longitude, value } of valuesAt(model, PLACES, { quantity, height }))
          expect(value / closedForms(latitude, longitude, above)[quantity]).toBeCloseTo(1, 4);
  },
);

test("every map of the Earth holds the values at its cells' geodetic centres", () => {
  const small = { ...earthWith(scaleDegrees(buried, 12, () => MASS)), errors: pointMass(12, 0.5, 10, 20) };
  const relief = { gravity: { ...small, gm: 1e6, ...pointMass(12, 0.5, -30, 10) } };
  for (const quantity of Object.keys(QUANTITIES)) {
    const options = { quantity, relief, height: 2000 };
    const { width, values } = mapOf(small, { ...options, step: 20 });
    const places = Array.from(values, (_, i) => [80 - 20 * Math.floor(i / width), 20 * (i % width) - 170]);
    const gaps = valuesAt(small, places, options).map(({ value }, i) => Math.abs(value - values[i]));
    expect([quantity, Math.max(...gaps) / Math.max(...values)]).toEqual([quantity, expect.closeTo(0, 11)]);
  }
});

test('errors and differences lie on the ellipsoid too', () => {
  const errors = zeroCoefficients(90);
  errors.s[4000] = 1e-9;
  const shifted = { ...field, s: field.s.map((value, i) => value + errors.s[i]) };
  const at = (model, options) => Math.abs(valuesAt(model, [[21, 33]], options)[0].value);
  for (const [quantity, error] of [
    ['anomaly', 'error'],
    ['geoid', 'selenoid-error'],
  ]) {
    const alone = at(earthWith(errors), { quantity, minDegree: 9 });
    expect(at({ ...field, errors }, { quantity: error }) / alone).toBeCloseTo(1, 8);
    expect(at(shifted, { quantity, reference: field }) / alone).toBeCloseTo(1, 8);
  }
});

sharedTest('EGM96 at the Kuril trench has the geoid of its makers', async () => {
  const model = await readGravityModel(shared('data/earth/EGM96.cof'));
  const at = (quantity: string) => valuesAt(model, [[44.5, 149.5]], { quantity })[0].value;
  expect([at('geoid'), at('anomaly')]).toEqual([expect.closeTo(6.7, 2), expect.closeTo(-143.3, 1)]);
});

test('geodetic coordinates come back from geocentric ones', () => {
  for (const latitude of [-90, -44.5, 0, 70])
    for (const height of [0, 500e3]) {
      const central = toGeocentric(GRS80, latitude, height);
      expect(central.radius).toBeCloseTo(Math.hypot(...onEllipsoid(latitude, 0, height)), 5);
      expect(toGeodetic(GRS80, central.latitude, central.radius)).toEqual({
        latitude: expect.closeTo(latitude, 6),
        height: expect.closeTo(height, 2),
      });
    }
});

const DEGREE = 60;
const imageOf = (valueAt: (latitude: number, longitude: number) => number) => ({
  width: 360,
  height: 180,
  west: 0,
  values: cellsOf(180, valueAt),
});
const corrections = (relief, places = PLACES, quantity = ['disturbance', 'bouguer']) => {
  const [free, bouguer] = quantity.map((one) =>
    valuesAt(field, places, { quantity: one, relief, degree: DEGREE }),
  );
  return free.map(({ value }, i) => value - bouguer[i].value);
};

test('a shape without relief makes no Bouguer correction, be it a ball, the ellipsoid or a level image', () => {
  const ball = zeroCoefficients(DEGREE);
  ball.c[0] = 6_371_000;
  for (const relief of [
    reliefOfShape('ball', ball, DEGREE),
    reliefOfRaster(
      'ellipsoid',
      imageOf((latitude) => ellipsoidRadius(latitude) - 6_371_000),
      6_371_000,
      DEGREE,
    ),
    reliefOfRaster(
      'sea',
      imageOf(() => -2400),
      6_378_137,
      DEGREE,
    ),
  ])
    for (const quantities of [
      undefined,
      ['gradient', 'bouguer-gradient'],
      ['gradient-horizontal', 'bouguer-horizontal'],
    ])
      expect(corrections(relief, PLACES, quantities)).toEqual(PLACES.map(() => expect.closeTo(0, 6)));
});

test('a hill pulls as its mass on the ellipsoid does, given as heights or as a true shape', () => {
  const top = onEllipsoid(50, 20, 0);
  const heightAt = (place: number[]) =>
    20 * Math.exp(-((Math.hypot(...place.map((part, k) => part - top[k])) / 600e3) ** 2));
  const onRadius = (latitude: number, longitude: number) =>
    direction(latitude, longitude).map((part) => part * ellipsoidRadius(latitude));
  // The hill as point masses, by the addition theorem
  const summed = zeroCoefficients(DEGREE);
  for (let latitude = 30.5; latitude < 70; latitude++)
    for (let longitude = -14.5; longitude < 55; longitude++) {
      const r = ellipsoidRadius(latitude);
      const volume = heightAt(onRadius(latitude, longitude)) * (r * ROUND) ** 2 * Math.cos(latitude * ROUND);
      const { c, s } = pointMass(DEGREE, r / RADIUS, latitude, longitude);
      c.forEach((_, i) => {
        summed.c[i] += (6.6743e-11 * 2550 * volume * c[i]) / GM;
        summed.s[i] += (6.6743e-11 * 2550 * volume * s[i]) / GM;
      });
    }
  const flanks = [
    [47, 20],
    [50, 20],
    [53, 22],
  ];
  const pulls = valuesAt(earthWith(summed), flanks, { quantity: 'disturbance' }).map(({ value }) => value);
  const heights = imageOf((latitude, longitude) => heightAt(onEllipsoid(latitude, longitude, 0)));
  const radii = imageOf(
    (latitude, longitude) => ellipsoidRadius(latitude) + heightAt(onRadius(latitude, longitude)) - 6_371_000,
  );
  for (const relief of [
    reliefOfRaster('heights', heights, 6_378_137, DEGREE),
    reliefOfRaster('radii', radii, 6_371_000, DEGREE),
  ]) {
    expect(corrections(relief, flanks).map((value, i) => value / pulls[i])).toEqual(
      flanks.map(() => expect.closeTo(1, 3)),
    );
    // Degree 2 follows the hill only once the flattening is out of both.
    const [second] = spectrumOf(earthWith(summed), { relief }).degrees;
    expect([second.correlation, second.density / 2550]).toEqual([expect.closeTo(1, 4), expect.closeTo(1, 2)]);
  }
});
