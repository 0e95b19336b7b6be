// Variance component estimation across the passes: each arc's sigma, and the colour of each sampling's noise.
import { rms } from '../../base/statistics.js';
import { isWhite, reshape } from '../noise-spectrum.js';
import type { Adjustment, PassSummary, Variances } from '../system/normal-system.js';

/** As |ln(new / old)| of the arcs' sigmas. The variance components have settled within these. */
const SETTLED = { rms: 0.05, worst: 0.2 } as const;
/**
 * Residuals show the noise, not the solution's error, once a step gains less than this fraction of their squares.
 * A pass without a matrix is too dear to wait for that, and its arcs mend their sigmas themselves.
 */
const NOISE_LIKE_GAIN = { dense: 0.1, 'matrix-free': Infinity } as const;
/** After so many passes the residuals are taken as they are. */
const PASSES_BEFORE_REWEIGHTING = 4;

export function haveSettled({ arcs, spectra }: PassSummary): boolean {
  const changes = [...arcs.values()].map(({ used, estimated }) => Math.abs(Math.log(estimated / used)));
  return rms(changes) < SETTLED.rms && changes.every((one) => one < SETTLED.worst) && spectra.every(isWhite);
}

/** The first pass's residuals hold the signal that it is about to estimate. */
export const residualsShowNoise = (pass: PassSummary, { gain }: Adjustment, passes: number): boolean =>
  passes > 0 && (gain < NOISE_LIKE_GAIN[pass.form] * pass.squares || passes >= PASSES_BEFORE_REWEIGHTING);

/** Those that the pass has estimated if it `reweights`, and else those that it has used. */
export function nextVariances(pass: PassSummary, adjustment: Adjustment, reweights: boolean): Variances {
  // The residuals were those before the step.
  const shrinking = Math.sqrt(1 - Math.min(NOISE_LIKE_GAIN.dense, adjustment.gain / pass.squares));
  const shapes = new Map(pass.noise.map((shape) => [shape.step, shape]));
  const factors = new Map<number, number>();
  for (const sums of pass.spectra.filter((one) => reweights && !isWhite(one))) {
    const { shape, sigmaFactor } = reshape(shapes.get(sums.step), sums);
    shapes.set(sums.step, shape);
    factors.set(sums.step, sigmaFactor);
  }
  const sigmas = [...pass.arcs].map(
    ([start, { step, used, estimated }]) =>
      [start, reweights ? shrinking * (factors.get(step) ?? 1) * estimated : used] as const,
  );
  return { sigmas, noise: [...shapes.values()], redundancyRatio: adjustment.redundancyRatio };
}
