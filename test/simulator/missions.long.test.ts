import { expect } from 'vitest';
import { DEGREE } from '#dist/physics/constants.js';
import { widestGap } from '#dist/simulator/track-gap.js';
import { sharedTest } from '../support/shared.js';
import { fly, least, mean, most, realMoon } from './mission-flight.js';

sharedTest(
  'the primary mission in GRGM900C dips at both ends, drifts apart, and leaves no wide gap',
  async () => {
    const { heights, distances, crossings } = await fly({
      mission: 'primary',
      truth: realMoon(),
      degree: 50,
    });
    const tenth = (i: number) =>
      least(heights.slice((i * heights.length) / 10, ((i + 1) * heights.length) / 10));
    expect(Math.abs(mean(heights) - 55)).toBeLessThan(2);
    for (const end of [0, 9]) expect(Math.abs(tenth(end) - 18)).toBeLessThan(3);
    for (const middle of [4, 5]) expect(tenth(middle)).toBeGreaterThan(35);
    expect(least(heights)).toBeGreaterThan(15);
    expect(Math.abs(least(distances) - 82)).toBeLessThan(3);
    expect(Math.abs(most(distances) - 218)).toBeLessThan(5);
    expect(widestGap(crossings) / DEGREE).toBeLessThan(0.5);
  },
);
