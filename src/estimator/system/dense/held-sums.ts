// What the normal equations would have more if the held parameters were unknowns. Their rows come and go with the matrix's.
import { addScaled, dot } from '../../../linalg/matrix.js';
import type { HeldColumn } from '../../arc/rows/equations.js';
import { type HeldTest, LEAST_CURVATURE } from '../../held-parameters.js';
import type { ParameterName } from '../../unknowns.js';

/** Plain data. */
export interface HeldSum {
  readonly name: ParameterName;
  gradient: number;
  squares: number;
  readonly cross: Float64Array;
}

export const noHeldSums = (names: readonly ParameterName[], size: number): HeldSum[] =>
  names.map((name) => ({ name, gradient: 0, squares: 0, cross: new Float64Array(size) }));

/** The `sign` is that of the arc's task. */
export function addHeld(
  sums: readonly HeldSum[] = [],
  columns: readonly HeldColumn[] = [],
  sign: number,
): void {
  columns.slice(0, sums.length).forEach(({ gradient, squares, cross }, j) => {
    if (sign >= 0) sums[j].gradient += gradient;
    sums[j].squares += sign * squares;
    if (cross) addScaled(sums[j].cross, sign, cross);
  });
}

/** `update` leads from the point of linearisation to the solution, and `solve` applies the inverse. */
export async function testHeldSums(
  sums: readonly HeldSum[],
  update: Float64Array,
  solve: (vector: Float64Array) => Promise<Float64Array>,
): Promise<HeldTest[]> {
  const tests: HeldTest[] = [];
  for (const { name, gradient, squares, cross } of sums) {
    const likeness = await solve(cross);
    const curvature = squares - dot(cross, likeness);
    if (curvature > LEAST_CURVATURE * squares)
      tests.push({ name, gradient: gradient - dot(cross, update), curvature, likeness });
  }
  return tests;
}
