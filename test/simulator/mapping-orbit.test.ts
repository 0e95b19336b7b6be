import { expect, test } from 'vitest';
import { syntheticMoon } from '#dist/simulator/synthetic-moon.js';
import { fly } from './mapping-flight.js';

test('the tracks begin over Crisium, drift west, and cover the Moon in 14 days', () => {
  const track = fly(syntheticMoon(20, 1), 14);
  const equatorial = track.filter(({ latitude }) => Math.abs(latitude) < 5).map(({ longitude }) => longitude);
  expect(Math.abs(equatorial[0] - 62)).toBeLessThan(5);
  expect(
    equatorial.find((longitude) => longitude > 0 && Math.abs(longitude - equatorial[0]) > 5),
  ).toBeLessThan(equatorial[0]);
  const sorted = equatorial.toSorted((a, b) => a - b);
  const gaps = sorted.map((longitude, i) => (sorted[i + 1] ?? sorted[0] + 360) - longitude);
  expect(Math.max(...gaps)).toBeLessThan(1.5);
  expect(track.some(({ latitude }) => latitude > 89) && track.some(({ latitude }) => latitude < -89)).toBe(
    true,
  );
});
