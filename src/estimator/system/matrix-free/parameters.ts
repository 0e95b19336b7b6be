// The parameters within the iteration. They are few among many unknowns, so its tolerance hardly sees them.
import { addScaled, dot, scale } from '../../../linalg/matrix.js';
import type { Unknowns } from '../../unknowns.js';
import {
  type Iterate,
  type LinearSystem,
  MAX_ITERATIONS,
  type Preconditioner,
  SMALL_SYSTEM,
} from './conjugate-gradients.js';
import { type JointSolve, normalMatrix } from './joint-solve.js';

/** A parameter's variance is solved for until the preconditioner expects it to grow by less than this fraction, */
const VARIANCE_TOLERANCE = { small: 1e-5, large: 1e-4 } as const;
/**
 * or, among many unknowns, until it has grown by less than such a fraction in so many iterations, and is expected to grow by
 * less than `toGo`. Its sigma is then within about 2 %.
 */
const LEVELLED = [
  { growth: 0.01, iterations: 20, toGo: Infinity },
  { growth: 0.05, iterations: 10, toGo: 0.02 },
] as const;

const unitVector = (size: number, index: number): Float64Array =>
  new Float64Array(size).fill(1, index, index + 1);

/** Gram-Schmidt under the system's matrix, in place. The sum of q qᵀ over the result is the inverse within their span. */
async function conjugated(vectors: Float64Array[], times: LinearSystem['times']): Promise<Float64Array[]> {
  for (const [k, vector] of vectors.entries()) {
    const product = await times(vector);
    const square = dot(vector, product);
    if (square > 0)
      for (const later of vectors.slice(k + 1)) addScaled(later, -dot(later, product) / square, vector);
    scale(vector, square > 0 ? square ** -0.5 : 0);
  }
  return vectors;
}

/**
 * A Love number's permanent tide is C20 and C22 over again. So each parameter moves together with the coefficients of
 * degree 2 that undo it best. `blocks` leaves the parameters at zero.
 */
export async function withParameters(
  blocks: Preconditioner,
  { size, coefficients, parameters }: Unknowns,
  times: LinearSystem['times'],
): Promise<Preconditioner> {
  if (parameters.length === 0) return blocks;
  const indices = [
    ...coefficients.flatMap(({ n }, i) => (n === 2 ? i : [])),
    ...parameters.map((_, j) => coefficients.length + j),
  ];
  const units = indices.map((index) => unitVector(size, index));
  const directions = (await conjugated(units, times)).slice(-parameters.length);
  return {
    variances: blocks.variances.map((own, i) => directions.reduce((sum, one) => sum + one[i] ** 2, own)),
    async apply(vector) {
      const result = await blocks.apply(vector);
      for (const direction of directions) addScaled(result, dot(direction, vector), direction);
      return result;
    },
  };
}

/** `variances` are a parameter's after each iteration so far. */
function isKnown(variances: readonly number[], gainToGo: number, size: number): boolean {
  const variance = variances.at(-1)!;
  if (size <= SMALL_SYSTEM) return gainToGo < VARIANCE_TOLERANCE.small * variance;
  return (
    gainToGo < VARIANCE_TOLERANCE.large * variance ||
    LEVELLED.some(
      ({ growth, iterations, toGo }) =>
        variance < (1 + growth) * (variances.at(-iterations) ?? 0) && gainToGo < toGo * variance,
    )
  );
}

/**
 * Goes on, in place, with the parameters' `columns` of the inverse, and yields each iteration's number. The solution and
 * its twins move along, which settles their parameters.
 */
export async function* solveColumns(
  solve: JointSolve,
  columns: readonly Float64Array[],
): AsyncGenerator<number> {
  const { solver, equations } = solve;
  const size = equations.point.length;
  let open: { iterate: Iterate; index: number; variances: number[] }[] = [];
  for (const [j, column] of columns.entries()) {
    const index = size - columns.length + j;
    const gradient = unitVector(size, index);
    if (column.some(Boolean)) addScaled(gradient, -1, await normalMatrix(equations)(column));
    open.push({ iterate: solver.add(column, gradient), index, variances: [] });
  }
  for (let iteration = 1; open.length > 0 && iteration <= MAX_ITERATIONS; iteration++) {
    for (const column of open) {
      const { iterate, index, variances } = column;
      variances.push(iterate.x[index]);
      const isEnough = ({ gainToGo }: Iterate): boolean => isKnown(variances, gainToGo, size);
      if ((await solver.advance(iterate, isEnough)) !== 'stepped')
        open = open.filter((one) => one !== column);
    }
    yield iteration;
  }
}
