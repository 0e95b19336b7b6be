// Formal errors without the inverse of equation 5.38's matrix. They rest on the solves of error-solves.ts.
import { Random } from '../../../base/random.js';
import { addScaled, matrix, rowOf, transposed } from '../../../linalg/matrix.js';
import type { EstimatorSettings } from '../../problem.js';
import type { Unknowns } from '../../unknowns.js';
import type { FormalErrors } from '../normal-system.js';

/** A degree's size rests on at least so many drawn coefficients, of its neighbours too. That gives it to about a tenth. */
const LEAST_SAMPLES = 100;
/** Epochs times degree times draws: what they may cost. */
const BUDGET = 4e8;
export const DRAWS = { least: 2, usual: 12, most: 24 } as const;
/** Up to this degree a few weak directions make most of the error, and the usual draws would miss its size by a fifth. */
const LAST_SMALL_DEGREE = 6;

export function drawCount(epochs: number, { degree, errorDraws = Infinity }: EstimatorSettings): number {
  const wanted = degree <= LAST_SMALL_DEGREE ? DRAWS.most : DRAWS.usual;
  const affordable = Math.max(DRAWS.least, Math.floor(BUDGET / (epochs * degree)));
  return Math.min(errorDraws, wanted, affordable);
}

/** The draws give each degree's size, and the preconditioner's `variances` the pattern within it. */
function calibratedVariances(
  { degree, coefficients }: Unknowns,
  variances: Float64Array,
  draws: readonly Float64Array[],
): Float64Array {
  if (draws.length === 0) return variances;
  const [drawn, expected] = [0, 1].map(() => new Float64Array(degree + 1));
  coefficients.forEach(({ n }, i) => {
    for (const draw of draws) drawn[n] += draw[i] ** 2;
    expected[n] += draws.length * variances[i];
  });
  const factors = drawn.map((_, n) => {
    let [sum, samples] = [0, 0];
    for (let reach = 0; reach <= degree && draws.length * samples < LEAST_SAMPLES; reach++) {
      for (const k of new Set([n - reach, n + reach])) {
        if (k < 2 || k > degree) continue;
        sum += ((2 * k + 1) * drawn[k]) / expected[k];
        samples += 2 * k + 1;
      }
    }
    return sum / samples;
  });
  return variances.map(
    (variance, i) => variance * (i < coefficients.length ? factors[coefficients[i].n] : 1),
  );
}

/**
 * A parameter has its error in common with a few coefficients, which a degree's size would blur. Its column of the inverse
 * gives that part exactly, and the draws only the rest.
 */
function variancesOf(
  unknowns: Unknowns,
  pattern: Float64Array,
  draws: readonly Float64Array[],
  columns: readonly Float64Array[],
): Float64Array {
  const rests = [...columns, ...draws].map((vector) => vector.slice());
  const explained = new Float64Array(unknowns.size);
  columns.forEach((_, j) => {
    const [column, at] = [rests[j], unknowns.coefficients.length + j];
    column.forEach((value, i) => (explained[i] += value ** 2 / column[at]));
    for (const later of rests.slice(j + 1)) addScaled(later, -later[at] / column[at], column);
  });
  const isKnown = (i: number): boolean => columns.length > 0 && i >= unknowns.coefficients.length;
  return calibratedVariances(unknowns, pattern, rests.slice(columns.length)).map(
    (variance, i) => (isKnown(i) ? 0 : variance) + explained[i],
  );
}

/** Without `solves` they are the preconditioner's, whose diagonal is the `pattern`. `aliasing` are further variances. */
export function estimatedErrors(
  unknowns: Unknowns,
  sigma0: number,
  pattern: Float64Array,
  solves: readonly Float64Array[],
  aliasing?: Float64Array,
): FormalErrors {
  const { size, parameters } = unknowns;
  const draws = solves.slice(0, solves.length - parameters.length);
  const variances = variancesOf(unknowns, pattern, draws, solves.slice(draws.length));
  const sigmas = variances.map((variance, i) => sigma0 * Math.sqrt(variance + (aliasing?.[i] ?? 0)));
  const drawn = matrix(draws.length, size);
  const random = new Random(0, 'aliasing');
  draws.forEach((draw, k) =>
    rowOf(drawn, k).set(
      aliasing?.map((variance, i) => draw[i] + Math.sqrt(variance) * random.normal()) ?? draw,
    ),
  );
  return { sigmas, draws: transposed(drawn) };
}
