import { InputError } from '../base/input-error.js';
import { bodyOf } from '../physics/bodies/index.js';
import { kaulaSigma } from '../physics/spectrum.js';
import type { EstimatorSettings } from './problem.js';
import type { ParameterName, Unknowns } from './unknowns.js';

export type ConstraintSettings = Pick<EstimatorSettings, 'body' | 'kaulaFrom'>;

/** The weight with which Kaula's rule (equation 3.27) holds the correction of a coefficient of degree n. */
export function kaulaWeight(settings: ConstraintSettings, n: number): number {
  return n < (settings.kaulaFrom ?? 0) ? 0 : kaulaSigma(bodyOf(settings), n) ** -2;
}

/**
 * A prior is `expected` to err by no more than Kaula's rule at this fraction of its degree; for LP165P that is 2e-7, its
 * largest sigmas. The live solution converges faster if the prior is `held` more firmly than that.
 */
const KNOWN_FRACTION = { expected: 0.2, held: 0.35 } as const;
/** Any prior knows degree 2 as well as the rule has this degree. */
const FLATTENING_AS_DEGREE = 10;

/** By degree: the error of a coefficient of a prior that ends at `priorDegree`. */
export function priorSigma(
  settings: Pick<EstimatorSettings, 'body'>,
  priorDegree: number,
  use: keyof typeof KNOWN_FRACTION,
): (n: number) => number {
  const [body, known] = [bodyOf(settings), KNOWN_FRACTION[use] * priorDegree];
  return (n) => kaulaSigma(body, Math.max(known, n === 2 && priorDegree >= 2 ? FLATTENING_AS_DEGREE : n));
}

/** What holds the parameters while Kaula's rule holds the coefficients. */
const PARAMETER_SIGMAS: Readonly<Record<ParameterName, number>> = {
  gm: 1e10,
  k2: 0.02,
  k20: 0.02,
  k21: 0.02,
  k22: 0.02,
  k3: 0.02,
  'time-bias': 1,
};

/** For each unknown. */
export function constraintWeights(
  { coefficients, parameters }: Unknowns,
  settings: ConstraintSettings,
): Float64Array {
  return Float64Array.from([
    ...coefficients.map(({ n }) => kaulaWeight(settings, n)),
    ...parameters.map((name) => PARAMETER_SIGMAS[name] ** -2),
  ]);
}

export const constraintSquares = (weights: Float64Array, correction: Float64Array): number =>
  correction.reduce((sum, value, i) => sum + weights[i] * value * value, 0);

/** Refuses a `--kaula-from` that could hold nothing. */
export function checkKaulaFrom(
  { kaula, kaulaFrom }: Pick<EstimatorSettings, 'kaula' | 'kaulaFrom'>,
  degree: number,
): void {
  if (kaulaFrom === undefined) return;
  if (kaula === 'off')
    throw new InputError("--kaula-from says where Kaula's rule begins, but --kaula is off");
  if (kaulaFrom > degree)
    throw new InputError(`--kaula-from is ${kaulaFrom}, but the solution ends at degree ${degree}`);
}
