// An orbit that is integrated on a finer grid of times than its records have. The thesis keeps to the records' epochs.
import { rms } from '../../base/statistics.js';
import { FORCE_AND_TENSOR_SIZE as FORCE } from '../../physics/point-mass.js';
import type { IntegratedOrbit, LinearOrbit } from './linear-orbit.js';
import { TRANSITION_SIZE } from './transition.js';

/** The fine steps before an arc's first epoch and after its last, so that every stencil in the arc is centred. */
export const MARGIN = 5;

/** Of a series on a grid of `fineness` steps to the records' one, the samples at the records' epochs. */
export function atEpochs(fine: Float64Array, width: number, fineness: number): Float64Array {
  const count = (fine.length / width - 2 * MARGIN - 1) / fineness + 1;
  const series = new Float64Array(count * width);
  for (let i = 0; i < count; i++) {
    const from = (MARGIN + i * fineness) * width;
    for (let k = 0; k < width; k++) series[i * width + k] = fine[from + k];
  }
  return series;
}

/** Shows the orbit at the records' epochs. Its constants are the state at the start of the margin. */
export class FineOrbit implements LinearOrbit {
  readonly count: number;
  readonly position: Float64Array;
  readonly velocity: Float64Array;
  readonly acceleration: Float64Array;
  readonly forces: Float64Array;
  readonly transition: Float64Array;
  readonly responses: Float64Array;

  constructor(
    readonly fine: IntegratedOrbit,
    readonly fineness: number,
    readonly step: number,
  ) {
    this.position = atEpochs(fine.position, 3, fineness);
    this.velocity = atEpochs(fine.velocity, 3, fineness);
    this.acceleration = atEpochs(fine.acceleration, 3, fineness);
    this.forces = atEpochs(fine.forces, FORCE, fineness);
    this.transition = atEpochs(fine.transition, TRANSITION_SIZE, fineness);
    this.responses = atEpochs(fine.responses, TRANSITION_SIZE / 2, fineness);
    this.count = this.position.length / 3;
  }

  /** m RMS of a coordinate. */
  get distanceFromPoints(): number {
    return rms(this.fine.position.map((value, at) => value - this.fine.points[at]));
  }

  shift(change: Float64Array): void {
    this.fine.shift(change);
    for (const series of ['position', 'velocity', 'acceleration'] as const)
      this[series].set(atEpochs(this.fine[series], 3, this.fineness));
  }
}
