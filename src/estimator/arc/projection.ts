import { addScaled, dot, matrix, type Matrix, rowOf, scale } from '../../linalg/matrix.js';
import { orthonormalise } from './bases.js';
import { unweighed, weigh, weighTransposed, type Whitener } from './weighting.js';

/** A direction of the basis that keeps less than this length at the observed epochs is given up. */
const VANISHED = 1e-7;
/** An epoch whose error stays in the out-of-band part by less than this fraction cannot be tested. */
const MIN_TESTABLE = 1e-6;

/**
 * Splits a series into its few coordinates in a basis and an out-of-band part, counting observed epochs only. White
 * noise stays white in the coordinates, so they can stand in for the epochs, each of which is a row in the thesis.
 * With a whitener all this happens to the whitened series, and the basis must be that of whitened series.
 */
export class Projection {
  readonly observed: Uint8Array;
  /** Orthonormal but for the directions that vanished with the epochs dropped, and blind to those epochs. */
  private readonly vectors: Matrix;
  /** With a whitener: an orthonormal basis of what errors at the dropped epochs become. */
  private readonly blind: Float64Array[] = [];
  private functionals?: Matrix;
  private rank: number;

  /** `further` series extend the basis. */
  constructor(
    basis: Matrix,
    missing: Iterable<number>,
    further: readonly Float64Array[] = [],
    private readonly whitener?: Whitener,
  ) {
    this.vectors = matrix(basis.rows + further.length, basis.columns);
    this.vectors.data.set(basis.data);
    this.observed = new Uint8Array(basis.columns).fill(1);
    this.rank = basis.rows;
    further.forEach((series, k) => {
      const added = rowOf(this.vectors, basis.rows + k);
      added.set(this.whitened(series));
      scale(added, 1 / (Math.sqrt(dot(added, added)) || 1));
    });
    if (further.length > 0)
      orthonormalise(this.vectors, basis.rows, (added, length) => this.normalise(added, length));
    for (const epoch of missing) this.drop(epoch);
  }

  /** The rows that give the coordinates of a series. */
  get basis(): Matrix {
    return (this.functionals ??= this.whitener?.pullBack(this.vectors) ?? this.vectors);
  }

  get observedCount(): number {
    return this.observed.reduce((sum, one) => sum + one, 0);
  }

  /** The degrees of freedom of the out-of-band part. */
  get freedom(): number {
    return this.observedCount - this.rank;
  }

  /** Only one direction of the basis reaches the epoch, so only that one needs a new length. */
  drop(epoch: number): void {
    const error = this.impulse(epoch);
    this.observed[epoch] = 0;
    this.functionals = undefined;
    if (this.whitener) this.blind.push(error);
    const direction = rowProducts(this.vectors, error);
    const reach = Math.sqrt(dot(direction, direction));
    if (reach === 0) return;
    scale(direction, 1 / reach);
    const before = this.series(direction);
    const after = this.withoutDropped(before.slice());
    this.rank--;
    this.normalise(after, Math.sqrt(dot(after, after)));
    addScaled(after, -1, before);
    direction.forEach((factor, k) => addScaled(rowOf(this.vectors, k), factor, after));
    if (!this.whitener) for (let k = 0; k < this.vectors.rows; k++) rowOf(this.vectors, k)[epoch] = 0;
  }

  /** The series must be finite at every epoch. */
  coordinates(series: Float64Array): Float64Array {
    return rowProducts(this.basis, series);
  }

  /** Whitened. */
  series(coordinates: Float64Array): Float64Array {
    const series = new Float64Array(this.vectors.columns);
    coordinates.forEach((value, k) => addScaled(series, value, rowOf(this.vectors, k)));
    return series;
  }

  /** Whitened. */
  outOfBand(series: Float64Array): Float64Array {
    const rest = this.withoutDropped(this.whitened(series));
    addScaled(rest, -1, this.series(rowProducts(this.vectors, rest)));
    return rest;
  }

  /** A whitened series as it was before, with NaN at the epochs that are not observed. */
  unwhitened(white: Float64Array): Float64Array {
    return (this.whitener ? unweighed(this.whitener, white) : white).map((value, i) =>
      this.observed[i] ? value : NaN,
    );
  }

  /** The whitened directions that were given up with the dropped epochs. */
  droppedDirections(): Float64Array[] {
    if (this.whitener) return this.blind;
    return [...this.observed.keys()]
      .filter((epoch) => !this.observed[epoch])
      .map((epoch) => this.impulse(epoch));
  }

  /** For each epoch, how much of the out-of-band part an error there would explain; noise gives its sigma. NaN where untestable. */
  errorSizes(series: Float64Array): Float64Array {
    const { whitener } = this;
    const outOfBand = this.outOfBand(series);
    const whole = whitener?.impulseSquares() ?? outOfBand.map(() => 1);
    const kept = whole.slice();
    const { data, rows, columns } = this.basis;
    for (let k = 0; k < rows; k++) for (let i = 0; i < columns; i++) kept[i] -= data[k * columns + i] ** 2;
    for (const direction of this.blind)
      this.pulledBack(direction).forEach((value, i) => (kept[i] -= value * value));
    return this.pulledBack(outOfBand).map((value, i) =>
      this.observed[i] && kept[i] > MIN_TESTABLE * whole[i] ? Math.abs(value) / Math.sqrt(kept[i]) : NaN,
    );
  }

  /** A copy. */
  private whitened(series: Float64Array): Float64Array {
    return this.whitener ? weigh(this.whitener, series.slice()) : series.slice();
  }

  private pulledBack(white: Float64Array): Float64Array {
    return this.whitener ? weighTransposed(this.whitener, white.slice()) : white;
  }

  /** Of unit length: what an error at the epoch becomes, less what the dropped epochs can explain. */
  private impulse(epoch: number): Float64Array {
    if (!this.whitener) return new Float64Array(this.observed.length).fill(1, epoch, epoch + 1);
    const impulse = this.withoutDropped(this.withoutDropped(this.whitener.impulse(epoch)));
    scale(impulse, 1 / Math.sqrt(dot(impulse, impulse)));
    return impulse;
  }

  /** Changes the whitened series in place. */
  private withoutDropped(white: Float64Array): Float64Array {
    if (this.whitener)
      for (const direction of this.blind) addScaled(white, -dot(white, direction), direction);
    else for (let i = 0; i < white.length; i++) if (!this.observed[i]) white[i] = 0;
    return white;
  }

  private normalise(vector: Float64Array, length: number): void {
    const kept = length > VANISHED;
    scale(vector, kept ? 1 / length : 0);
    if (kept) this.rank++;
  }
}

function rowProducts(rows: Matrix, vector: Float64Array): Float64Array {
  return new Float64Array(rows.rows).map((_, k) => dot(rowOf(rows, k), vector));
}
