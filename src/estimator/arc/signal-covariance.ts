// The autocovariance that a random field gives the ranging. The rate is nearly the difference of the potential between the
// spacecraft over the speed v, so C(τ) = 2 K(ψ) − K(ψ + s) − K(ψ − s), where ψ = vτ/r, s is the separation over r, and
// K(ψ) = (GM / R v)² Σ (2n + 1) κₙ² (R/r)²ⁿ⁺² Pₙ(cos ψ). Degree n passes at about the frequency n v/r, which turns that
// into a range or an acceleration.
import type { RangingKind } from '../../base/records.js';
import type { GravityField } from '../../physics/field.js';
import { INTEGRATIONS, type OrbitPair } from './ranging-model.js';

/** The omitted degrees end at a term of this fraction of their sum, or at so many times the estimated degree and more. */
const NEGLIGIBLE = 1e-6;
const lastDegree = (degree: number): number => 3 * degree + 600;

const lastNearDegree = (degree: number): number => Math.max(degree + 6, 1.3 * degree);

export interface RandomField extends Pick<GravityField, 'gm' | 'radius'> {
  /** κₙ: of each coefficient of degree n. */
  sigma(n: number): number;
  /** The highest that is estimated. */
  readonly degree: number;
}

/** By lag in epochs, in the observable's unit squared. */
export interface SignalCovariance {
  readonly estimated: Float64Array;
  /** The omitted degrees just above those, and the rest. */
  readonly near: Float64Array;
  readonly far: Float64Array;
}

/** For the first `lags`, where the orbits are at one epoch. */
export function signalCovariance(
  { gm, radius, degree, sigma }: RandomField,
  [a, b]: OrbitPair,
  epoch: number,
  observable: RangingKind,
  lags: number,
): SignalCovariance {
  const at = (series: Float64Array): Float64Array => series.subarray(3 * epoch, 3 * epoch + 3);
  const r = (Math.hypot(...at(a.position)) + Math.hypot(...at(b.position))) / 2;
  const speed = Math.hypot(...at(a.velocity));
  const apart = Math.hypot(...at(a.position).map((value, k) => value - at(b.position)[k])) / r;
  const cosines = Float64Array.from({ length: 3 * lags }, (_, j) =>
    Math.cos((Math.floor(j / 3) * a.step * speed) / r + ((j % 3) - 1) * apart),
  );
  // Pₙ and Pₙ₋₁ of each
  const [legendre, before] = [cosines.slice(), cosines.map(() => 1)];
  const [estimated, near, far] = [0, 1, 2].map(() => new Float64Array(lags));
  const power = 2 * (1 - INTEGRATIONS[observable]);
  const damping = Math.min(1, (radius / r) ** 2);
  let [attenuation, omittedSum] = [(gm / (radius * speed)) ** 2 * damping ** 2, 0];
  for (let n = 2; n <= lastDegree(degree); n++) {
    attenuation *= damping;
    const frequency = (n * speed) / r;
    const variance = (2 * n + 1) * attenuation * sigma(n) ** 2 * (power === 0 ? 1 : frequency ** power);
    if (n > degree && variance <= NEGLIGIBLE * (omittedSum += variance)) break;
    for (let j = 0, rise = (2 * n - 1) / n, fall = (n - 1) / n; j < cosines.length; j++) {
      const next = rise * cosines[j] * legendre[j] - fall * before[j];
      before[j] = legendre[j];
      legendre[j] = next;
    }
    const sums = n <= degree ? estimated : n <= lastNearDegree(degree) ? near : far;
    for (let lag = 0, j = 0; lag < lags; lag++, j += 3)
      sums[lag] += variance * (2 * legendre[j + 1] - legendre[j] - legendre[j + 2]);
  }
  return { estimated, near, far };
}
