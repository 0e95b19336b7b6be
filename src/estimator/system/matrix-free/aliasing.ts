// On K evenly spaced tracks, the orders m and |m ± K| look alike. The order blocks do not know that, so the draws of
// error-solves.ts would need thousands of iterations to show it. This gives that part of the error in closed form.
import { median } from '../../../base/statistics.js';
import type { BodyFacts } from '../../../physics/bodies/facts.js';
import { kaulaSigma } from '../../../physics/spectrum.js';
import type { Unknowns } from '../../unknowns.js';
import { type ArcOperator, MARGIN } from '../../arc/operator/operator.js';

/** The spacing is the mean of so many neighbouring gaps, since tracks that lie in close pairs still count as two. */
const GAPS = 8;

/** Whether so many tracks across the equator leave orders up to `degree` alike. */
export const areSparse = (tracks: number, degree: number): boolean => tracks <= 2 * degree;

export interface Tracks {
  /** How many would cross the whole equator, at their usual spacing. */
  readonly count: number;
  /** Their usual distance there from the centre, m. */
  readonly distance: number;
}

/** Undefined if the arcs cross the equator too seldom to have a spacing. */
export function tracksOf(arcs: readonly Pick<ArcOperator, 'count' | 'points'>[]): Tracks | undefined {
  const longitudes: number[] = [];
  const distances: number[] = [];
  for (const { count, points } of arcs) {
    for (let at = 3 * MARGIN; at < 3 * (MARGIN + count); at += 3) {
      if (points[at + 2] < 0 === points[at + 5] < 0) continue;
      longitudes.push(Math.atan2(points[at + 1], points[at]));
      distances.push(Math.hypot(points[at], points[at + 1]));
    }
  }
  if (longitudes.length <= GAPS) return undefined;
  longitudes.sort((a, b) => a - b);
  const spacings = longitudes.slice(GAPS).map((longitude, k) => (longitude - longitudes[k]) / GAPS);
  return { count: Math.round((2 * Math.PI) / median(spacings)), distance: median(distances) };
}

/**
 * For each unknown; undefined if the tracks tell all orders apart. The data give the sum of a coefficient and its
 * aliases, which is divided among them by their variances at the orbit. An alias has the same wavenumber along the track, √(n² − m²).
 */
export function aliasVariances(
  { degree, size, coefficients }: Unknowns,
  { count, distance }: Tracks,
  body: Pick<BodyFacts, 'kaula'>,
  radius: number,
): Float64Array | undefined {
  if (!areSparse(count, degree)) return undefined;
  const atOrbit = (n: number): number => (kaulaSigma(body, Math.max(2, n)) * (radius / distance) ** n) ** 2;
  const variances = new Float64Array(size);
  coefficients.forEach(({ n, m }, i) => {
    let aliases = 0;
    for (let order = m - count * Math.floor((degree + m) / count); order <= degree; order += count) {
      const aliasDegree = Math.sqrt(n ** 2 - m ** 2 + order ** 2);
      if (order !== m && aliasDegree <= degree) aliases += atOrbit(aliasDegree);
    }
    if (aliases > 0) variances[i] = (kaulaSigma(body, n) ** 2 * aliases) / (atOrbit(n) + aliases);
  });
  return variances;
}
