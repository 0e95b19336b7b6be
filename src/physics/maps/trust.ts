// Where a solution can be trusted. Its draws are random fields with the covariance of its errors, correlations included.
import { withoutNormalField } from '../bodies/ellipsoid.js';
import { type GravityField, scaleDegrees, zeroCoefficients } from '../field.js';
import type { DegreeBand } from '../functionals.js';
import type { Grid } from '../grid.js';
import { resolvedShare } from '../spectrum.js';
import { type PlacedSeries, placedSeries, QUANTITIES, type Quantity, surfaceOf } from './quantities.js';
import { interpolator, resampled, smoothed } from './resampling.js';
import type { Surface } from './surface.js';

/** So many independent values give an RMS that is good to about 20 %. */
const ENOUGH_DRAWS = 12;
const SQUARE_DEGREES = 41_253;
/** The degree strength compares signal and error in bands. One that is narrow, or has sharp edges, spreads each feature over the globe. */
const BANDS = { most: 16, leastDegrees: 4 } as const;
/** Errors change slowly from place to place, whatever the degree. */
const WIDTHS = { error: 1024, strength: 256, highStrength: 512 } as const;
const HIGH_DEGREE = 120;

/** Plain data. Without draws it has the errors of the single coefficients. */
export interface ErrorSeries {
  readonly of: Quantity['of'] & string;
  readonly errors: PlacedSeries;
  readonly draws: readonly PlacedSeries[];
  readonly band: { readonly minDegree: number; readonly maxDegree: number };
  /** For the degree strength. */
  readonly signal?: PlacedSeries;
}

/** Each draw holds C, then S. */
export function errorSeries(
  quantity: 'error' | 'selenoid-error' | 'degree-strength',
  field: GravityField,
  draws: readonly Float32Array[],
  band: DegreeBand & ErrorSeries['band'],
): ErrorSeries {
  const kind = QUANTITIES[quantity === 'selenoid-error' ? 'selenoid' : 'anomaly'];
  const placed = (source: GravityField): PlacedSeries => placedSeries(kind, source, band);
  const half = (draw: Float32Array, k: number): Float64Array =>
    new Float64Array(draw.subarray((k * draw.length) / 2, ((k + 1) * draw.length) / 2));
  return {
    of: kind.of as ErrorSeries['of'],
    band,
    errors: placed({ ...field, ...(field.errors ?? zeroCoefficients(field.degree)) }),
    draws: draws.map((draw) => placed({ ...field, c: half(draw, 0), s: half(draw, 1) })),
    ...(quantity === 'degree-strength' && { signal: placed(withoutNormalField(field)) }),
  };
}

/** In degrees: the side of a square in which fewer draws hold as many wavelengths as make up for the missing ones. */
export const errorWindow = (draws: number, maxDegree: number): number =>
  draws >= ENOUGH_DRAWS ? 0 : Math.min(90, (360 / maxDegree) * Math.ceil(Math.sqrt(ENOUGH_DRAWS / draws)));

function localRms(
  of: ErrorSeries['of'],
  series: readonly PlacedSeries[],
  width: number,
  window: number,
): Grid {
  const squares = { width, height: width / 2, values: new Float64Array((width * width) / 2) };
  for (const one of series) {
    const { values } = surfaceOf({ source: 'field', of }, one).grid(width);
    for (let i = 0; i < values.length; i++) squares.values[i] += values[i] ** 2 / series.length;
  }
  return {
    ...squares,
    values: smoothed(squares, window).values.map((square) => Math.sqrt(Math.max(0, square))),
  };
}

function degreeStrength(
  { of, errors, draws, band: { minDegree, maxDegree } }: ErrorSeries,
  signal: PlacedSeries,
): Grid {
  const width = maxDegree > HIGH_DEGREE ? WIDTHS.highStrength : WIDTHS.strength;
  const strength = new Float64Array((width * width) / 2).fill(minDegree - 1);
  const size = Math.max(BANDS.leastDegrees, Math.ceil((maxDegree - minDegree + 1) / BANDS.most));
  for (let from = minDegree; from <= maxDegree; from += size) {
    const to = Math.min(maxDegree, from + size - 1);
    const within = ({ series, placement }: PlacedSeries): PlacedSeries => ({
      placement,
      series: scaleDegrees(series, Math.min(maxDegree, to + 3 * size), (n) =>
        Math.exp(-(((n - (from + to) / 2) / size) ** 2) / 2),
      ),
    });
    // The band has about as many independent values on the sphere as it has coefficients, and its flanks as many again.
    const windowFor = (count: number): number =>
      count >= ENOUGH_DRAWS
        ? 0
        : Math.sqrt((SQUARE_DEGREES * ENOUGH_DRAWS) / count / (2 * size * (from + to + 1)));
    const signals = localRms(of, [within(signal)], width, windowFor(1)).values;
    const { values } =
      draws.length > 0
        ? localRms(of, draws.map(within), width, windowFor(draws.length))
        : surfaceOf({ source: 'errors', of }, within(errors)).grid(width);
    for (let i = 0; i < strength.length; i++)
      strength[i] += (to + 1 - from) * resolvedShare(signals[i], values[i]);
  }
  return { width, height: width / 2, values: strength };
}

/** The error; or with a signal the degree strength, which is the degree at which the error reaches that. */
export function trustSurface(series: ErrorSeries): Surface {
  const { of, errors, draws, band, signal } = series;
  if (!signal && draws.length === 0) return surfaceOf({ source: 'errors', of }, errors);
  const grid = signal
    ? degreeStrength(series, signal)
    : localRms(of, draws, WIDTHS.error, errorWindow(draws.length, band.maxDegree));
  return { at: interpolator(grid), grid: (width) => resampled(grid, width) };
}
