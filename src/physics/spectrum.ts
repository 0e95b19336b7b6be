import type { BodyFacts } from './bodies/facts.js';
import { type Coefficients, coefficientIndex } from './field.js';

/** Kaula's rule: the expected RMS of one coefficient of degree n. */
export const kaulaSigma = ({ kaula }: Pick<BodyFacts, 'kaula'>, n: number): number => kaula / (n * n);

/** The sum over one degree of the products of two sets' coefficients. */
export function degreeProduct(a: Coefficients, b: Coefficients, n: number): number {
  let sum = 0;
  for (let i = coefficientIndex(n, 0); i <= coefficientIndex(n, n); i++)
    sum += a.c[i] * b.c[i] + a.s[i] * b.s[i];
  return sum;
}

/** NaN where either has no power at that degree. */
export const degreeCorrelation = (a: Coefficients, b: Coefficients, n: number): number =>
  degreeProduct(a, b, n) / Math.sqrt(degreeProduct(a, a, n) * degreeProduct(b, b, n));

/** RMS per coefficient, indexed by degree (Klinger 2013, equation 3.25). */
export function degreeRms(coefficients: Coefficients): Float64Array {
  return Float64Array.from({ length: coefficients.degree + 1 }, (_, n) =>
    Math.sqrt(degreeProduct(coefficients, coefficients, n) / (2 * n + 1)),
  );
}

/** A degree counts fully as resolved if its signal is so many times its error, not at all in the opposite case, and else in part. */
const CLEARLY = Math.SQRT2;

/** The first crossing of signal and error would jump about wherever they run side by side, so resolved degrees are counted. */
export const resolvedShare = (signal: number, error: number): number =>
  signal === 0 ? 0 : Math.max(0, Math.min(1, 0.5 + Math.log(signal / error) / (2 * Math.log(CLEARLY))));

/** RMS over the sphere, in m, of the selenoid or geoid heights of degrees 2 and above. */
export function selenoidRms(coefficients: Coefficients, radius: number): number {
  let sum = 0;
  for (let n = 2; n <= coefficients.degree; n++) sum += degreeProduct(coefficients, coefficients, n);
  return radius * Math.sqrt(sum);
}
