// An arc's spikes and weights, from its residuals in the field so far. At high degrees too little lies outside the band.
import { rowOf } from '../../../linalg/matrix.js';
import { sumOfSquares } from '../../../base/statistics.js';
import { roughnessOf } from '../../data-quality.js';
import type { NoiseShape } from '../../noise-spectrum.js';
import { ORBIT_UNKNOWNS } from '../layout.js';
import { omissionVariances } from '../omission.js';
import type { ArcQuality } from '../outcome.js';
import { dropSpikes, SPIKE_FLOOR, type SpikeTest } from '../spikes.js';
import { epochVariances, fitVariances, meanSigma, MIN_REDUNDANCY, NOISE_FLOOR } from '../variances.js';
import { filterFor, weighTransposed } from '../weighting.js';
import { type EpochFit, type EpochRows, fitEpochs } from './epoch-rows.js';

/** The epochs that the whitening filter spans. It is short, since every iteration applies it. */
const FILTER_LENGTH = 25;
/** An arc is fitted anew until its weighted squares are within this |ln| of their redundancy. */
const SETTLED = 0.05;
const MOST_ROUNDS = 5;

export interface WeighingRequest {
  /** Whether the residuals still hold signal that is about to be estimated, and so are no measure of the noise. */
  readonly isFirstPass: boolean;
  /** Of an observation's variance, the mean fraction that the field's unknowns leave in its residual. */
  readonly redundancyRatio: number;
  readonly noise: readonly NoiseShape[];
}

/** Each epoch's residual in its own sigmas, with what a filter has spread to its neighbours; NaN if it is not used. */
function sizesOf(fit: EpochFit): Float64Array {
  const gathered = weighTransposed(fit, fit.weighted.slice(0, fit.weights.length));
  const gain = fit.filter.length > 0 ? Math.sqrt(sumOfSquares(fit.filter.subarray(-FILTER_LENGTH))) : 1;
  return gathered.map((value, i) =>
    Number.isNaN(fit.residuals[i]) ? NaN : Math.abs(value) / (gain * fit.weights[i]),
  );
}

export function weighArc(
  rows: EpochRows,
  { isFirstPass, redundancyRatio, noise }: WeighingRequest,
): { fit: EpochFit } & Pick<ArcQuality, 'spikes' | 'sigma' | 'weightSigma'> {
  const { arc, context, orbits, positionProjection } = rows.fit;
  const { observable, weights, sigmaRanging } = context.settings;
  const count = arc.range.length;
  const floor = NOISE_FLOOR[observable];
  const filter = filterFor(noise, arc.step, FILTER_LENGTH);
  const omitted = omissionVariances(orbits, context.forces.sky.body, context.forces.field.degree, observable);
  const recorded = rows.ranging.misclosures.map((value, i) => (positionProjection.observed[i] ? value : NaN));
  const roughness = Math.max(floor, roughnessOf(recorded) || sigmaRanging);
  const byHeight = weights === 'height';
  const dropped: number[] = [];

  // Before the residuals are trusted: the roughness, and what the solution will leave out
  const meanOmitted = omitted.reduce((sum, value) => sum + value, 0) / count;
  let variances = byHeight
    ? epochVariances(roughness ** 2, omitted)
    : omitted.map(() => (weights === 'fixed' ? sigmaRanging ** 2 : roughness ** 2 + meanOmitted));
  let [fit, sigma] = [fitEpochs(rows, variances, { filter }), roughness];

  function refit(wanted: Float64Array): void {
    variances = wanted.map((variance) => Math.max(variance, floor ** 2));
    fit = fitEpochs(rows, variances, { filter }, dropped);
  }

  // The residuals depend on the weights, since positions that weigh too much drag the orbits.
  function settle(): void {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const basis = fit.qr.basisVectors();
      let leverage = basis.rows - fit.outlierBiases;
      for (let k = 0; k < basis.rows; k++) leverage -= sumOfSquares(rowOf(basis, k).subarray(count));
      const redundancy = redundancyRatio * (fit.used - leverage);
      if (redundancy < MIN_REDUNDANCY) return;
      const varianceFactor = (): number => sumOfSquares(fit.weighted.subarray(0, count)) / redundancy;
      const before = varianceFactor();
      const fitted = fitVariances(
        fit.residuals,
        byHeight ? omitted : omitted.map(() => 0),
        redundancy / fit.used,
        roughness,
      );
      // Where the omitted field drowns the noise, the fit cannot tell how small that is.
      if (!isFirstPass && !byHeight) sigma = fitted.noise;
      // What is still to be estimated can only shrink the residuals.
      if (weights === 'fixed' || (isFirstPass && before > 1)) return;
      refit(fitted.variances);
      if (filter.length > 0) {
        const factor = varianceFactor();
        if (!byHeight) sigma *= Math.sqrt(factor);
        refit(variances.map((variance) => variance * factor));
      }
      if (Math.abs(Math.log(filter.length > 0 ? before : varianceFactor())) < SETTLED) return;
    }
  }

  let trial = fit;
  const test: SpikeTest = {
    freedom: () => fit.used - ORBIT_UNKNOWNS,
    sizes: () => sizesOf(fit),
    tryWithout(epoch) {
      trial = fitEpochs(rows, variances, { filter }, [...dropped, epoch]);
      return {
        size: Math.sqrt(sumOfSquares(fit.weighted) - sumOfSquares(trial.weighted)),
        sizes: sizesOf(trial),
      };
    },
    drop(epoch) {
      dropped.push(epoch);
      fit = trial;
    },
  };

  settle();
  const spikes = dropSpikes(test, (SPIKE_FLOOR * floor) / Math.sqrt(Math.min(...variances)));
  if (spikes.length > 0) settle();
  return { fit, spikes, sigma: Math.max(floor, sigma), weightSigma: meanSigma(variances) };
}
