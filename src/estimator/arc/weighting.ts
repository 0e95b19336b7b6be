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
  /** Where the colour changes along the arc: for each section of it, the row that takes the place of the filter's last. */
  readonly sections?: Float64Array;
}

/** The epochs of a section. */
export const SECTION = 16;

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

/** The last row of `whiteningFilter`, without the others. */
export function predictionRow(covariance: Float64Array): Float64Array {
  const last = covariance.length - 1;
  const row = new Float64Array(last + 1).fill(1, last);
  let error = covariance[0];
  for (let order = 1; order <= last; order++) {
    let sum = 0;
    for (let lag = 0; lag < order; lag++) sum += row[last - lag] * covariance[order - lag];
    const reflection = -sum / error;
    for (let near = last, far = last - order; near >= far; near--, far++) {
      const [atNear, atFar] = [row[near], row[far]];
      row[near] = atNear + reflection * atFar;
      row[far] = atFar + reflection * atNear;
    }
    error *= 1 - reflection * reflection;
  }
  for (let j = 0, factor = error ** -0.5; j <= last; j++) row[j] *= factor;
  return row;
}

/** For arcs of this sampling. Empty if their noise is white. */
export function filterFor(noise: readonly NoiseShape[], step: number, length: number): Float64Array {
  const shape = noise.find((one) => one.step === step);
  return shape ? whiteningFilter(autocovariance(shape, length)) : new Float64Array(0);
}

const widthOf = ({ filter }: Weighting): number => Math.sqrt(filter.length) | 0;

/** The array that holds an epoch's row of the filter, and where the row begins. It ends at the epoch itself. */
const tapsOf = ({ filter, sections }: Weighting, epoch: number, width: number): Float64Array =>
  sections?.length && epoch >= width ? sections : filter;
const firstTap = ({ sections }: Weighting, epoch: number, width: number): number =>
  width * (sections?.length && epoch >= width ? Math.floor(epoch / SECTION) : Math.min(epoch, width - 1));

/** In place, on as many of the first values as there are weights. */
export function weigh(weighting: Weighting, values: Float64Array): Float64Array {
  const [{ weights }, width] = [weighting, widthOf(weighting)];
  for (let i = 0; i < weights.length; i++) values[i] *= weights[i];
  for (let i = weights.length - 1; width > 0 && i >= 0; i--) {
    const order = Math.min(i, width - 1);
    const taps = tapsOf(weighting, i, width);
    let sum = 0;
    for (let j = 0, at = firstTap(weighting, i, width); j <= order; j++)
      sum += taps[at + j] * values[i - order + j];
    values[i] = sum;
  }
  return values;
}

export function weighTransposed(weighting: Weighting, values: Float64Array): Float64Array {
  const [{ weights }, width] = [weighting, widthOf(weighting)];
  for (let i = 0; width > 0 && i < weights.length; i++) {
    const order = Math.min(i, width - 1);
    const taps = tapsOf(weighting, i, width);
    const value = values[i];
    values[i] = 0;
    for (let j = 0, at = firstTap(weighting, i, width); j <= order; j++)
      values[i - order + j] += taps[at + j] * value;
  }
  for (let i = 0; i < weights.length; i++) values[i] *= weights[i];
  return values;
}

/** The inverse of `weigh`, as a new series with a value for each weight. */
export function unweighed(weighting: Weighting, white: Float64Array): Float64Array {
  const [{ weights }, width] = [weighting, widthOf(weighting)];
  const series = white.slice(0, weights.length);
  for (let i = 0; width > 0 && i < series.length; i++) {
    const order = Math.min(i, width - 1);
    const [taps, at] = [tapsOf(weighting, i, width), firstTap(weighting, i, width)];
    for (let j = 0; j < order; j++) series[i] -= taps[at + j] * series[i - order + j];
    series[i] /= taps[at + order];
  }
  return series.map((value, i) => value / weights[i]);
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

/** A block of the banded matrix that `weigh` applies, and its first row and column there. */
export interface WeightBlock {
  readonly row: number;
  readonly column: number;
  readonly values: Matrix;
}

/** Of a weighting with a filter, times a factor. Matrix products then weigh many columns at once. */
export function weightBlocks(weighting: Weighting, factor: number): WeightBlock[] {
  const [{ weights }, width] = [weighting, widthOf(weighting)];
  return Array.from({ length: Math.ceil(weights.length / SECTION) }, (_, section) => {
    const [row, end] = [SECTION * section, Math.min(weights.length, SECTION * (section + 1))];
    const column = Math.max(0, row - width + 1);
    const values = matrix(end - row, end - column);
    for (let i = row; i < end; i++) {
      const taps = tapsOf(weighting, i, width);
      for (let j = Math.max(0, i - width + 1), at = firstTap(weighting, i, width); j <= i; j++, at++)
        values.data[(i - row) * values.stride + j - column] = factor * taps[at] * weights[j];
    }
    return { row, column, values };
  });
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
