import { expect } from 'vitest';
import { planSimulation } from '#dist/jobs/simulate/plan.js';
import { resolveOptions } from '#dist/options/declare.js';
import { SIMULATE_OPTIONS } from '#dist/options/simulate-options.js';
import { rotate } from '#dist/physics/rotation.js';
import { Sky } from '#dist/physics/sky.js';
import { simulateDays } from '#dist/simulator/simulation.js';
import { shared } from '../support/shared.js';

export const optionsOf = (flags: Record<string, unknown>) =>
  resolveOptions(SIMULATE_OPTIONS, { disturbances: 'none', ...flags });
export const noWarning = (message: string) => expect.unreachable(message);
export const realMoon = () => shared('data/gravity/grgm900c_to360.cof');
export const least = (values: number[]) => values.reduce((a, b) => Math.min(a, b));
export const most = (values: number[]) => values.reduce((a, b) => Math.max(a, b));
export const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

/** Heights and distances in km and longitudes on the equator, from a flight with coarse steps. */
export async function fly(flags: Record<string, unknown>, warn = noWarning) {
  const options = optionsOf({ sampling: 40, forces: 'earth', noisePosition: 0, ...flags });
  const simulation = { ...(await planSimulation(options, warn)), longestStep: 40 };
  const [heights, distances, crossings]: number[][] = [[], [], []];
  const [sky, axes] = [new Sky(), new Float64Array(9)];
  let before: Float64Array = new Float64Array(3);
  for (const { orbits } of simulateDays(simulation)) {
    orbits[0].forEach(({ time, x, y, z }, i) => {
      const b = orbits[1][i];
      heights.push((Math.hypot(x, y, z) - simulation.model.field.radius) / 1000);
      distances.push(Math.hypot(b.x - x, b.y - y, b.z - z) / 1000);
      const fixed = rotate(sky.orientation(time, axes), [x, y, z], new Float64Array(3));
      if (fixed[2] * before[2] < 0) crossings.push(Math.atan2(fixed[1], fixed[0]));
      before = fixed;
    });
  }
  return { heights, distances, crossings };
}
