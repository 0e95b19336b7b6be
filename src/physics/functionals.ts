// Functionals of the disturbing potential on a sphere (Klinger 2013, equations 3.19 to 3.21).
import { DEGREE } from './constants.js';
import { type Coefficients, coefficientIndex, type GravityField, scaleDegrees } from './field.js';
import { ON_SPHERE, type Parallels } from './grid.js';
import { legendreFactors, legendreValues } from './legendre.js';

/** Selenoid height in m; free-air anomaly and disturbance in m/s²; the second radial derivative in 1/s². */
export type Functional = 'selenoid' | 'anomaly' | 'disturbance' | 'gradient';

export interface DegreeBand {
  /** By default 2. */
  readonly minDegree?: number;
  /** By default the field's degree. */
  readonly maxDegree?: number;
  /** The thesis removes only the central term. This takes the flattening, C20, out as well. */
  readonly withoutFlattening?: boolean;
  /** m above the field's reference sphere. By default 0. */
  readonly height?: number;
}

/** The surface harmonic series of a functional. */
export function functionalSeries(
  field: GravityField,
  functional: Functional,
  band: DegreeBand = {},
): Coefficients {
  const { minDegree = 2, maxDegree = field.degree, height = 0 } = band;
  const radius = field.radius + height;
  const gravity = field.gm / radius ** 2;
  const factor = {
    selenoid: (): number => radius,
    anomaly: (n: number): number => gravity * (n - 1),
    disturbance: (n: number): number => gravity * (n + 1),
    gradient: (n: number): number => (gravity * (n + 1) * (n + 2)) / radius,
  }[functional];
  const series = scaleDegrees(field, Math.min(maxDegree, field.degree), (n) =>
    n < minDegree ? 0 : factor(n) * (field.radius / radius) ** n,
  );
  if (band.withoutFlattening && series.degree >= 2) series.c[coefficientIndex(2, 0)] = 0;
  return series;
}

/** Gives the sum of a surface series at a latitude and east longitude in degrees. It keeps its tables for the next place. */
export function seriesSum(
  series: Coefficients,
  parallels: Parallels = ON_SPHERE,
): (latitude: number, longitude: number) => number {
  const factors = legendreFactors(series.degree);
  const legendre = new Float64Array(series.c.length);
  return (latitude, longitude) => {
    const parallel = parallels(latitude);
    legendreValues(factors, parallel.latitude * DEGREE, legendre, parallel.ratio);
    let sum = 0;
    for (let m = 0; m <= series.degree; m++) {
      const cos = Math.cos(m * longitude * DEGREE);
      const sin = Math.sin(m * longitude * DEGREE);
      for (let n = m; n <= series.degree; n++) {
        const i = coefficientIndex(n, m);
        sum += legendre[i] * (series.c[i] * cos + series.s[i] * sin);
      }
    }
    return parallel.factor * sum;
  };
}

export const seriesAt = (series: Coefficients, latitude: number, longitude: number): number =>
  seriesSum(series)(latitude, longitude);
