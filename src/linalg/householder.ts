import { block, columnVector, dot, matrix, type Matrix } from './matrix.js';

/** What is left of a column after those before it must exceed this share of it, or it counts as dependent. */
const INDEPENDENCE = 1e-14;

/** The QR factorisation of a small, tall matrix. Put the heaviest rows first. */
export class Householder {
  /** Reflector k acts on the rows from k on, and has the length √2. */
  private readonly reflectors: Float64Array[] = [];
  /** The columns that are independent of those before them. */
  private readonly kept: number[] = [];

  /** Overwrites `r`. */
  constructor(private readonly r: Matrix) {
    const column = new Float64Array(r.rows);
    for (let j = 0; j < r.columns && this.rank < r.rows; j++) {
      for (let i = 0; i < r.rows; i++) column[i] = r.data[i * r.stride + j];
      const reflector = column.slice(this.rank);
      const norm = Math.sqrt(dot(reflector, reflector));
      if (!(norm > INDEPENDENCE * Math.sqrt(dot(column, column)))) continue;
      reflector[0] += reflector[0] < 0 ? -norm : norm;
      const length = Math.sqrt(norm * Math.abs(reflector[0]));
      for (let i = 0; i < reflector.length; i++) reflector[i] /= length;
      this.reflectors.push(reflector);
      this.kept.push(j);
      this.reflect(this.rank - 1, block(r, 0, j));
    }
  }

  get rank(): number {
    return this.kept.length;
  }

  /** Replaces b by Qᵀb, and returns its rows past the rank: the part that no combination of columns reaches. */
  eliminate(b: Matrix): Matrix {
    for (let k = 0; k < this.rank; k++) this.reflect(k, b);
    return block(b, this.rank, 0);
  }

  /** The least-squares solution, with 0 for a dependent column, and the residuals. */
  fit(observations: Float64Array): { solution: Float64Array; residuals: Float64Array } {
    const { data, stride, columns } = this.r;
    const turned = observations.slice();
    this.eliminate(columnVector(turned));
    const solution = new Float64Array(columns);
    for (let k = this.rank - 1; k >= 0; k--) {
      let sum = turned[k];
      for (let j = this.kept[k] + 1; j < columns; j++) sum -= data[k * stride + j] * solution[j];
      solution[this.kept[k]] = sum / data[k * stride + this.kept[k]];
    }
    this.turnBack(columnVector(turned.fill(0, 0, this.rank)));
    return { solution, residuals: turned };
  }

  /** An orthonormal basis of the columns. A row's sum of squares is its leverage. */
  columnBasis(): Matrix {
    const q = matrix(this.r.rows, this.rank);
    for (let k = 0; k < this.rank; k++) q.data[k * (this.rank + 1)] = 1;
    this.turnBack(q);
    return q;
  }

  /** Rows that `eliminate` gave, in the original rows again. */
  restore(reduced: Matrix): Matrix {
    const whole = matrix(this.r.rows, reduced.columns);
    whole.data.set(reduced.data, this.rank * reduced.columns);
    this.turnBack(whole);
    return whole;
  }

  private turnBack(b: Matrix): void {
    for (let k = this.rank - 1; k >= 0; k--) this.reflect(k, b);
  }

  private reflect(k: number, { data, rows, columns, stride }: Matrix): void {
    const reflector = this.reflectors[k];
    const [first, end] = [k * stride, rows * stride];
    let j = 0;
    // Four columns at a time keep their sums in registers.
    for (; j + 4 <= columns; j += 4) {
      let s0 = 0,
        s1 = 0,
        s2 = 0,
        s3 = 0;
      for (let i = 0, at = first + j; at < end; i++, at += stride) {
        const factor = reflector[i];
        s0 += factor * data[at];
        s1 += factor * data[at + 1];
        s2 += factor * data[at + 2];
        s3 += factor * data[at + 3];
      }
      for (let i = 0, at = first + j; at < end; i++, at += stride) {
        const factor = reflector[i];
        data[at] -= factor * s0;
        data[at + 1] -= factor * s1;
        data[at + 2] -= factor * s2;
        data[at + 3] -= factor * s3;
      }
    }
    for (; j < columns; j++) {
      let sum = 0;
      for (let i = 0, at = first + j; at < end; i++, at += stride) sum += reflector[i] * data[at];
      for (let i = 0, at = first + j; at < end; i++, at += stride) data[at] -= reflector[i] * sum;
    }
  }
}
