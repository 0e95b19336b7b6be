import { expect, test } from 'vitest';
import { mapOf, valuesAt } from '#dist/library/index.js';
import { BODIES } from '#dist/physics/bodies/index.js';
import { QUANTITIES } from '#dist/physics/maps/quantities.js';
import { scaleDegrees } from '#dist/physics/field.js';
import { direction, dot, gradientsOf, pointMass } from '../support/shapes.js';

const [GM, RADIUS, SHARE, HEIGHT] = [4.9028e12, 1_738_000, 0.6, 30_000];
const field = { name: 'mass', gm: GM, radius: RADIUS, ...pointMass(70, SHARE, 40, 300) };
const mass = direction(40, 300).map((part) => part * SHARE * RADIUS);

/** Of GM / distance, less its degrees 0 and 1. */
function closedForms(latitude: number, longitude: number) {
  const r = RADIUS + HEIGHT;
  const axes = [
    direction(latitude + 90, longitude),
    direction(0, longitude + 90),
    direction(latitude, longitude),
  ];
  const [N, E, U] = [0, 1, 2];
  const p = axes.map((axis) => dot(axis, mass));
  const d = [-p[N], -p[E], r - p[U]];
  const l = Math.hypot(...d);
  const potential = GM * (1 / l - 1 / r - p[U] / r ** 2);
  const down = GM * (d[U] / l ** 3 - 1 / r ** 2 - (2 * p[U]) / r ** 3);
  function tensor(i: number, j: number) {
    const [same, ui, uj] = [i === j, i === U, j === U].map(Number);
    const dipole = (15 * p[U] * ui * uj - 3 * (p[i] * uj + p[j] * ui + p[U] * same)) / r ** 4;
    return 1e9 * GM * ((3 * d[i] * d[j]) / l ** 5 - same / l ** 3 - (3 * ui * uj - same) / r ** 3 - dipole);
  }
  const [trace, determinant] = [tensor(N, N) + tensor(E, E), tensor(N, N) * tensor(E, E) - tensor(N, E) ** 2];
  return {
    selenoid: (potential * r ** 2) / GM,
    disturbance: 1e5 * down,
    anomaly: 1e5 * (down - (2 * potential) / r),
    ...gradientsOf(tensor, [N, E, U]),
    'gradient-horizontal': trace / 2 + Math.sign(trace) * Math.sqrt(trace ** 2 / 4 - determinant),
  };
}

test.each(Object.keys(closedForms(0, 0)))(
  '%s of a point mass has its closed form, at a height and at the pole',
  (quantity) => {
    const places = [
      [35, -50],
      [-20, 100],
      [90, 15],
    ];
    for (const { latitude, longitude, value } of valuesAt(field, places, { quantity, height: '30km' }))
      expect(value / closedForms(latitude, longitude)[quantity]).toBeCloseTo(1, 8);
  },
);

test('every map holds the values at the centres of its cells, with an odd number of rows too', () => {
  const small = { ...field, ...pointMass(12, SHARE, 40, 300), errors: pointMass(12, 0.5, 10, 20) };
  const relief = { gravity: { ...field, gm: 1e9, ...pointMass(12, 0.5, -30, 10) } };
  for (const quantity of Object.keys(QUANTITIES)) {
    const options = { quantity, relief, frame: 'mean-earth' };
    const { width, values } = mapOf(small, { ...options, step: 20 });
    const places = Array.from(values, (_, i) => [80 - 20 * Math.floor(i / width), 20 * (i % width) - 170]);
    const gaps = valuesAt(small, places, options).map(({ value }, i) => Math.abs(value - values[i]));
    expect([quantity, Math.max(...gaps) / Math.max(...values)]).toEqual([quantity, expect.closeTo(0, 12)]);
  }
});

test('the formal error is the root of the squares that each coefficient gives alone', () => {
  const errors = pointMass(4, 0.1, 10, 20);
  const at = (model, quantity) => valuesAt(model, [[-33, 71]], { quantity })[0].value;
  let variance = 0;
  for (const key of ['c', 's'])
    errors[key].forEach((sigma, i) => {
      const alone = scaleDegrees(errors, 4, () => 0);
      alone[key][i] = sigma;
      variance += at({ ...field, ...alone }, 'anomaly') ** 2;
    });
  expect(at({ ...field, errors }, 'error') / Math.sqrt(variance)).toBeCloseTo(1, 12);
});

test('bands add up, a reference is subtracted, and the Earth loses its ellipsoid', () => {
  const at = (options, model = field) => valuesAt(model, [[35, -50]], options)[0].value;
  expect(at({ degree: 5 }) + at({ minDegree: 6 })).toBeCloseTo(at({}), 6);
  expect(at({ reference: { ...field, gm: 0.99 * GM } })).toBeCloseTo(0.01 * at({}), 6);
  expect(Math.abs(at({ quantity: 'geoid' }, BODIES.earth.defaultPrior()))).toBeLessThan(30);
});

test('what cannot be mapped is refused with the cause', () => {
  const refusals = [
    [{ quantity: 'bouguer' }, 'needs --topography'],
    [{ quantity: 'error' }, 'mass has no formal errors'],
    [{ minDegree: 80 }, 'mass ends at degree 70'],
    [{ minDegree: 9, degree: 8 }, 'is above --degree 8'],
    [{ step: 7 }, 'must go into 180'],
    [{ reference: BODIES.earth.defaultPrior() }, 'another body'],
  ];
  for (const [options, cause] of refusals) expect(() => mapOf(field, options)).toThrow(cause);
  expect(() => valuesAt(field, [[120, 30]])).toThrow('latitude from -90 to 90');
});
