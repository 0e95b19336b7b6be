// Range, rate and acceleration of two orbits and their derivatives (equations 4.1, 4.3 and 4.6; P of 5.15).
import type { RangingKind } from '../../base/records.js';
import type { LinearOrbit } from './linear-orbit.js';
import { applyTensor, TRANSITION_SIZE } from './transition.js';

/** How often each observable is integrated from a force. */
export const INTEGRATIONS = { range: 2, rate: 1, acceleration: 0 } as const;

export type OrbitPair = readonly [LinearOrbit, LinearOrbit];

/** How a quantity at each epoch depends on one spacecraft's orbit: B̄ of equation 5.28, or P B̄ of 5.29. */
export interface Sensitivity {
  /** Six for each epoch: by the constants of the orbit, which at first are its initial position and velocity. */
  readonly byConstants: Float64Array;
  /** Three for each epoch: by a force at that very epoch. */
  readonly byForce?: Float64Array;
}

export interface RangingModel {
  readonly values: Float64Array;
  /** To A and to B. */
  readonly sensitivities: readonly Sensitivity[];
}

const dot3 = (a: Float64Array, b: Float64Array): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function modelRanging(observable: RangingKind, orbits: OrbitPair): RangingModel {
  const [a, b] = orbits;
  const values = new Float64Array(a.count);
  // By the position, velocity and acceleration of B relative to A
  const partials = new Float64Array(9 * a.count);
  const [sight, velocity, acceleration] = [0, 1, 2].map(() => new Float64Array(3));
  for (let i = 0; i < a.count; i++) {
    for (let k = 0; k < 3; k++) {
      sight[k] = b.position[3 * i + k] - a.position[3 * i + k];
      velocity[k] = b.velocity[3 * i + k] - a.velocity[3 * i + k];
      acceleration[k] = b.acceleration[3 * i + k] - a.acceleration[3 * i + k];
    }
    const range = Math.sqrt(dot3(sight, sight));
    for (let k = 0; k < 3; k++) sight[k] /= range;
    const rate = dot3(sight, velocity);
    const along = dot3(sight, acceleration);
    const centrifugal = (dot3(velocity, velocity) - rate * rate) / range;
    values[i] = observable === 'range' ? range : observable === 'rate' ? rate : along + centrifugal;
    for (let k = 0, at = 9 * i; k < 3; k++, at++) {
      const turning = (velocity[k] - rate * sight[k]) / range;
      if (observable === 'range') partials[at] = sight[k];
      else if (observable === 'rate') {
        partials[at] = turning;
        partials[at + 3] = sight[k];
      } else {
        partials[at] = (acceleration[k] - (along + centrifugal) * sight[k] - 2 * rate * turning) / range;
        partials[at + 3] = 2 * turning;
        partials[at + 6] = sight[k];
      }
    }
  }
  const direct = observable === 'acceleration';
  const sensitivities = [throughOrbit(partials, a, -1, direct), throughOrbit(partials, b, 1, direct)];
  return { values, sensitivities };
}

function throughOrbit(
  partials: Float64Array,
  orbit: LinearOrbit,
  sign: number,
  direct: boolean,
): Sensitivity {
  const byConstants = new Float64Array(6 * orbit.count);
  const byForce = direct ? new Float64Array(3 * orbit.count) : undefined;
  const throughTensor = new Float64Array(3);
  for (let i = 0; i < orbit.count; i++) {
    if (byForce) {
      for (let k = 0; k < 3; k++) byForce[3 * i + k] = sign * partials[9 * i + 6 + k];
      applyTensor(orbit.forces, i, partials.subarray(9 * i + 6), throughTensor);
    }
    for (let row = 0; row < 6; row++) {
      const partial = sign * (partials[9 * i + row] + (row < 3 ? throughTensor[row] : 0));
      for (let j = 0; j < 6; j++)
        byConstants[6 * i + j] += partial * orbit.transition[i * TRANSITION_SIZE + 6 * row + j];
    }
  }
  return { byConstants, byForce };
}

/** Of one coordinate of the spacecraft's own position. */
export function positionSensitivity({ count, transition }: LinearOrbit, axis: number): Sensitivity {
  const byConstants = new Float64Array(6 * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < 6; j++) byConstants[6 * i + j] = transition[i * TRANSITION_SIZE + 6 * axis + j];
  }
  return { byConstants };
}
