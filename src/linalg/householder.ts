import { block, columnVector, dot, matrix, type Matrix, scale, transposed } from './matrix.js';
import { project, projectionRoom } from './projections.js';

/** What is left of a column after those before it must exceed this share of it, or it counts as dependent. */
const INDEPENDENCE = 1e-14;

/** The QR factorisation of a small, tall matrix. Put the heaviest rows first. */
export class Householder {
  private readonly rows: number;
  private readonly columns: number;
  /** One after another. Reflector k is zero before row k, and has the length √2. */
  private readonly reflectors: Float64Array;
  /** The columns that are independent of those before them, each with its part of R. */
  private readonly kept: { readonly index: number; readonly above: Float64Array }[] = [];
  private basis?: Matrix;

  constructor({ data, rows, columns, stride }: Matrix) {
    [this.rows, this.columns] = [rows, columns];
    const room = projectionRoom(rows * columns);
    for (let index = 0; index < columns && this.rank < rows; index++) {
      const { rank } = this;
      const column = room.subarray(rank * rows, (rank + 1) * rows);
      for (let i = 0; i < rows; i++) column[i] = data[i * stride + index];
      project(column, rank);
      const [above, below] = [column.slice(0, rank + 1), column.subarray(rank)];
      const norm = Math.sqrt(dot(below, below));
      if (!(norm > INDEPENDENCE * Math.sqrt(dot(above, above)))) continue;
      above[rank] = below[0] < 0 ? norm : -norm;
      below[0] -= above[rank];
      scale(below, 1 / Math.sqrt(norm * Math.abs(below[0])));
      column.fill(0, 0, rank);
      this.kept.push({ index, above });
    }
    this.reflectors = room.slice(0, this.rank * rows);
  }

  get rank(): number {
    return this.kept.length;
  }

  /** Replaces b by Qᵀb, and returns its rows past the rank: the part that no combination of columns reaches. */
  eliminate(b: Matrix): Matrix {
    this.reflect(b, 'forwards');
    return block(b, this.rank, 0);
  }

  /** The least-squares solution, with 0 for a dependent column, and the residuals. */
  fit(observations: Float64Array): { solution: Float64Array; residuals: Float64Array } {
    const turned = observations.slice();
    this.eliminate(columnVector(turned));
    const solution = new Float64Array(this.columns);
    for (let k = this.rank - 1; k >= 0; k--) {
      const { index, above } = this.kept[k];
      solution[index] = turned[k] / above[k];
      for (let i = 0; i < k; i++) turned[i] -= above[i] * solution[index];
    }
    this.reflect(columnVector(turned.fill(0, 0, this.rank)), 'backwards');
    return { solution, residuals: turned };
  }

  /** An orthonormal basis of the columns, with a row for each vector. */
  basisVectors(): Matrix {
    if (this.basis) return this.basis;
    const [basis, vector] = [matrix(this.rank, this.rows), this.loaded()];
    for (let k = 0; k < this.rank; k++) {
      // The later reflectors leave it as it is.
      project(vector.fill(0).fill(1, k, k + 1), k + 1, 'backwards');
      basis.data.set(vector, k * this.rows);
    }
    return (this.basis = basis);
  }

  /** The same with a column for each. A row's sum of squares is its leverage. */
  columnBasis(): Matrix {
    return transposed(this.basisVectors());
  }

  /** Rows that `eliminate` gave, in the original rows again. */
  restore(reduced: Matrix): Matrix {
    const whole = matrix(this.rows, reduced.columns);
    whole.data.set(reduced.data, this.rank * reduced.columns);
    this.reflect(whole, 'backwards');
    return whole;
  }

  /** Puts the reflectors into the kernel, and gives room for one vector there. */
  private loaded(): Float64Array {
    const room = projectionRoom(this.reflectors.length + this.rows);
    room.set(this.reflectors);
    return room.subarray(this.reflectors.length);
  }

  private reflect({ data, rows, columns, stride }: Matrix, order: 'forwards' | 'backwards'): void {
    const vector = this.loaded();
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) vector[i] = data[i * stride + j];
      project(vector, this.rank, order);
      for (let i = 0; i < rows; i++) data[i * stride + j] = vector[i];
    }
  }
}
