// The ranging's weights (P in equation 5.41): each epoch is divided by its sigma, and an autoregressive filter then
// whitens the colour that is left. The thesis has one sigma for each arc (5.48).
import type { Algebra } from '../../linalg/algebra.js';
import { block, matrix, type Matrix } from '../../linalg/matrix.js';
import { autocovariance, type NoiseShape } from '../noise-spectrum.js';
import { orthonormalise } from './bases.js';

export interface Weighting {
  /** One over each epoch's sigma. */
  readonly weights: Float64Array;
  /** From `whiteningFilter`, or empty for white noise. */
  readonly filter: Float64Array;
}

/**
 * The lower triangle that makes noise of this autocovariance white. Row i is the error of predicting sample i from
 * those before, by Levinson's recursion. So its corner serves a shorter series, and its last row the rest of a longer one.
 */
export function whiteningFilter(covariance: Float64Array): Float64Array {
  const count = covariance.length;
  const triangle = new Float64Array(count * count);
  // By lag; the first is always 1.
  let filter = Float64Array.of(1);
  let error = covariance[0];
  for (let i = 0; i < count; i++) {
    if (i > 0) {
      const before = filter;
      const reflection = -before.reduce((sum, value, lag) => sum + value * covariance[i - lag], 0) / error;
      filter = new Float64Array(i + 1);
      filter.set(before);
      for (let lag = 1; lag <= i; lag++) filter[lag] += reflection * before[i - lag];
      error *= 1 - reflection * reflection;
    }
    for (let lag = 0; lag <= i; lag++) triangle[i * count + i - lag] = filter[lag] / Math.sqrt(error);
  }
  return triangle;
}

/** For arcs of this sampling. Empty if their noise is white. */
export function filterFor(noise: readonly NoiseShape[], step: number, length: number): Float64Array {
  const shape = noise.find((one) => one.step === step);
  return shape ? whiteningFilter(autocovariance(shape, length)) : new Float64Array(0);
}

/** In place, on as many of the first values as there are weights. */
export function weigh({ weights, filter }: Weighting, values: Float64Array): Float64Array {
  const width = Math.sqrt(filter.length) | 0;
  for (let i = 0; i < weights.length; i++) values[i] *= weights[i];
  for (let i = weights.length - 1; width > 0 && i >= 0; i--) {
    const order = Math.min(i, width - 1);
    let sum = 0;
    for (let j = 0; j <= order; j++) sum += filter[order * width + j] * values[i - order + j];
    values[i] = sum;
  }
  return values;
}

export function weighTransposed({ weights, filter }: Weighting, values: Float64Array): Float64Array {
  const width = Math.sqrt(filter.length) | 0;
  for (let i = 0; width > 0 && i < weights.length; i++) {
    const order = Math.min(i, width - 1);
    const value = values[i];
    values[i] = 0;
    for (let j = 0; j <= order; j++) values[i - order + j] += filter[order * width + j] * value;
  }
  for (let i = 0; i < weights.length; i++) values[i] *= weights[i];
  return values;
}

/** `weigh` on each column, times a factor. `target` may be the source. */
export function weighColumns(weighting: Weighting, source: Matrix, target: Matrix, factor: number = 1): void {
  const { data, rows, columns, stride } = source;
  if (weighting.filter.length === 0) {
    for (let i = 0; i < rows; i++) {
      const weight = factor * weighting.weights[i];
      for (let j = 0; j < columns; j++) target.data[i * target.stride + j] = weight * data[i * stride + j];
    }
    return;
  }
  const column = new Float64Array(rows);
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) column[i] = factor * data[i * stride + j];
    weigh(weighting, column);
    for (let i = 0; i < rows; i++) target.data[i * target.stride + j] = column[i];
  }
}

/** A weighting whose filter, if it has one, spans the whole arc, with what a `Projection` needs of it. */
export class Whitener implements Weighting {
  private readonly triangle?: Matrix;

  constructor(
    readonly weights: Float64Array,
    readonly filter: Float64Array,
    private readonly algebra: Algebra,
  ) {
    const width = Math.sqrt(filter.length) | 0;
    if (width > 0) this.triangle = block(matrix(width, width, filter), 0, 0, weights.length, weights.length);
  }

  /** The inverse of `weigh`. */
  colour(white: Float64Array): Float64Array {
    const series = white.slice();
    const { triangle, filter } = this;
    for (let i = 0; triangle && i < series.length; i++) {
      for (let j = 0; j < i; j++) series[i] -= filter[i * triangle.stride + j] * series[j];
      series[i] /= filter[i * triangle.stride + i];
    }
    return series.map((value, i) => value / this.weights[i]);
  }

  /** What an error of 1 at an epoch becomes. */
  impulse(epoch: number): Float64Array {
    const { triangle, filter, weights } = this;
    return weights.map(
      (_, i) => weights[epoch] * (triangle ? filter[i * triangle.stride + epoch] : Number(i === epoch)),
    );
  }

  /** The squared length of each epoch's impulse. */
  impulseSquares(): Float64Array {
    const { triangle, filter, weights } = this;
    const squares = new Float64Array(weights.length).fill(triangle ? 0 : 1);
    for (let i = 0; triangle && i < squares.length; i++)
      for (let j = 0; j <= i; j++) squares[j] += filter[i * triangle.stride + j] ** 2;
    return squares.map((square, i) => square * weights[i] * weights[i]);
  }

  /** From rows that sum a whitened series to rows that give the same sums from the series itself. */
  pullBack(rows: Matrix): Matrix {
    return this.scaled(this.filtered(rows, false));
  }

  /** An orthonormal basis of what the given one becomes. */
  whitenBasis(basis: Matrix): Matrix {
    return orthonormalise(this.filtered(this.scaled(basis), true));
  }

  private scaled({ rows, columns, data, stride }: Matrix): Matrix {
    const scaled = matrix(rows, columns);
    for (let k = 0; k < rows; k++)
      for (let i = 0; i < columns; i++) scaled.data[k * columns + i] = data[k * stride + i] * this.weights[i];
    return scaled;
  }

  private filtered(rows: Matrix, transposeB: boolean): Matrix {
    if (!this.triangle) return rows;
    const filtered = matrix(rows.rows, rows.columns);
    this.algebra.multiply(rows, this.triangle, filtered, { transposeB });
    return filtered;
  }
}
