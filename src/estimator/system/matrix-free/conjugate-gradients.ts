// The preconditioned method of Hestenes and Stiefel (1952).
import { addScaled, dot, scale } from '../../../linalg/matrix.js';
import type { Stop } from '../normal-system.js';

/**
 * In formal sigmas RMS: a solve may end when the step still to go seems less than this. A few weak directions, which
 * the preconditioner underrates, count for more among few unknowns.
 */
export const toleranceFor = (unknowns: number): number => 0.1 * Math.min(1, Math.sqrt(unknowns / 10_000));
export const MAX_ITERATIONS = 400;

/** Stands for the inverse of the normal matrix. */
export interface Preconditioner {
  apply(vector: Float64Array): Promise<Float64Array>;
  /** Its diagonal. */
  readonly variances: Float64Array;
}

export interface LinearSystem {
  /** Symmetric and positive definite. */
  times(x: Float64Array): Promise<Float64Array>;
  readonly preconditioner: Preconditioner;
}

export interface Iterate {
  readonly iteration: number;
  /** The next step changes it in place. */
  readonly x: Float64Array;
  /** By how much x lowers the sum of squares, and by how much the preconditioner thinks that the rest would. */
  readonly gain: number;
  readonly gainToGo: number;
  /** Set on the last. */
  readonly stop?: Stop;
}

/** Yields the start, which is 0, and then each step towards the solution, until `criterion` or a failure ends it. */
export async function* conjugateGradients(
  { times, preconditioner }: LinearSystem,
  rightSide: Float64Array,
  criterion: (iterate: Iterate) => Stop | undefined,
): AsyncGenerator<Iterate> {
  const x = new Float64Array(rightSide.length);
  const gradient = rightSide.slice();
  const direction = await preconditioner.apply(gradient);
  let [gain, gainToGo] = [0, dot(gradient, direction)];
  for (let iteration = 0; ; iteration++) {
    const iterate = { iteration, x, gain, gainToGo };
    if (!(gainToGo > 0)) return yield { ...iterate, stop: gainToGo === 0 ? 'converged' : 'breakdown' };
    const stop = criterion(iterate) ?? (iteration === MAX_ITERATIONS ? 'iteration-limit' : undefined);
    yield { ...iterate, stop };
    if (stop) return;
    const product = await times(direction);
    const length = gainToGo / dot(direction, product);
    if (!(length > 0 && length < Infinity)) return yield { ...iterate, stop: 'breakdown' };
    addScaled(x, length, direction);
    addScaled(gradient, -length, product);
    gain += length * gainToGo;
    const guess = await preconditioner.apply(gradient);
    const before = gainToGo;
    gainToGo = dot(gradient, guess);
    scale(direction, gainToGo / before);
    addScaled(direction, 1, guess);
  }
}
