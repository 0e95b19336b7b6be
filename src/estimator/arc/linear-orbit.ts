import { FORCE_AND_TENSOR_SIZE as FORCE } from '../../physics/point-mass.js';
import { integrate } from './quadrature.js';
import { applyTensor, impulseResponses, transitionMatrices, TRANSITION_SIZE } from './transition.js';

const AT_REST = new Float64Array(6);

/**
 * One spacecraft's orbit through an arc: equation 5.2, not 5.7, for r″ = f + T (r − r̃), where the force f and the
 * tensor T are those at given points r̃ near the orbit. Series hold x, y, z by epoch.
 */
export interface LinearOrbit {
  readonly count: number;
  readonly step: number;
  /** f and T at the points, as force buffers. */
  readonly forces: Float64Array;
  readonly position: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  readonly transition: Float64Array;
  /** See impulseResponses. */
  readonly responses: Float64Array;
  /** Moves the constants, as equation 5.42 moves the boundary values. */
  shift(change: Float64Array): void;
}

/** By epoch, the six constants that a further force has added to the orbit: it moves by Φ times them. */
export function constantsUnder({ count, step, responses }: LinearOrbit, force: Float64Array): Float64Array {
  const rates = new Float64Array(6 * count);
  for (let at = 0; at < force.length; at++) {
    for (let j = 0, first = 6 * Math.floor(at / 3); j < 6; j++)
      rates[first + j] += responses[6 * at + j] * force[at];
  }
  return integrate(rates, 6, step, AT_REST, new Float64Array(rates.length));
}

/** Integrated from point to point. */
export class IntegratedOrbit implements LinearOrbit {
  readonly count: number;
  readonly position: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  readonly transition: Float64Array;
  readonly responses: Float64Array;
  private readonly initial = new Float64Array(6);

  /** Starts from the state that brings the twice-integrated forces closest to the points. */
  constructor(
    readonly points: Float64Array,
    readonly forces: Float64Array,
    readonly step: number,
  ) {
    this.count = points.length / 3;
    this.position = new Float64Array(points.length);
    this.velocity = new Float64Array(points.length);
    this.acceleration = points.map((_, at) => forces[FORCE * Math.floor(at / 3) + (at % 3)]);
    this.transition = transitionMatrices(forces, step);
    this.responses = impulseResponses(this.transition);
    this.integrate();
    this.startOnBestLine();
    this.integrate();
    this.settle();
  }

  shift(change: Float64Array): void {
    for (let j = 0; j < 6; j++) this.initial[j] += change[j];
    this.addResponse(change, 0);
    this.settle();
  }

  private integrate(): void {
    integrate(this.acceleration, 3, this.step, this.initial.subarray(3), this.velocity);
    integrate(this.velocity, 3, this.step, this.initial, this.position);
  }

  private startOnBestLine(): void {
    const { count, step } = this;
    const middle = (count - 1) / 2;
    for (let k = 0; k < 3; k++) {
      let sum = 0;
      let moment = 0;
      for (let i = 0; i < count; i++) {
        const miss = this.points[3 * i + k] - this.position[3 * i + k];
        sum += miss;
        moment += (i - middle) * miss;
      }
      const slope = (12 * moment) / (count * (count * count - 1));
      this.initial[k] = sum / count - slope * middle;
      this.initial[3 + k] = slope / step;
    }
  }

  /**
   * Removes what the orbit lacks of its equation, by variation of constants. Only this small defect passes
   * through Φ, so the orbit is far more accurate than Φ is.
   */
  private settle(): void {
    const { count, position, points, forces, acceleration } = this;
    const tidal = new Float64Array(3);
    const defects = new Float64Array(3 * count);
    for (let i = 0, at = 0; i < count; i++, at += 3) {
      for (let k = 0; k < 3; k++) tidal[k] = position[at + k] - points[at + k];
      applyTensor(forces, i, tidal, tidal);
      for (let k = 0; k < 3; k++) {
        defects[at + k] = forces[i * FORCE + k] - acceleration[at + k] + tidal[k];
        acceleration[at + k] += defects[at + k];
      }
    }
    this.addResponse(constantsUnder(this, defects), 6);
  }

  /** Adds the orbit Φ · constants; they are the same for every epoch if `stride` is 0. */
  private addResponse(constants: Float64Array, stride: 0 | 6): void {
    const moved = new Float64Array(3);
    for (let i = 0; i < this.count; i++) {
      for (let k = 0, at = i * TRANSITION_SIZE; k < 3; k++) {
        let sum = 0;
        for (let j = 0; j < 6; j++) sum += this.transition[at++] * constants[stride * i + j];
        moved[k] = sum;
      }
      applyTensor(this.forces, i, moved, moved);
      for (let k = 0; k < 3; k++) this.acceleration[3 * i + k] += moved[k];
    }
    this.integrate();
  }
}
