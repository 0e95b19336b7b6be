// On K evenly spaced tracks, the orders m and |m ± K| look alike. The order blocks do not know that, and would have each
// of them explain the whole of a signal. A high order needs a huge coefficient to do so, and no later step takes that back.
import type { BodyFacts } from '../../../physics/bodies/facts.js';
import { kaulaSigma } from '../../../physics/spectrum.js';
import type { Outline } from '../../arc/operator/operator.js';
import type { Unknowns } from '../../unknowns.js';
import type { Preconditioner } from './conjugate-gradients.js';

/** A spacing is the mean of so many neighbouring gaps, since tracks that lie in close pairs still count as two. */
const GAPS = 8;

export interface Tracks {
  /** How many would cross the whole equator, at their spacing. */
  readonly count: number;
  /** Their usual distance there from the centre, m. */
  readonly distance: number;
}

/** With the spacing that this `fraction` of them stay below. Undefined if the arcs cross the equator too seldom to have one. */
export function tracksOf(
  arcs: readonly { readonly outline: Pick<Outline, 'crossings'> }[],
  fraction: number = 0.5,
): Tracks | undefined {
  const crossings = arcs.flatMap(({ outline }) => outline.crossings);
  const [longitudes, distances] = [
    crossings.map(({ longitude }) => longitude),
    crossings.map(({ distance }) => distance),
  ];
  if (longitudes.length <= GAPS) return undefined;
  const sorted = Float64Array.from(longitudes).sort();
  const spacings = sorted.slice(GAPS).map((longitude, k) => (longitude - sorted[k]) / GAPS);
  const spacing = spacings.sort()[Math.floor(fraction * spacings.length)];
  return {
    count: Math.round((2 * Math.PI) / spacing),
    distance: Float64Array.from(distances).sort()[distances.length >> 1],
  };
}

/**
 * For each unknown, its part of a signal that the data give only together with its aliases', which is its part of their
 * variances at the orbit. An alias has the same wavenumber along the track, √(n² − m²).
 */
export function aliasParts(
  { degree, size, coefficients }: Unknowns,
  { count, distance }: Tracks,
  body: Pick<BodyFacts, 'kaula' | 'radius'>,
): Float64Array {
  const atOrbit = (n: number): number =>
    (kaulaSigma(body, Math.max(2, n)) * (body.radius / distance) ** n) ** 2;
  const parts = new Float64Array(size).fill(1);
  coefficients.forEach(({ n, m }, i) => {
    let aliases = 0;
    for (let order = m - count * Math.floor((degree + m) / count); order <= degree; order += count) {
      const aliasDegree = Math.sqrt(n ** 2 - m ** 2 + order ** 2);
      if (order !== m && aliasDegree <= degree) aliases += atOrbit(aliasDegree);
    }
    if (aliases > 0) parts[i] = atOrbit(n) / (atOrbit(n) + aliases);
  });
  return parts;
}

/** Whether the tracks leave orders up to `degree` alike. */
export const areSparse = ({ count }: Tracks, degree: number): boolean => count <= 2 * degree;

/** The blocks, with each unknown's steps cut to its part. */
export function withAliases(
  blocks: Preconditioner,
  unknowns: Unknowns,
  tracks: Tracks | undefined,
  body: Pick<BodyFacts, 'kaula' | 'radius'>,
): Preconditioner {
  if (!tracks || !areSparse(tracks, unknowns.degree)) return blocks;
  const roots = aliasParts(unknowns, tracks, body).map(Math.sqrt);
  const cut = (vector: Float64Array): Float64Array => vector.map((value, i) => value * roots[i]);
  return { variances: blocks.variances, apply: async (vector) => cut(await blocks.apply(cut(vector))) };
}
