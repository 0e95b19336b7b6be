import { addScaled, dot, matrix, type Matrix, rowOf, scale } from '../../linalg/matrix.js';
import { orthogonalise } from './bases.js';

/** A direction of the basis that keeps less than this length at the observed epochs is given up. */
const VANISHED = 1e-7;

/**
 * Splits a series into its few coordinates in a basis and a left-over, counting observed epochs only. White
 * noise stays white in the coordinates, so they can stand in for the epochs in a least-squares problem.
 */
export class Projection {
  /** Zero at epochs that are not observed, and orthonormal but for the directions that vanished with them. */
  readonly basis: Matrix;
  readonly observed: Uint8Array;
  private rank: number;

  /** `further` vectors extend the basis. */
  constructor(basis: Matrix, missing: Iterable<number>, further: readonly Float64Array[] = []) {
    this.basis = matrix(basis.rows + further.length, basis.columns);
    this.basis.data.set(basis.data);
    this.observed = new Uint8Array(basis.columns).fill(1);
    this.rank = basis.rows;
    further.forEach((vector, k) => {
      const added = rowOf(this.basis, basis.rows + k);
      added.set(vector);
      this.normalise(added, orthogonalise(added, matrix(basis.rows + k, basis.columns, this.basis.data)));
    });
    for (const epoch of missing) this.drop(epoch);
  }

  get observedCount(): number {
    return this.observed.reduce((sum, one) => sum + one, 0);
  }

  /** The degrees of freedom of the left-over. */
  get freedom(): number {
    return this.observedCount - this.rank;
  }

  /** Only one direction of the basis reaches the epoch, so only that one needs a new length. */
  drop(epoch: number): void {
    const { data, rows, stride } = this.basis;
    this.observed[epoch] = 0;
    const direction = Float64Array.from({ length: rows }, (_, k) => data[k * stride + epoch]);
    const reach = Math.sqrt(dot(direction, direction));
    if (reach === 0) return;
    scale(direction, 1 / reach);
    const before = this.series(direction);
    const after = before.with(epoch, 0);
    this.rank--;
    this.normalise(after, Math.sqrt(dot(after, after)));
    addScaled(after, -1, before);
    for (let k = 0; k < rows; k++) {
      addScaled(rowOf(this.basis, k), direction[k], after);
      data[k * stride + epoch] = 0;
    }
  }

  /** The series must be finite at every epoch. */
  coordinates(series: Float64Array): Float64Array {
    return Float64Array.from({ length: this.basis.rows }, (_, k) => dot(rowOf(this.basis, k), series));
  }

  series(coordinates: Float64Array): Float64Array {
    const series = new Float64Array(this.basis.columns);
    coordinates.forEach((value, k) => addScaled(series, value, rowOf(this.basis, k)));
    return series;
  }

  leftOver(series: Float64Array): Float64Array {
    const inside = this.series(this.coordinates(series));
    return inside.map((value, i) => (this.observed[i] ? series[i] - value : 0));
  }

  /** For each epoch, the share of an error there that goes into the coordinates. */
  leverages(): Float64Array {
    const { data, rows, columns } = this.basis;
    const sums = new Float64Array(columns);
    for (let k = 0; k < rows; k++) for (let i = 0; i < columns; i++) sums[i] += data[k * columns + i] ** 2;
    return sums;
  }

  private normalise(vector: Float64Array, length: number): void {
    const kept = length > VANISHED;
    scale(vector, kept ? 1 / length : 0);
    if (kept) this.rank++;
  }
}
