import type { Unknowns } from '../../unknowns.js';

/** The lowest band ends no sooner, so that it has a hundred coefficients. */
const FIRST_END = 10;

/** The degrees in octaves, counted down from the highest. Each has enough coefficients for one draw to give its power. */
export class DegreeBands {
  /** The last degree of each, rising. */
  private readonly ends: number[] = [];
  private readonly bandOf: Uint8Array;

  constructor(private readonly unknowns: Unknowns) {
    for (let end = unknowns.degree; this.ends.length === 0 || end >= FIRST_END; end >>= 1)
      this.ends.unshift(end);
    this.bandOf = Uint8Array.from(unknowns.coefficients, ({ n }) => this.ends.findIndex((end) => n <= end));
  }

  /** By band: the mean over the vectors of their coefficients' sum of squares. */
  meanSquares(vectors: readonly Float64Array[]): Float64Array {
    const sums = new Float64Array(this.ends.length);
    for (const vector of vectors)
      for (let i = 0; i < this.bandOf.length; i++) sums[this.bandOf[i]] += vector[i] ** 2 / vectors.length;
    return sums;
  }

  /** From values by band, linear in the logarithm of the degree between the bands' middles. */
  byDegree(values: Float64Array): Float64Array {
    const last = values.length - 1;
    return Float64Array.from({ length: this.unknowns.degree + 1 }, (_, n) => {
      const place = Math.max(0, Math.min(last, last + 0.5 + Math.log2(n / this.unknowns.degree)));
      const below = Math.floor(place);
      return below === place
        ? values[below]
        : (below + 1 - place) * values[below] + (place - below) * values[below + 1];
    });
  }
}
