import { bodyOf } from '../../physics/bodies/index.js';
import { degreeRms, kaulaSigma } from '../../physics/spectrum.js';
import { constraintWeights, scaledFor } from '../constraint.js';
import type { EstimatorSettings } from '../problem.js';
import type { Constraint, NormalSystem } from '../system/normal-system.js';

/** `--kaula auto` drops the rule if every degree's error is below this fraction of the rule's sigma, where it has 1 % of the weight. */
const RESOLVED = 0.1;

export type KaulaRule = Pick<EstimatorSettings, 'body' | 'kaula' | 'kaulaFrom'>;
type Solver = Pick<NormalSystem, 'unknowns' | 'freeErrors' | 'expectedSigma0'>;

/** Kaula's rule (equation 3.27) as it is to hold the correction, if at all. The thesis solves freely. */
export async function constraintFor(solver: Solver, rule: KaulaRule): Promise<Constraint> {
  if (rule.kaula === 'off') return undefined;
  const weights = constraintWeights(solver.unknowns, rule);
  const errors = rule.kaula === 'auto' && (await solver.freeErrors());
  const byDegree = errors && degreeRms(solver.unknowns.toCoefficients(errors));
  const limit = (n: number): number => RESOLVED * kaulaSigma(bodyOf(rule), n);
  if (byDegree && byDegree.every((error, n) => error < limit(n))) return undefined;
  return scaledFor(weights, await solver.expectedSigma0(weights));
}
