// An arc's design matrix A = W G (equations 5.30 and 5.31, with G of 5.19), and the products that need no A.
import { block, clear, columnVector, dot, matrix, type Matrix, rowVector } from '../../../linalg/matrix.js';
import { Unknowns } from '../../unknowns.js';
import type { ForceResponse } from './force-response.js';
import type { ArcContext } from '../context.js';

/** An arc's rows once its own unknowns are eliminated. */
export interface ReducedRows extends ForceResponse {
  readonly misclosures: Float64Array;
  /** The column of the time bias, if that is estimated. It is no force, and the last unknown. */
  readonly timeBias?: Float64Array;
}

/** Yields the transposed partials G of the force at the nodes, some unknowns at a time, with their scale. */
function* partialBlocks(
  context: ArcContext,
  { points, parameterForces }: ForceResponse,
): Generator<{ partials: Matrix; factor: number }> {
  const { gm, radius } = context.forces.field;
  for (const data of context.partials.blocks(points.map((value) => value / radius))) {
    yield { partials: matrix(data.length / points.length, points.length, data), factor: gm / radius ** 2 };
  }
  for (const force of parameterForces) yield { partials: rowVector(force), factor: 1 };
}

/** Writes A into `design` if there is one, and returns Aᵀδl (equation 5.40) and A times the probes. */
export function applyPartials(
  context: ArcContext,
  reduced: ReducedRows,
  design?: Matrix,
  probes?: Matrix,
): { rightSide: Float64Array; probeImages: Matrix } {
  const { algebra, settings } = context;
  const { operator, misclosures, timeBias } = reduced;
  const rightSide = new Float64Array(Unknowns.count(settings.degree, settings.estimate));
  const influence = matrix(1, operator.columns);
  algebra.multiply(rowVector(misclosures), operator, influence);
  const probeForces = matrix(probes?.columns ?? 0, operator.columns);
  let first = 0;
  for (const { partials, factor } of partialBlocks(context, reduced)) {
    const side = rowVector(rightSide.subarray(first, first + partials.rows));
    if (design) {
      const part = block(design, 0, first, operator.rows, partials.rows);
      algebra.multiply(operator, partials, part, { transposeB: true, factor });
      algebra.multiply(rowVector(misclosures), part, side);
    } else algebra.multiply(influence, partials, side, { transposeB: true, factor });
    if (probes)
      algebra.multiply(block(probes, first, 0, partials.rows), partials, probeForces, {
        transposeA: true,
        factor,
        add: true,
      });
    first += partials.rows;
  }
  const probeImages = matrix(operator.rows, probeForces.rows);
  algebra.multiply(operator, probeForces, probeImages, { transposeB: true });
  if (timeBias) {
    rightSide[first] = dot(timeBias, misclosures);
    if (design) timeBias.forEach((value, i) => (design.data[i * design.stride + first] = value));
    if (probes) algebra.multiply(columnVector(timeBias), block(probes, first, 0), probeImages, { add: true });
  }
  if (design) clear(block(design, operator.rows, 0));
  return { rightSide, probeImages };
}
