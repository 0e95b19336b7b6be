// The parts of the live weights, against closed forms.
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { signalCovariance } from '#dist/estimator/arc/signal-covariance.js';
import {
  SECTION,
  unweighed,
  weigh,
  weighTransposed,
  weightBlocks,
  whiteningFilter,
} from '#dist/estimator/arc/weighting.js';
import { dot, rowOf } from '#dist/linalg/matrix.js';

const [R, HEIGHT, GM, STEP, APART] = [1738e3, 50e3, 4.9e12, 60, 0.1];
const r = R + HEIGHT;
const speed = Math.sqrt(GM / r);
const orbitAt = (angle: number) => ({
  step: STEP,
  position: Float64Array.of(r * Math.cos(angle), r * Math.sin(angle), 0),
  velocity: Float64Array.of(-speed * Math.sin(angle), speed * Math.cos(angle), 0),
});

test.each([
  [3, 'estimated'],
  [2, 'near'],
])(
  'with the solution ending at degree %i, degree 3 is %s, and has the covariance of its Legendre polynomial',
  (degree, part) => {
    const field = { gm: GM, radius: R, degree, sigma: (n) => (n === 3 ? 1e-5 : 0) };
    const found = signalCovariance(field, [orbitAt(0), orbitAt(APART)], 0, 'rate', 8);
    const potential = (angle) =>
      (GM / (R * speed)) ** 2 * 7e-10 * (R / r) ** 8 * (2.5 * Math.cos(angle) ** 3 - 1.5 * Math.cos(angle));
    const ratios = found[part].map((value, lag) => {
      const angle = (lag * STEP * speed) / r;
      return value / (2 * potential(angle) - potential(angle + APART) - potential(angle - APART));
    });
    expect([...ratios]).toEqual(Array(8).fill(expect.closeTo(1, 2)));
    expect(found[part === 'near' ? 'estimated' : 'near']).toEqual(new Float64Array(8));
  },
);

test('a filter that changes along the arc has its transpose, its inverse and its blocks', () => {
  const [count, width, random] = [3 * SECTION + 5, 20, new Random(1, 'filter')];
  const filterFor = (decay) =>
    whiteningFilter(Float64Array.from({ length: width }, (_, lag) => decay ** lag / (1 + lag)));
  const weighting = {
    weights: Float64Array.from({ length: count }, () => random.uniform(1, 2)),
    filter: filterFor(0.5),
    sections: Float64Array.from(
      [0.5, 0.6, 0.7, 0.9].flatMap((decay) => [...filterFor(decay).subarray(-width)]),
    ),
  };
  const [x, y] = [0, 1].map(() => weighting.weights.map(() => random.normal()));
  const white = weigh(weighting, x.slice());
  const closeTo = (series) => Array.from(series, (value) => expect.closeTo(value, 10));
  expect(white.at(-1)).not.toBeCloseTo(weigh({ ...weighting, sections: undefined }, x.slice()).at(-1), 2);
  expect(dot(white, y)).toBeCloseTo(dot(x, weighTransposed(weighting, y.slice())), 10);
  expect([...unweighed(weighting, white)]).toEqual(closeTo(x));
  const byBlocks = weightBlocks(weighting, 1).flatMap(({ column, values }) =>
    Array.from({ length: values.rows }, (_, i) => dot(rowOf(values, i), x.subarray(column))),
  );
  expect(byBlocks).toEqual(closeTo(white));
});
