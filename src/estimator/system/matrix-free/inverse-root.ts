// The inverse of a block UᵀU is the sum of c cᵀ over the columns c of U⁻¹. Kept one after another without their zeros, they
// apply it in one sweep through memory, where substitution takes two.
import { sumOfSquares } from '../../../base/statistics.js';
import type { Algebra } from '../../../linalg/algebra.js';
import { type Matrix, matrix, rowOf } from '../../../linalg/matrix.js';

export const rootLength = (size: number): number => (size * (size + 1)) / 2;

/** From the Cholesky factor. Gives the diagonal of the inverse. */
export function writeInverseRoot(algebra: Algebra, factor: Matrix, root: Float64Array): Float64Array {
  const size = factor.rows;
  const inverse = matrix(size, size);
  for (let i = 0; i < size; i++) inverse.data[i * (size + 1)] = 1;
  algebra.solveTriangular(factor, inverse, false);
  for (let j = 0, at = 0; j < size; j++) for (let i = 0; i <= j; i++) root[at++] = inverse.data[i * size + j];
  return Float64Array.from({ length: size }, (_, i) => sumOfSquares(rowOf(inverse, i)));
}

/** In place, on two vectors at once. Two columns go together too, to halve the loads. */
export function applyInverse(root: Float64Array, first: Float64Array, second: Float64Array): void {
  const size = first.length;
  const [a, b] = [new Float64Array(size), new Float64Array(size)];
  const odd = size % 2;
  if (odd) [a[0], b[0]] = [root[0] ** 2 * first[0], root[0] ** 2 * second[0]];
  for (let last = odd + 1, left = odd; last < size; left += 2 * last + 1, last += 2) {
    const right = left + last;
    const corner = root[right + last];
    let leftA = 0;
    let leftB = 0;
    let rightA = corner * first[last];
    let rightB = corner * second[last];
    for (let i = 0; i < last; i++) {
      leftA += root[left + i] * first[i];
      leftB += root[left + i] * second[i];
      rightA += root[right + i] * first[i];
      rightB += root[right + i] * second[i];
    }
    for (let i = 0; i < last; i++) {
      const ofLeft = root[left + i];
      const ofRight = root[right + i];
      a[i] += ofLeft * leftA + ofRight * rightA;
      b[i] += ofLeft * leftB + ofRight * rightB;
    }
    a[last] = corner * rightA;
    b[last] = corner * rightB;
  }
  first.set(a);
  second.set(b);
}
