// How far an arc's residuals are from the white noise that the formal errors assume.
import { roughnessOf } from '../data-quality.js';

interface Series {
  readonly residuals: ArrayLike<number>;
  readonly residualRms: number;
}

/** The weighted squares of the positions' smooth misfit, and the number of their rows. */
export interface PositionFit {
  readonly squares: number;
  readonly rows: number;
}

export interface Fitness {
  /** In the observable's unit: the residuals' RMS, and the white noise that their fastest waves show, or 0. */
  readonly residual: number;
  readonly noise: number;
  /** By octave k: the squared differences of adjoining sums of 2ᵏ residuals. White ones give 1 for each of the `pairs`. */
  readonly octaves: readonly { readonly squares: number; readonly pairs: number }[];
  readonly positions: PositionFit;
}

/** Haar's transform, as in an Allan variance. */
function octavesOf({ residuals, residualRms }: Series): Fitness['octaves'] {
  const octaves: Fitness['octaves'][number][] = [];
  const sums = Float64Array.from(residuals, (value) => value / residualRms || 0);
  for (let pairs = sums.length >> 1; pairs > 0; pairs >>= 1) {
    let squares = 0;
    for (let i = 0; i < pairs; i++) {
      squares += (sums[2 * i] - sums[2 * i + 1]) ** 2 / 2;
      sums[i] = (sums[2 * i] + sums[2 * i + 1]) / Math.SQRT2;
    }
    octaves.push({ squares, pairs });
  }
  return octaves;
}

export const fitnessOf = (ranging: Series, positions: PositionFit): Fitness => ({
  residual: ranging.residualRms,
  noise: roughnessOf(Float64Array.from(ranging.residuals)),
  octaves: octavesOf(ranging),
  positions,
});
