// What the field above the forces' degree does to the ranging, if it follows Kaula's rule. The thesis has no such term.
import type { RangingKind } from '../../base/records.js';
import type { BodyFacts } from '../../physics/bodies/facts.js';
import { kaulaSigma } from '../../physics/spectrum.js';
import { INTEGRATIONS, type OrbitPair } from './ranging-model.js';

/** The sum over the degrees is made at this many radii and one more. Between them its logarithm is nearly linear. */
const INTERVALS = 32;
/** The sum ends at a term of this fraction. */
const NEGLIGIBLE = 1e-6;
/** In reference radii. At the surface the acceleration's sum would not end. */
const LOWEST = 1.001;

const lengthsOf = (series: Float64Array): Float64Array =>
  new Float64Array(series.length / 3).map((_, i) =>
    Math.sqrt(series[3 * i] ** 2 + series[3 * i + 1] ** 2 + series[3 * i + 2] ** 2),
  );

/** ln Σ (2n + 1) (R/r)²ⁿ⁺² κₙ² n^power over n > degree. The first term's damping stays outside, or it would underflow. */
function logSum(body: BodyFacts, degree: number, power: number, radius: number): number {
  const damping = Math.max(LOWEST, radius / body.radius) ** -2;
  let sum = 0;
  for (
    let n = degree + 1, attenuation = 1, term = Infinity;
    term > NEGLIGIBLE * sum;
    n++, attenuation *= damping
  ) {
    term =
      (2 * n + 1) *
      attenuation *
      kaulaSigma(body, n) ** 2 *
      (power === 0 ? 1 : power > 0 ? n * n : 1 / (n * n));
    sum += term;
  }
  return Math.log(sum) + (degree + 2) * Math.log(damping);
}

/**
 * By epoch, in the observable's unit squared. A potential V changes the speed v by V/v, at each spacecraft on its
 * own. Degree n passes at the frequency n v/r, which turns that into a range or an acceleration.
 */
export function omissionVariances(
  orbits: OrbitPair,
  body: BodyFacts,
  forceDegree: number,
  observable: RangingKind,
): Float64Array {
  const power = 2 * (1 - INTEGRATIONS[observable]);
  const radii = orbits.map(({ position }) => lengthsOf(position));
  const lowest = Math.min(...radii.map((one) => one.reduce((a, b) => Math.min(a, b))));
  const highest = Math.max(...radii.map((one) => one.reduce((a, b) => Math.max(a, b))));
  const spacing = (highest - lowest + 1) / INTERVALS;
  const logs = Array.from({ length: INTERVALS + 1 }, (_, j) =>
    logSum(body, forceDegree, power, lowest + j * spacing),
  );
  const variances = new Float64Array(orbits[0].count);
  orbits.forEach(({ velocity }, craft) =>
    lengthsOf(velocity).forEach((speed, i) => {
      const place = (radii[craft][i] - lowest) / spacing;
      const j = Math.floor(place);
      const sum = Math.exp(logs[j] + (place - j) * (logs[j + 1] - logs[j]));
      variances[i] += (body.gm / (body.radius * speed)) ** 2 * (speed / radii[craft][i]) ** power * sum;
    }),
  );
  return variances;
}
