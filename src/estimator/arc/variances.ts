// The ranging's variance at each epoch: the instrument's noise, and the omitted field's signal (omission.ts).

/** Noise below this is the arithmetic's, not the instrument's. */
export const NOISE_FLOOR = { range: 1e-8, rate: 1e-10, acceleration: 1e-12 } as const;
/** A variance component needs some redundancy to rest on. */
export const MIN_REDUNDANCY = 5;
/** Of the fit of an arc's two variance components. */
const ROUNDS = 25;

export const epochVariances = (
  noiseVariance: number,
  omitted: Float64Array,
  factor: number = 1,
): Float64Array => omitted.map((variance) => noiseVariance + factor * variance);

/** The sigma that gives the epochs' mean weight. */
export const meanSigma = (variances: Float64Array): number =>
  (variances.reduce((sum, variance) => sum + 1 / variance, 0) / variances.length) ** -0.5;

/**
 * The likeliest variances for residuals that are NaN where no record is used, and keep `redundancyRatio` of their
 * variance. With nothing omitted this is equations 5.49 to 5.51.
 */
export function fitVariances(
  residuals: Float64Array,
  omitted: Float64Array,
  redundancyRatio: number,
  firstSigma: number,
): { noise: number; variances: Float64Array } {
  let [noise, factor] = [firstSigma ** 2, 1];
  for (let round = 0; round < ROUNDS; round++) {
    let seen = 0,
      expected = 0,
      seenOmitted = 0,
      expectedOmitted = 0;
    for (let i = 0; i < residuals.length; i++) {
      if (Number.isNaN(residuals[i])) continue;
      const weight = 1 / (noise + factor * omitted[i]);
      const square = (weight * residuals[i]) ** 2;
      seen += square;
      expected += redundancyRatio * weight;
      seenOmitted += omitted[i] * square;
      expectedOmitted += omitted[i] * redundancyRatio * weight;
    }
    if (!(seen > 0)) break;
    noise *= seen / expected;
    if (expectedOmitted > 0) factor *= seenOmitted / expectedOmitted;
  }
  return { noise: Math.sqrt(noise), variances: epochVariances(noise, omitted, factor) };
}
