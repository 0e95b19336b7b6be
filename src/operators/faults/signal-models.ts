// What gravity can do to evenly spaced ranging. At a height h the power of degree n falls as n⁻³ exp(−2nh/R), until it meets
// the instrument's white noise. So two numbers name a model for any height, body and instrument: the frequency of that
// crossover, and how far the power falls on the way. The records themselves choose them.
import { RecentCache } from '../../base/recent-cache.js';
import { addScaled, dot, matrix, rowOf, scale } from '../../linalg/matrix.js';

/** The signal's power over the noise's is (c/ω)^power exp(decay (1 − ω/c)), and level below `level` times the crossover c. */
const SPECTRUM = { power: 3, level: 0.05 } as const;
export const DECAYS: readonly number[] = [9, 13, 17, 21, 25, 29];
/** It is summed up to this multiple of the crossover, in steps of at most so many radians, and of this part of the crossover. */
const QUADRATURE = { reach: 1.6, radians: 0.04, part: 0.025 } as const;
/** In radians a record. Beyond π the signal hides the noise at every frequency. */
export const CROSSOVERS: readonly number[] = Array.from({ length: 57 }, (_, k) => 0.25 * 1.08 ** k);
/** The orbit's own slow motion is a polynomial of so many terms. */
export const TREND_TERMS = 5;
/** The highest order of a fault's shape. */
export const HIGHEST_ORDER = 3;
const MODELS_KEPT = 200;

/** Indices in CROSSOVERS and DECAYS. */
export type ModelName = readonly [crossover: number, decay: number];

export interface SignalModel {
  /** W, by rows: the inverse of the covariance, with the trend projected out, for noise of variance 1. */
  readonly weights: Float64Array;
  /** Of the covariance and the trend's normal matrix, as the restricted likelihood needs it. */
  readonly logDeterminant: number;
  /** cᵀWc of each shape c, by its order and then its first record. */
  readonly strengths: readonly Float64Array[];
}

/** In place: each value becomes the sum from it to the end. Done k times to Wy, it gives cᵀWy for all shapes of order k. */
export function sumToEnd(values: Float64Array): Float64Array {
  for (let i = values.length - 2; i >= 0; i--) values[i] += values[i + 1];
  return values;
}

/**
 * L, by rows, where LLᵀ is the covariance. That spans more digits than a number has, so it is never formed: each wave
 * is rotated into the factor of the white noise.
 */
function covarianceFactor([crossover, decay]: ModelName, size: number): Float64Array[] {
  const columns = Array.from({ length: size }, (_, j) => new Float64Array(size).fill(1, j, j + 1));
  const width = Math.min(QUADRATURE.part, QUADRATURE.radians / CROSSOVERS[crossover]);
  const wave = new Float64Array(size);
  for (let ratio = width / 2; ratio < QUADRATURE.reach; ratio += width) {
    const level = Math.max(SPECTRUM.level, ratio);
    const power = level ** -SPECTRUM.power * Math.exp(DECAYS[decay] * (1 - level));
    const amplitude = Math.sqrt((power * width * CROSSOVERS[crossover]) / Math.PI);
    for (const phase of [0, Math.PI / 2]) {
      for (let i = 0; i < size; i++)
        wave[i] = amplitude * Math.cos(i * ratio * CROSSOVERS[crossover] - phase);
      for (let j = 0; j < size; j++) {
        const column = columns[j];
        const length = Math.sqrt(column[j] ** 2 + wave[j] ** 2);
        const [cosine, sine] = [column[j] / length, wave[j] / length];
        for (let i = j; i < size; i++) {
          const kept = column[i];
          column[i] = cosine * kept + sine * wave[i];
          wave[i] = cosine * wave[i] - sine * kept;
        }
      }
    }
  }
  return columns.map((_, i) => Float64Array.from(columns, (column) => column[i]));
}

/** The first rows and columns of L⁻¹. */
function whitener(factor: readonly Float64Array[], size: number): Float64Array[] {
  const rows: Float64Array[] = [];
  for (let i = 0; i < size; i++) {
    const row = new Float64Array(size).fill(1, i, i + 1);
    rows.forEach((above, j) => addScaled(row, -factor[i][j], above));
    scale(row, 1 / factor[i][i]);
    rows.push(row);
  }
  return rows;
}

/** Adds the part of `vector` that is square to the `basis` to that, and gives the part's length. */
function extendBasis(basis: Float64Array[], vector: Float64Array): number {
  for (const unit of [...basis, ...basis]) addScaled(vector, -dot(vector, unit), unit);
  const length = Math.sqrt(dot(vector, vector));
  scale(vector, 1 / length);
  basis.push(vector);
  return length;
}

function trendBasis(size: number): Float64Array[] {
  const basis: Float64Array[] = [];
  for (let power = 0; power < TREND_TERMS; power++)
    extendBasis(
      basis,
      Float64Array.from({ length: size }, (_, i) => ((2 * i) / (size - 1) - 1) ** power),
    );
  return basis;
}

function modelOf(factor: readonly Float64Array[], trend: readonly Float64Array[]): SignalModel {
  const size = trend[0].length;
  const rows = whitener(factor, size);
  let logDeterminant = rows.reduce((sum, row, i) => sum - 2 * Math.log(row[i]), 0);
  const whitenedTrend: Float64Array[] = [];
  for (const term of trend) {
    const whitened = Float64Array.from(rows, (row) => dot(row, term));
    logDeterminant += 2 * Math.log(extendBasis(whitenedTrend, whitened));
  }
  for (const unit of whitenedTrend) {
    const along = new Float64Array(size);
    rows.forEach((row, i) => addScaled(along, unit[i], row));
    rows.forEach((row, i) => addScaled(row, -unit[i], along));
  }
  const weights = matrix(size, size);
  const strengths = Array.from({ length: HIGHEST_ORDER + 1 }, () => new Float64Array(size));
  for (const row of rows) {
    for (let i = 0; i < size; i++) addScaled(rowOf(weights, i), row[i], row);
    for (const strength of strengths) {
      for (let i = 0; i < size; i++) strength[i] += row[i] ** 2;
      sumToEnd(row);
    }
  }
  return { weights: weights.data, logDeterminant, strengths };
}

/** Makes each model when it is first wanted. */
export class SignalModels {
  private readonly factors: Float64Array[][] = [];
  private readonly whole: SignalModel[] = [];
  private readonly trends: Float64Array[][] = [];
  private readonly shorter = new RecentCache<SignalModel>(MODELS_KEPT);

  constructor(private readonly mostRecords: number) {}

  /** Orthonormal. */
  trend(size: number): readonly Float64Array[] {
    return (this.trends[size] ??= trendBasis(size));
  }

  /** For so many records. */
  get(size: number, name: ModelName): SignalModel {
    const key = name[0] * DECAYS.length + name[1];
    const make = (): SignalModel =>
      modelOf((this.factors[key] ??= covarianceFactor(name, this.mostRecords)), this.trend(size));
    return size === this.mostRecords
      ? (this.whole[key] ??= make())
      : this.shorter.get(`${size} ${key}`, make);
  }
}
