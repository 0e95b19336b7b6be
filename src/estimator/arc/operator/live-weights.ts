// The live solution's weights. An arc's noise is taken to be the instrument's, plus the signal of the omitted degrees, plus
// a small part of the signal that is estimated. That part bounds the condition of the equations, whatever the coverage.
import { median } from '../../../base/statistics.js';
import { priorSigma } from '../../constraint.js';
import { roughnessOf } from '../../data-quality.js';
import type { OrbitFit } from '../fit.js';
import { signalCovariance } from '../signal-covariance.js';
import { covarianceOf, likeliestFactors } from '../signal-factors.js';
import { NOISE_FLOOR } from '../variances.js';
import { predictionRow, SECTION, whiteningFilter } from '../weighting.js';
import { type EpochFit, type EpochRows, epochRowsOf, fitEpochs } from './epoch-rows.js';

/** Each record is whitened from those of so many seconds before it. A shorter filter cannot tell the lower degrees apart. */
const FILTER = { seconds: 120, leastEpochs: 24, mostEpochs: 60 } as const;
/** The height changes so little in this time that neighbouring sections can share a covariance. */
const STEADY_SECONDS = 80;
/** Of the omitted variance, as white noise. Without it the filter would trust the exact shape of that spectrum. */
const OMITTED_AS_WHITE = 1e-3;

export interface LiveWeighing {
  /** The highest degree of the live solution, and that of the prior. */
  readonly degree: number;
  readonly priorDegree: number;
  /** The part of the estimated signal's variance that counts as noise. */
  readonly signalAsNoise: number;
}

/** What an arc's records hold beside the estimated signal. */
export interface LiveNoise {
  /** The instrument's, in the observable's unit. */
  readonly rangingSigma: number;
  /** The amplitude of the omitted degrees, relative to the prior's sigmas. */
  readonly omitted: number;
  /** See EpochRows. */
  readonly positionNoise: number;
}

/** `power` is that of the signal which the forces lack, relative to the prior's sigmas. Its highest degrees count most. */
export function weighLive(
  orbitFit: OrbitFit & { readonly scatter: number },
  { degree, priorDegree, signalAsNoise }: LiveWeighing,
): { rows: EpochRows; fit: EpochFit; noise: LiveNoise; power: number } {
  const { arc, context, orbits, scatter } = orbitFit;
  const { observable, sigmaRanging, sigmaPosition } = context.settings;
  const count = arc.range.length;
  const width = Math.max(
    FILTER.leastEpochs,
    Math.min(FILTER.mostEpochs, Math.round(FILTER.seconds / arc.step)),
  );
  const { gm, radius } = context.forces.field;
  const field = { gm, radius, degree, sigma: priorSigma(context.settings, priorDegree, 'held') };
  const together = Math.max(1, Math.round(STEADY_SECONDS / (SECTION * arc.step)));
  const steady = Array.from({ length: Math.ceil(count / (together * SECTION)) }, (_, k) =>
    signalCovariance(field, orbits, Math.min(count - 1, together * SECTION * (k + 0.5)), observable, width),
  );
  const signals = Array.from(
    { length: Math.ceil(count / SECTION) },
    (_, k) => steady[Math.floor(k / together)],
  );
  const everywhere = (variance: number): Float64Array => new Float64Array(count).fill(variance);
  const { residuals } = fitEpochs(epochRowsOf(orbitFit), everywhere(sigmaRanging ** 2), {
    filter: new Float64Array(0),
  });
  const floor = NOISE_FLOOR[observable] ** 2;
  const guess = [1, 1, 1, Math.max(floor, (roughnessOf(residuals) || sigmaRanging) ** 2)];
  const [estimated, fittedNear, far, white] = likeliestFactors(residuals, signals, guess);
  // The estimated degrees can hide the near ones, but a field does not grow rougher above them.
  const near = Math.max(fittedNear, far);
  const omitted = signals.map((signal) => near * signal.near[0] + far * signal.far[0]);
  const covariances = signals.map((signal, k) =>
    covarianceOf(signal, [signalAsNoise, near, far, Math.max(floor, white) + OMITTED_AS_WHITE * omitted[k]]),
  );
  // The weights carry the arc's mean precision, by which the preconditioner's sample of arcs is scaled.
  const variance = covariances.length / covariances.reduce((sum, [first]) => sum + 1 / first, 0);
  const relative = covariances.map((covariance) => covariance.map((value) => value / variance));
  const sections = new Float64Array(width * relative.length);
  relative.forEach((covariance, k) => sections.set(predictionRow(covariance), width * k));
  // The positions' signal is taken to be omitted in the same part as the ranging's, which is on the safe side.
  const omittedPart = median(omitted.map((one, k) => one / (one + estimated * signals[k].estimated[0])));
  const beyondNoise = Math.max(0, scatter ** 2 / 3 - sigmaPosition ** 2);
  const rows = epochRowsOf(orbitFit, Math.sqrt(signalAsNoise * scatter ** 2 + omittedPart * beyondNoise));
  return {
    rows,
    fit: fitEpochs(rows, everywhere(variance), { filter: whiteningFilter(relative[0]), sections }),
    power: estimated,
    noise: { rangingSigma: Math.sqrt(white), omitted: Math.sqrt(near), positionNoise: rows.positionNoise },
  };
}
