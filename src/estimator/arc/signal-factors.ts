// How strong each part of an arc's signal is, by maximum likelihood.
import type { SignalCovariance } from './signal-covariance.js';
import { predictionRow, SECTION } from './weighting.js';

/** Of a covariance's first lag: the white noise that keeps it positive definite in spite of rounding. */
const ROUNDING = 1e-12;
/** The search for the variance factors takes steps of these |ln|, and at most so many of each. */
const SEARCH = { steps: [4, 1.5, 0.5], moves: 8 } as const;
/** Twice the ln of the likelihood that a factor must gain for each squared ln by which it leaves its first guess. */
const TRUST_IN_GUESS = 0.05;

/** Of the estimated signal, of the near and the far omitted one, and of white noise. */
export type Factors = readonly number[];

export function covarianceOf(
  { estimated, near, far }: SignalCovariance,
  [a, b, c, white]: Factors,
): Float64Array {
  const covariance = new Float64Array(estimated.length);
  for (let lag = 0; lag < covariance.length; lag++)
    covariance[lag] = a * estimated[lag] + b * near[lag] + c * far[lag];
  covariance[0] += white + ROUNDING * covariance[0];
  return covariance;
}

/** Minus twice the ln of the likelihood, of the records that have a whole filter's length before them. */
function deviance(series: Float64Array, sections: readonly SignalCovariance[], factors: Factors): number {
  let total = 0;
  let row!: Float64Array;
  sections.forEach((section, k) => {
    if (section !== sections[k - 1]) row = predictionRow(covarianceOf(section, factors));
    const width = row.length;
    const logVariance = -2 * Math.log(row[width - 1]);
    const end = Math.min(series.length, SECTION * (k + 1));
    for (let i = Math.max(width - 1, SECTION * k); i < end; i++) {
      let white = 0;
      for (let j = 0; j < width; j++) white += row[j] * series[i - width + 1 + j];
      total += Number.isFinite(logVariance)
        ? Number.isNaN(white)
          ? 0
          : white * white + logVariance
        : Infinity;
    }
  });
  return total;
}

/**
 * Only the omitted degrees and the instrument reach above the estimated band, so an arc shows how strong they are even in
 * a poor field. A spike passes for noise, which costs the live solution nothing.
 */
export function likeliestFactors(
  series: Float64Array,
  sections: readonly SignalCovariance[],
  guess: Factors,
): Factors {
  const costOf = (factors: Factors): number =>
    factors.reduce(
      (sum, factor, k) => sum + TRUST_IN_GUESS * Math.log(factor / guess[k]) ** 2,
      deviance(series, sections, factors),
    );
  let best = { factors: guess, cost: costOf(guess) };
  function improves(k: number, step: number): boolean {
    const factors = best.factors.with(k, best.factors[k] * Math.exp(step));
    const cost = costOf(factors);
    if (!(cost < best.cost)) return false;
    best = { factors, cost };
    return true;
  }
  for (const step of SEARCH.steps) {
    for (let move = 0; move < SEARCH.moves; move++)
      if (!guess.map((_, k) => improves(k, -step) || improves(k, step)).includes(true)) break;
  }
  return best.factors;
}
