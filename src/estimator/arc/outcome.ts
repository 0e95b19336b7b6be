// What the model of an arc gives, in either form. Equation numbers are the thesis's, and the estimator's words are:
//   step         the seconds from one sample to the next
//   correction   the unknowns less the prior; an update is what one pass adds to it
//   misclosure   an observation less its modelled value, before the unknowns are fitted (δl in 5.35)
//   residual     what the fit leaves of a misclosure (5.44)
//   band         the frequencies that a field of the estimated degree gives the ranging
//   row          one of an arc's weighted equations; together they make its design matrix
//   constants    the position and velocity where an orbit's integration starts
//   stencil      the factors with which a quadrature or an interpolation sums its samples
//   influence    the derivative of a sum by one of the values that enter it
import { rms } from '../../base/statistics.js';
import type { SpectrumSums } from '../noise-spectrum.js';
import type { Fitness } from './fitness.js';
import type { Spike } from './spikes.js';

export interface Residuals {
  /** By epoch, once the arc's own unknowns are fitted; NaN where no record is used. */
  readonly residuals: Float32Array;
  readonly residualRms: number;
}

export interface ArcQuality extends Residuals {
  /** The sigma that weighted the ranging, and its estimated noise. */
  readonly weightSigma: number;
  readonly sigma: number;
  readonly spikes: readonly Spike[];
  readonly fitness: Fitness;
  /** Where the noise's colour is estimated. */
  readonly spectrum?: SpectrumSums;
}

/** `Found`, or why no orbit goes through the arc's positions. */
export type OrUnfit<Found> =
  | (Found & { readonly unfit?: undefined })
  | ({ readonly [Name in keyof Found]?: undefined } & { readonly unfit: string });

export type ArcOutcome<Form = unknown> = OrUnfit<{ readonly quality: ArcQuality } & Form>;

export class UnfitArc extends Error {}

export function unlessUnfit<Found>(find: () => Found): OrUnfit<Found> {
  try {
    return find() as OrUnfit<Found>;
  } catch (error) {
    if (error instanceof UnfitArc) return { unfit: error.message } as OrUnfit<Found>;
    throw error;
  }
}

export const residualsOf = (series: Float64Array): Residuals => ({
  residuals: Float32Array.from(series),
  residualRms: rms(series.filter((value) => !Number.isNaN(value))),
});
