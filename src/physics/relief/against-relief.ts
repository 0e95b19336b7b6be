// A gravity field against the relief, both in the same axes.
import { withoutNormalField } from '../bodies/ellipsoid.js';
import { MILLIGAL } from '../constants.js';
import { difference, type GravityField } from '../field.js';
import { degreeCorrelation, degreeProduct } from '../spectrum.js';
import type { Relief } from './relief.js';

/** kg/m³: the mean of the lunar highlands' crust (Wieczorek et al. 2013). */
export const CRUST_DENSITY = 2550;

/** Indexed by degree, to the lower of the two degrees. NaN where a degree has no power. */
export interface ReliefSpectra {
  /** With the gravity of the relief. */
  readonly correlation: Float64Array;
  /** Gravity disturbance at the field's radius over height, in mGal/km. */
  readonly admittance: Float64Array;
  /** kg/m³ at which the relief's gravity fits the field best. */
  readonly density: Float64Array;
}

export function reliefSpectra(whole: GravityField, { shape, gravity }: Relief): ReliefSpectra {
  const field = withoutNormalField(whole);
  const byDegree = (of: (n: number) => number): Float64Array =>
    new Float64Array(Math.min(field.degree, gravity.degree) + 1).map((_, n) => of(n));
  const slope = (on: typeof shape, n: number): number =>
    degreeProduct(field, on, n) / degreeProduct(on, on, n);
  const surfaceGravity = field.gm / field.radius ** 2 / MILLIGAL;
  return {
    correlation: byDegree((n) => degreeCorrelation(field, gravity, n)),
    admittance: byDegree((n) => 1000 * surfaceGravity * (n + 1) * slope(shape, n)),
    density: byDegree(
      (n) => slope(gravity, n) * (field.gm / gravity.gm) * (field.radius / gravity.radius) ** n,
    ),
  };
}

/** The field less its normal field and the gravity of the relief, to the lower of the two degrees. Degrees 0 and 1 mean nothing. */
export const bouguerField = (
  field: GravityField,
  { gravity }: Pick<Relief, 'gravity'>,
  density: number = CRUST_DENSITY,
): GravityField => difference(withoutNormalField(field), { ...gravity, gm: density * gravity.gm });

/** Of the correlation's running mean over 11 degrees, from degree 10 up. A field that ends below 20 has no fall-off. */
export interface CorrelationTrend {
  readonly peak: number;
  readonly peakDegree: number;
  /** From here on it stays below 0.9 of its peak. Null if it holds to the end, or never reaches 0.5. */
  readonly falloffDegree: number | null;
}

const HALF_WINDOW = 5;
const FALLOFF_SHARE = 0.9;
/** A field that follows the relief less than this has nothing to fall from. */
export const LEAST_PEAK = 0.5;

/** Below this degree the Moon's correlation is high in any model, and the mascons then pull it down. */
const FIRST_TELLING_DEGREE = 10;

/** `correlation` is indexed by degree, and goes to degree 2 at least. */
export function correlationTrend(correlation: Float64Array): CorrelationTrend {
  const tells = correlation.length > 2 * FIRST_TELLING_DEGREE;
  const first = tells ? FIRST_TELLING_DEGREE : 2;
  const values = correlation.subarray(first);
  const means = Array.from(values, (_, i) => {
    const window = values.subarray(Math.max(0, i - HALF_WINDOW), i + HALF_WINDOW + 1);
    return window.reduce((sum, value) => sum + (value || 0), 0) / window.length;
  });
  const peak = Math.max(...means);
  const lastHeld = means.findLastIndex((mean) => mean >= FALLOFF_SHARE * peak);
  const falls = tells && peak >= LEAST_PEAK && lastHeld < means.length - 1;
  return {
    peak,
    peakDegree: first + means.indexOf(peak),
    falloffDegree: falls ? first + lastHeld + 1 : null,
  };
}
