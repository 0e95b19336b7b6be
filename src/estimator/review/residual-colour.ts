// The power of all arcs' residuals by the length of their waves. White noise has 1 in each octave.
import type { ArcVariance } from '../system/normal-system.js';

export interface Octave {
  /** Seconds: about the period of its waves. */
  readonly period: number;
  readonly power: number;
  /** The degrees of freedom behind that. */
  readonly pairs: number;
}

export function octavesOf(arcs: readonly ArcVariance[]): Octave[] {
  const sums = new Map<number, { period: number; squares: number; pairs: number }>();
  for (const { step, fitness } of arcs) {
    fitness?.octaves.forEach(({ squares, pairs }, k) => {
      const period = step * 2 ** (k + 1);
      const key = Math.round(Math.log2(period));
      const sum = sums.get(key) ?? { period, squares: 0, pairs: 0 };
      sums.set(key, { ...sum, squares: sum.squares + squares, pairs: sum.pairs + pairs });
    });
  }
  return [...sums.values()].map(({ period, squares, pairs }) => ({ period, power: squares / pairs, pairs }));
}

/** The loudest of those that are louder than chance could make them, by so many sigmas of their estimate. */
export function loudestOctave(octaves: readonly Octave[], least: number, sigmas: number): Octave | undefined {
  // The cube root of a χ² is nearly normal (Wilson and Hilferty 1931).
  const isLoud = ({ power, pairs }: Octave): boolean =>
    Math.cbrt(power / least) > 1 + sigmas * Math.sqrt(2 / (9 * pairs));
  return octaves.filter(isLoud).sort((a, b) => b.power - a.power)[0];
}
