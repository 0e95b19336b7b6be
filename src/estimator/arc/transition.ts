// The transition matrix Φ of δr″ = T δr, which solves the variational equations 5.22 as an initial-value problem.
// It is 6 × 6 for each epoch: position rows, then velocity rows. Forces are force buffers (physics/point-mass.ts).
import { lagrangeWeights } from '../../base/lagrange.js';
import { FORCE_AND_TENSOR_SIZE as FORCE } from '../../physics/point-mass.js';

export const TRANSITION_SIZE = 36;

/** Cubic interpolation to the middle of the first, second and third step of four samples. */
const MIDPOINT_STENCILS = [0.5, 1.5, 2.5].map((at) => lagrangeWeights([0, 1, 2, 3], at, new Float64Array(4)));

/** out = T · vector, with the tensor T (equation 5.26) at an epoch. `out` may be `vector`. */
export function applyTensor(
  forces: Float64Array,
  epoch: number,
  vector: Float64Array,
  out: Float64Array,
): void {
  const at = epoch * FORCE;
  const x = vector[0],
    y = vector[1],
    z = vector[2];
  out[0] = forces[at + 3] * x + forces[at + 6] * y + forces[at + 7] * z;
  out[1] = forces[at + 6] * x + forces[at + 4] * y + forces[at + 8] * z;
  out[2] = forces[at + 7] * x + forces[at + 8] * y + forces[at + 5] * z;
}

/** By the Runge-Kutta-Nyström method of order 4, which is good to 1e-9 over an hour of 5 s steps. */
export function transitionMatrices(forces: Float64Array, h: number): Float64Array {
  const count = forces.length / FORCE;
  const phi = new Float64Array(count * TRANSITION_SIZE);
  for (let j = 0; j < 6; j++) phi[7 * j] = 1;
  const middle = new Float64Array(FORCE);
  const [k1, k2, k3, trial] = [0, 1, 2, 3].map(() => new Float64Array(3));
  for (let i = 0; i < count - 1; i++) {
    const start = Math.max(0, Math.min(i - 1, count - 4));
    middle.fill(0);
    for (let j = 0; j < 4; j++) {
      for (let k = 3; k < FORCE; k++)
        middle[k] += MIDPOINT_STENCILS[i - start][j] * forces[(start + j) * FORCE + k];
    }
    for (let r = i * TRANSITION_SIZE, v = r + 18; r < i * TRANSITION_SIZE + 6; r++, v++) {
      for (let k = 0; k < 3; k++) trial[k] = phi[r + 6 * k];
      applyTensor(forces, i, trial, k1);
      for (let k = 0; k < 3; k++)
        trial[k] = phi[r + 6 * k] + (h / 2) * phi[v + 6 * k] + ((h * h) / 8) * k1[k];
      applyTensor(middle, 0, trial, k2);
      for (let k = 0; k < 3; k++) trial[k] = phi[r + 6 * k] + h * phi[v + 6 * k] + ((h * h) / 2) * k2[k];
      applyTensor(forces, i + 1, trial, k3);
      for (let k = 0; k < 3; k++) {
        phi[r + TRANSITION_SIZE + 6 * k] =
          phi[r + 6 * k] + h * phi[v + 6 * k] + ((h * h) / 6) * (k1[k] + 2 * k2[k]);
        phi[v + TRANSITION_SIZE + 6 * k] = phi[v + 6 * k] + (h / 6) * (k1[k] + 4 * k2[k] + k3[k]);
      }
    }
  }
  return phi;
}

/**
 * Φ⁻¹ (0, e) for a unit impulse e along each axis: 3 × 6 for each epoch. Φ is symplectic, so this only
 * rearranges its position rows.
 */
export function impulseResponses(phi: Float64Array): Float64Array {
  const responses = new Float64Array(phi.length / 2);
  for (let from = 0, to = 0; from < phi.length; from += TRANSITION_SIZE, to += 18) {
    for (let row = 0; row < 18; row += 6) {
      for (let j = 0; j < 3; j++) {
        responses[to + row + j] = -phi[from + row + 3 + j];
        responses[to + row + 3 + j] = phi[from + row + j];
      }
    }
  }
  return responses;
}
