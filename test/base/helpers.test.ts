import { expect, test } from 'vitest';
import { InputError, isInputError } from '#dist/base/input-error.js';
import { integrationWeights, lagrangeWeights } from '#dist/base/lagrange.js';
import { pack, unpack } from '#dist/base/packing.js';
import { Random } from '#dist/base/random.js';
import { median, rms } from '#dist/base/statistics.js';

test('polynomial weights interpolate and integrate x⁷ exactly', () => {
  const nodes = [-3, -2, -1, 0, 1, 2, 3, 4];
  const apply = (weights: Float64Array) => nodes.reduce((sum, x, j) => sum + weights[j] * x ** 7, 0);
  expect(apply(lagrangeWeights(nodes, 0.5, new Float64Array(8)))).toBeCloseTo(0.5 ** 7, 11);
  expect(apply(integrationWeights(nodes, 0, 1, 1))).toBeCloseTo(1 / 8, 11);
  expect(apply(integrationWeights(nodes, 0, -1, 2))).toBeCloseTo(-1 / 72, 11);
});

test('random numbers follow their seed and purpose, and are standard normal', () => {
  const draw = (seed: number, purpose: string, length = 3) => {
    const random = new Random(seed, purpose);
    return Array.from({ length }, () => random.normal());
  };
  expect(draw(1, 'a')).toEqual(draw(1, 'a'));
  expect(draw(1, 'a')).not.toEqual(draw(2, 'a'));
  expect(draw(1, 'a')).not.toEqual(draw(1, 'b'));
  const many = draw(1, 'a', 40_000);
  expect(rms(many)).toBeCloseTo(1, 1);
  expect(median(many.map(Math.abs))).toBeCloseTo(0.6745, 1);
  expect(median(many)).toBeCloseTo(0, 1);
});

test('packing keeps typed arrays bit for bit, wherever the bytes lie', () => {
  const value = { name: 'é', bytes: Uint8Array.of(1, 2, 3), nested: [Float64Array.of(NaN, -0, 1e-300)] };
  expect(unpack(Uint8Array.of(9, ...pack(value)).subarray(1))).toEqual(value);
});

test('an input error names its place', () => {
  const error = InputError.at('a.gfc', 3, 'bad');
  expect(error.message).toBe('a.gfc:3: bad');
  expect([isInputError(error), isInputError(new Error('bad'))]).toEqual([true, false]);
});
