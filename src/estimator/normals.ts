import { dot } from '../linalg/matrix.js';
import type { TiledTriangle } from '../linalg/tiled-triangle.js';
import { coefficientIndex, type GravityField } from '../physics/field.js';
import type { Totals } from './system/dense/accumulator.js';
import { type EstimatorSettings, parameterValues, type Problem } from './problem.js';
import { Unknowns } from './unknowns.js';

/** The normal equations of a finished run. */
export interface Normals {
  readonly settings: EstimatorSettings;
  /** To the estimated degree. */
  readonly prior: GravityField;
  /** The correction to the prior at which the right-hand side was formed. */
  readonly linearisedAt: Float64Array;
  readonly totals: Totals;
  /** The start of the first arc, and the end of the last. */
  readonly start: number;
  readonly end: number;
  /** Shows each row of the matrix in turn, from the diagonal on. `visit` may overwrite it, but not keep it. */
  readMatrix(visit: (index: number, row: Float64Array) => void): Promise<void>;
}

/** A run's equations in the unknowns of another problem, which holds all of the run's. Vectors keep the run's order. */
export class AlignedNormals {
  /** Of each of the run's unknowns among the problem's. They ascend, so the upper triangle stays the upper one. */
  readonly columns: Int32Array;
  /** Where it is linearised, as a correction to the problem's prior. */
  readonly point: Float64Array;
  readonly rightSide: Float64Array;
  readonly totals: Totals;
  /** The run's unknown over the problem's, which differ by GM and radius. */
  private readonly scales: Float64Array;

  constructor(
    private readonly run: Normals,
    { prior, settings }: Problem,
    unknowns: Unknowns,
  ) {
    const own = new Unknowns(run.settings.degree, run.settings.estimate);
    const columns = new Map(Array.from({ length: unknowns.size }, (_, i) => [unknowns.name(i), i]));
    this.columns = Int32Array.from({ length: own.size }, (_, i) => columns.get(own.name(i))!);
    this.scales = new Float64Array(own.size).fill(1);
    this.point = run.linearisedAt.slice();
    own.coefficients.forEach(({ kind, n, m }, i) => {
      const at = coefficientIndex(n, m);
      this.scales[i] = (prior.gm / run.prior.gm) * (prior.radius / run.prior.radius) ** n;
      this.point[i] =
        this.point[i] / this.scales[i] + (run.prior[kind][at] / this.scales[i] - prior[kind][at]);
    });
    own.parameters.forEach((name, i) => {
      this.point[own.coefficients.length + i] +=
        parameterValues(run)[name] - parameterValues({ prior, settings })[name];
    });
    this.totals = run.totals;
    this.rightSide = run.totals.rightSide.map((value, i) => value * this.scales[i]);
  }

  /** From its point of linearisation to a correction of the problem's prior. */
  offsetTo(correction: Float64Array): Float64Array {
    return this.point.map((value, i) => correction[this.columns[i]] - value);
  }

  /** Ω of equation 5.50 at an offset. `moved` is the matrix times that offset. */
  squaresAt(offset: Float64Array, moved: Float64Array): number {
    // The difference loses its digits far from the point, but it cannot be less than the out-of-band part.
    return Math.max(
      this.totals.outOfBandSquares,
      this.totals.squares - 2 * dot(this.rightSide, offset) + dot(offset, moved),
    );
  }

  /** The matrix times each vector. The same reading can add the matrix to a sum. */
  async multiply(
    vectors: readonly Float64Array[],
    sum?: { matrix: TiledTriangle; weight: number },
  ): Promise<Float64Array[]> {
    const { columns, scales } = this;
    const products = vectors.map(({ length }) => new Float64Array(length));
    await this.run.readMatrix((i, row) => {
      for (let j = 0; j < row.length; j++) row[j] *= scales[i] * scales[i + j];
      vectors.forEach((vector, k) => {
        const product = products[k];
        product[i] += dot(row, vector.subarray(i));
        for (let j = 1; j < row.length; j++) product[i + j] += row[j] * vector[i];
      });
      if (!sum) return;
      const target = sum.matrix.row(columns[i]);
      for (let j = 0; j < row.length; j++) target[columns[i + j] - columns[i]] += sum.weight * row[j];
    });
    return products;
  }
}
