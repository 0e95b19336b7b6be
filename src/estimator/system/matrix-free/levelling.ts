// Where the tracks are sparse the step to go never gets small, though the steps gain next to nothing. The twins tell.
import { less } from '../../../linalg/matrix.js';
import type { Twins } from './twins.js';

/** By band of degrees, the twins' squared errors. Each counts as at least the `negligible` fraction of the whole error. */
function errorSquares(twins: Twins, negligible: number): Float64Array {
  const bands = twins.errorSquares();
  const floor = negligible ** 2 * bands.reduce((sum, squares) => sum + squares, 0);
  return bands.map((squares) => squares + floor);
}

/** In the band of degrees where it is largest: a change of the solution, in its errors RMS. */
export function changeInErrors(twins: Twins, change: Float64Array, negligible: number = 0): number {
  const errors = errorSquares(twins, negligible);
  return Math.sqrt(
    Math.max(...twins.bands.meanSquares([change]).map((one, band) => one / errors[band] || 0)),
  );
}

export interface LevellingRule {
  readonly iterations: number;
  /** In every band of degrees, over so many iterations: the most that the error may fall, and the solution move, in errors. */
  readonly fall: number;
  readonly move: number;
  readonly negligible?: number;
}

/** Gives a function to call after each iteration, which tells whether the error has stopped falling. */
export function watchLevelling(twins: Twins, correction: Float64Array, rule: LevellingRule): () => boolean {
  const mark = (): { errors: Float64Array; correction: Float64Array } => ({
    errors: errorSquares(twins, rule.negligible ?? 0),
    correction: correction.slice(),
  });
  // Two marks overlap, so that no more than half a window is wasted.
  const marks = [mark()];
  let iteration = 0;
  return () => {
    if (++iteration % (rule.iterations / 2) !== 0) return false;
    marks.push(mark());
    if (marks.length < 3) return false;
    const [then, now] = [marks.shift()!, marks[1]];
    return (
      now.errors.every((squares, band) => squares >= (1 - rule.fall) ** 2 * then.errors[band]) &&
      changeInErrors(twins, less(correction, then.correction), rule.negligible) < rule.move
    );
  };
}
