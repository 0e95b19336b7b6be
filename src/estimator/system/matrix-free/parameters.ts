// The parameters within the iteration. They are few among many unknowns, so its tolerance hardly sees them.
import { addScaled, dot, scale } from '../../../linalg/matrix.js';
import type { Unknowns } from '../../unknowns.js';
import type { LinearSystem, Preconditioner } from './conjugate-gradients.js';

export const unitVector = (size: number, index: number): Float64Array =>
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

/** The step that takes the parameters to the system's own solution, given their columns of its inverse. */
export async function parameterStep(
  { times }: LinearSystem,
  columns: readonly Float64Array[],
  gradient: Float64Array,
): Promise<Float64Array> {
  const step = new Float64Array(gradient.length);
  const copies = columns.map((column) => column.slice());
  for (const direction of await conjugated(copies, times))
    addScaled(step, dot(direction, gradient), direction);
  return step;
}
