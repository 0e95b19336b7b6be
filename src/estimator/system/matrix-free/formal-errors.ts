// Formal errors without the inverse of equation 5.38's matrix. They rest on the twins' errors, which are draws of the real one.
import { rms } from '../../../base/statistics.js';
import { addScaled, matrix, rowOf, transposed } from '../../../linalg/matrix.js';
import type { Unknowns } from '../../unknowns.js';
import type { FormalErrors } from '../normal-system.js';

/** A size rests on at least so many drawn coefficients, of the neighbours too. That gives it to about a tenth. */
const LEAST_SAMPLES = 100;
/** The twins overrule a parameter's column where they err by so many times its sigma, as omitted degrees can make them. */
const OVERRULING = 3;

/**
 * The gaps between the tracks spoil some orders and not others, which the preconditioner cannot know. So its `variances`
 * are scaled to the draws, in a square of neighbouring degrees and orders.
 */
function patternOf(
  { degree, coefficients }: Unknowns,
  variances: Float64Array,
  draws: readonly Float64Array[],
): Float64Array {
  const width = degree + 1;
  // By degree and order
  const tables = [0, 1].map(() => new Float64Array(width * width));
  coefficients.forEach(({ n, m }, i) => {
    for (const draw of draws) tables[0][n * width + m] += draw[i] ** 2;
    tables[1][n * width + m] += draws.length * variances[i];
  });
  const reach = Math.ceil((Math.sqrt(LEAST_SAMPLES / (2 * draws.length)) - 1) / 2);
  const [drawn, expected] = tables.map((table) =>
    boxSums(boxSums(table, width, reach, 1), width, reach, width),
  );
  return variances.map((variance, i) => {
    if (i >= coefficients.length) return variance;
    const at = coefficients[i].n * width + coefficients[i].m;
    return (variance * drawn[at]) / expected[at];
  });
}

/** In a square table: each cell's sum with those up to `reach` away, along rows (`stride` 1) or columns. */
function boxSums(table: Float64Array, width: number, reach: number, stride: number): Float64Array {
  const sums = new Float64Array(table.length);
  for (let at = 0; at < table.length; at++) {
    const place = stride === 1 ? at % width : Math.floor(at / width);
    for (let k = Math.max(-reach, -place); k <= Math.min(reach, width - 1 - place); k++)
      sums[at] += table[at + k * stride];
  }
  return sums;
}

/** The draws give each degree's size, and the `variances` the pattern within it. */
function calibratedVariances(
  { degree, coefficients }: Unknowns,
  variances: Float64Array,
  draws: readonly Float64Array[],
): Float64Array {
  const [drawn, expected] = [0, 1].map(() => new Float64Array(degree + 1));
  coefficients.forEach(({ n }, i) => {
    for (const draw of draws) drawn[n] += draw[i] ** 2;
    expected[n] += draws.length * variances[i];
  });
  const factors = drawn.map((_, n) => {
    let [seen, foreseen, samples] = [0, 0, 0];
    for (let reach = 0; reach <= degree && draws.length * samples < LEAST_SAMPLES; reach++) {
      for (const k of new Set([n - reach, n + reach])) {
        if (k < 2 || k > degree) continue;
        seen += drawn[k];
        foreseen += expected[k];
        samples += 2 * k + 1;
      }
    }
    return seen / foreseen || 0;
  });
  return variances.map(
    (variance, i) => variance * (i < coefficients.length ? factors[coefficients[i].n] : 1),
  );
}

/** Of the coefficients. `pattern` is a guess at them. */
export const variancesFromDraws = (
  unknowns: Unknowns,
  pattern: Float64Array,
  draws: readonly Float64Array[],
): Float64Array => calibratedVariances(unknowns, patternOf(unknowns, pattern, draws), draws);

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
  const first = unknowns.coefficients.length;
  const rests = [...columns, ...draws].map((vector) => vector.slice());
  const restsOfDraws = rests.slice(columns.length);
  const explained = new Float64Array(unknowns.size);
  columns.forEach((_, j) => {
    const [column, at] = [rests[j], first + j];
    if (!(column[at] > 0)) return;
    const drawn = rms(restsOfDraws.map((draw) => draw[at])) ** 2;
    const variance = drawn > OVERRULING ** 2 * column[at] ? drawn : column[at];
    column.forEach((value, i) => (explained[i] += variance * (value / column[at]) ** 2));
    for (const later of rests.slice(j + 1)) addScaled(later, -later[at] / column[at], column);
  });
  return variancesFromDraws(unknowns, pattern, restsOfDraws).map((variance, i) =>
    i < first
      ? variance + explained[i]
      : explained[i] || Math.max(variance, rms(draws.map((draw) => draw[i])) ** 2),
  );
}

/** `pattern` is the preconditioner's diagonal, `errors` are the twins', and `columns` the parameters' of the inverse, or none. */
export function estimatedErrors(
  unknowns: Unknowns,
  sigma0: number,
  pattern: Float64Array,
  errors: readonly Float64Array[],
  columns: readonly Float64Array[] = [],
): FormalErrors {
  const drawn = matrix(errors.length, unknowns.size);
  const draws = errors.map((error, k) => {
    addScaled(rowOf(drawn, k), 1 / sigma0, error);
    return rowOf(drawn, k);
  });
  const sigmas = variancesOf(unknowns, pattern, draws, columns).map(
    (variance) => sigma0 * Math.sqrt(variance),
  );
  return { sigmas, draws: transposed(drawn) };
}
