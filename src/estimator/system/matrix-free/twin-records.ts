// What the twins' records hold in a later pass, beside the fields that are estimated.
import type { Problem } from '../../problem.js';
import type { FieldOperator, KeptOperator } from './normal-operator.js';
import { omittedDegree, type Twins } from './twins.js';

/** The omitted field counts if the instrument leaves more than this fraction of the variance unexplained, */
const LEAST_EXCESS = 0.1;
/** and up to so many times Kaula's rule. */
export const MOST_TIMES_KAULA = 2;

export interface NoisyArc {
  readonly operator: KeptOperator;
  /** The estimated sigma of its instrument. */
  readonly noise: number;
}

/** The weighted squares that an instrument of this sigma leaves to explain, of so many epochs; and its sigma in each arc. */
function unexplained(
  arcs: readonly NoisyArc[],
  sigma: number,
): { sigmas: number[]; excess: number; epochs: number } {
  let [epochs, excess] = [0, 0];
  const sigmas = arcs.map(({ operator }) => {
    const { used, heaviest, quantiles } = operator.outline;
    const explained = quantiles.reduce((sum, weight) => sum + Math.min(1, sigma * weight) ** 2, 0);
    epochs += used;
    excess += used * (1 - explained / quantiles.length);
    return Math.min(sigma, 1 / heaviest);
  });
  return { sigmas, excess, epochs };
}

/**
 * As a rule that is white noise of the rows' own sigmas. But estimated weights take the omitted field for white noise, and
 * it is not: it passes for the degrees just below, and errs several times as much. So the records then hold the
 * instrument's noise, and a random field for the rest of the variance. `operator` has the `arcs`, which go by their start.
 */
export async function simulateTwinRecords(
  { settings, prior }: Problem,
  twins: Twins,
  arcs: ReadonlyMap<number, NoisyArc>,
  operator: FieldOperator,
  operatorOf: (degree: number) => FieldOperator,
): Promise<void> {
  const all = [...arcs.values()];
  const ranked = all.map(({ noise }) => noise).sort((a, b) => a - b);
  // The quietest arcs show the instrument best, but are partly quiet by chance.
  const { sigmas, excess } = unexplained(all, ranked[all.length >> 2]);
  const usual = unexplained(all, ranked[all.length >> 1]);
  let omitted = 0;
  if (settings.weights !== 'fixed' && !settings.whiten && usual.excess > LEAST_EXCESS * usual.epochs) {
    const known = Math.max(prior.degree, settings.degree);
    const beyond = operatorOf(omittedDegree(known));
    await beyond.useArcs(all.map((arc) => arc.operator));
    let squares = 0;
    for (let twin = 0; twin < twins.count; twin++)
      squares += (await beyond.simulateSignal(twins.omitted(twin, known), twin)) / twins.count;
    omitted = squares > 0 ? Math.min(MOST_TIMES_KAULA, Math.sqrt(excess / squares)) : 0;
  }
  const noises = [...arcs.keys()].map((start, k) => ({
    start,
    omitted,
    rangingSigma: omitted > 0 ? sigmas[k] : undefined,
    positionNoise: 1,
  }));
  await operator.simulateNoise(noises, twins.count);
}
