import { bodyOf } from '../../physics/bodies/index.js';
import { degreeRms, kaulaSigma } from '../../physics/spectrum.js';
import { constraintWeights } from '../constraint.js';
import type { EstimatorSettings } from '../problem.js';
import type { Constraint, NormalSystem } from '../system/normal-system.js';

/** `--kaula auto` drops the rule if every degree's error is below this fraction of the rule's sigma, where it has 1 % of the weight. */
const RESOLVED = 0.1;

/** The rule's weights are scaled until they are within this |ln| of σ₀², and at most so often. */
const MATCH = { tolerance: 0.2, rounds: 3 } as const;

export type KaulaRule = Pick<EstimatorSettings, 'body' | 'kaula' | 'kaulaFrom'>;
type Solver = Pick<NormalSystem, 'unknowns' | 'freeErrors' | 'expectedSigma0'>;

/**
 * The data's weights are off by σ₀², so the rule's must be too. Only then does σ₀ times the inverse give errors in
 * which the rule's share is what the rule says. `sigma0` is a guess.
 */
export async function matchedToData(
  solver: Pick<Solver, 'expectedSigma0'>,
  weights: Float64Array,
  sigma0: number = 1,
  tolerance: number = MATCH.tolerance,
): Promise<Float64Array> {
  for (let round = 0, guess = sigma0; ; round++) {
    const scaled = weights.map((weight) => guess ** 2 * weight);
    const found = round < MATCH.rounds ? await solver.expectedSigma0(scaled) : guess;
    if (Math.abs(2 * Math.log(found / guess)) < tolerance) return scaled;
    guess = found;
  }
}

/** Kaula's rule (equation 3.27) as it is to hold the correction, if at all. The thesis solves freely. */
export async function constraintFor(solver: Solver, rule: KaulaRule): Promise<Constraint> {
  if (rule.kaula === 'off') return undefined;
  const weights = constraintWeights(solver.unknowns, rule);
  const errors = rule.kaula === 'auto' && (await solver.freeErrors());
  const byDegree = errors && degreeRms(solver.unknowns.toCoefficients(errors));
  const limit = (n: number): number => RESOLVED * kaulaSigma(bodyOf(rule), n);
  if (byDegree && byDegree.every((error, n) => error < limit(n))) return undefined;
  return matchedToData(solver, weights);
}
