// Orthonormal bases over evenly spaced epochs, a vector to a row.
import { dot, matrix, type Matrix, rowOf, scale } from '../../linalg/matrix.js';
import { project, projectionRoom } from '../../linalg/projections.js';

/** Halving the spectrum's width this often reaches the rounding of an eigenvalue. */
const BISECTIONS = 54;
const HUGE = 1e100;

/**
 * Makes each row from the `first` on orthogonal to those before it, in place. `finish` gets it with the length that is left, and
 * must make that 1 or 0.
 */
export function orthonormalise(
  rows: Matrix,
  first: number = 0,
  finish: (vector: Float64Array, length: number) => void = (vector, length) => scale(vector, 1 / length),
): Matrix {
  const room = matrix(rows.rows, rows.columns, projectionRoom(rows.rows * rows.columns));
  room.data.set(rows.data.subarray(0, room.data.length));
  for (let k = first; k < rows.rows; k++) {
    const vector = rowOf(room, k);
    // The second round removes what the rounding of the first left.
    for (let round = 0; round < 2; round++) project(vector, k);
    finish(vector, Math.sqrt(dot(vector, vector)));
    rowOf(rows, k).set(vector);
  }
  return rows;
}

/** The polynomials below degree `size`. */
export function polynomialBasis(count: number, size: number): Matrix {
  const basis = matrix(size, count);
  for (let k = 0; k < size; k++) {
    const vector = rowOf(basis, k);
    for (let i = 0; i < count; i++)
      vector[i] = k === 0 ? 1 : (i / (count - 1) - 0.5) * basis.data[(k - 1) * count + i];
    orthonormalise(matrix(k + 1, count, basis.data), k);
  }
  return basis;
}

/**
 * The first `size` Slepian sequences for signals of up to `cycles` cycles in the arc. They are the eigenvectors,
 * largest first, of a tridiagonal matrix (Slepian 1978).
 */
export function slepianBasis(count: number, cycles: number, size: number): Matrix {
  const cos = Math.cos(2 * Math.PI * Math.min(cycles / count, 0.25));
  const diagonal = Float64Array.from({ length: count }, (_, i) => ((count - 1) / 2 - i) ** 2 * cos);
  const beside = Float64Array.from({ length: count }, (_, i) => (i * (count - i)) / 2);
  const basis = matrix(size, count);
  let high = (count * count) / 4;
  for (let k = 0; k < size; k++) {
    let low = (-count * count) / 4;
    for (let round = 0; round < BISECTIONS; round++) {
      const middle = (low + high) / 2;
      if (eigenvaluesAbove(diagonal, beside, middle) > k) low = middle;
      else high = middle;
    }
    eigenvector(diagonal, beside, high, k % 2 === 0 ? 1 : -1, rowOf(basis, k));
  }
  return basis;
}

/** By Sturm's sequence. */
function eigenvaluesAbove(diagonal: Float64Array, beside: Float64Array, value: number): number {
  let above = 0;
  let pivot = 1;
  for (let i = 0; i < diagonal.length; i++) {
    pivot = diagonal[i] - value - (beside[i] * beside[i]) / pivot;
    if (pivot >= 0) above++;
  }
  return above;
}

/** The recursion is stable from the edge inward, where the sequence grows; symmetry gives the other half. */
function eigenvector(
  diagonal: Float64Array,
  beside: Float64Array,
  value: number,
  parity: number,
  out: Float64Array,
): void {
  const count = out.length;
  const half = Math.ceil(count / 2);
  out[0] = 1;
  for (let i = 1; i < half; i++) {
    out[i] = ((value - diagonal[i - 1]) * out[i - 1] - (i > 1 ? beside[i - 1] * out[i - 2] : 0)) / beside[i];
    if (Math.abs(out[i]) > HUGE) scale(out, 1 / HUGE);
  }
  for (let i = half; i < count; i++) out[i] = parity * out[count - 1 - i];
  scale(out, 1 / Math.sqrt(dot(out, out)));
}
