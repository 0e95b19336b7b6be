// An arc's design matrix A = W G (equations 5.30 and 5.31, with G of 5.19), and the products that need no A.
import { block, clear, columnVector, matrix, type Matrix, rowVector } from '../../../linalg/matrix.js';
import type { GravityPartials } from '../../../physics/partials.js';
import { type ParameterName, Unknowns } from '../../unknowns.js';
import type { CompressedSystem } from '../compression.js';
import type { ArcContext } from '../context.js';
import type { ArcFit } from '../fit.js';
import { rangingSlope } from '../observations.js';
import { type ForceResponse, forceResponse } from './force-response.js';

/** An arc's rows once its own unknowns are eliminated. */
export interface ReducedRows extends ForceResponse {
  readonly misclosures: Float64Array;
  /** The column of the time bias, which is no force. Where it is estimated it is the last unknown. */
  readonly timeBias: Float64Array;
}

/** Eliminates the arc's own unknowns: equation 5.47, but by QR on the rows, which keeps twice the digits. */
export function reducedRows(fit: ArcFit, system: CompressedSystem): ReducedRows {
  const eliminated = (column: Float64Array): Float64Array => system.qr.eliminate(columnVector(column)).data;
  const response = forceResponse(fit, system);
  const timeBias = new Float64Array(system.misclosures.length);
  timeBias.set(system.groups[0].rows.misclosures(rangingSlope(fit)));
  return {
    ...response,
    operator: system.qr.eliminate(response.operator),
    misclosures: eliminated(system.misclosures.slice()),
    timeBias: eliminated(timeBias),
  };
}

export function parameterColumn(
  { algebra }: ArcContext,
  reduced: ReducedRows,
  name: ParameterName,
): Float64Array {
  if (name === 'time-bias') return reduced.timeBias;
  const column = matrix(1, reduced.operator.rows);
  algebra.multiply(rowVector(reduced.parameterForces.get(name)!), reduced.operator, column, {
    transposeB: true,
  });
  return column.data;
}

interface PartialBlock {
  /** The transposed partials G of the force at the nodes, by the unknowns from the `first` on, and their scale. */
  readonly partials: Matrix;
  readonly first: number;
  readonly factor: number;
}

/** Yields a few coefficients at a time, and then the `parameters` that are forces. */
export function* partialBlocks(
  context: ArcContext,
  { points, parameterForces }: ForceResponse,
  coefficients: GravityPartials = context.partials,
  parameters: readonly ParameterName[] = context.settings.estimate,
): Generator<PartialBlock> {
  const { gm, radius } = context.forces.field;
  let first = 0;
  for (const data of coefficients.blocks(points.map((value) => value / radius))) {
    const partials = matrix(data.length / points.length, points.length, data);
    yield { partials, first, factor: gm / radius ** 2 };
    first += partials.rows;
  }
  for (const force of parameters.flatMap((name) => parameterForces.get(name) ?? []))
    yield { partials: rowVector(force), first: first++, factor: 1 };
}

/** Adds a block's part of the forces that each column of `corrections` makes, which are the rows of `forces`. */
export function addForces(
  { algebra }: ArcContext,
  { partials, first, factor }: PartialBlock,
  corrections: Matrix,
  forces: Matrix,
): void {
  algebra.multiply(block(corrections, first, 0, partials.rows), partials, forces, {
    transposeA: true,
    factor,
    add: true,
  });
}

/** Writes A into `design` if there is one. Returns each row of `series` times A, as in equation 5.40, and A times the probes. */
export function applyPartials(
  context: ArcContext,
  reduced: ReducedRows,
  series: Matrix,
  design?: Matrix,
  probes?: Matrix,
): { products: Matrix; probeImages: Matrix } {
  const { algebra, settings } = context;
  const { operator, timeBias } = reduced;
  const products = matrix(series.rows, Unknowns.count(settings.degree, settings.estimate));
  const influence = matrix(series.rows, operator.columns);
  algebra.multiply(series, operator, influence);
  const probeForces = matrix(probes?.columns ?? 0, operator.columns);
  for (const one of partialBlocks(context, reduced)) {
    const { partials, first, factor } = one;
    const product = block(products, 0, first, series.rows, partials.rows);
    if (design) {
      const part = block(design, 0, first, operator.rows, partials.rows);
      algebra.multiply(operator, partials, part, { transposeB: true, factor });
      algebra.multiply(series, part, product);
    } else algebra.multiply(influence, partials, product, { transposeB: true, factor });
    if (probes) addForces(context, one, probes, probeForces);
  }
  const probeImages = matrix(operator.rows, probeForces.rows);
  algebra.multiply(operator, probeForces, probeImages, { transposeB: true });
  if (settings.estimate.includes('time-bias')) {
    const last = products.columns - 1;
    algebra.multiply(series, columnVector(timeBias), block(products, 0, last));
    if (design) timeBias.forEach((value, i) => (design.data[i * design.stride + last] = value));
    if (probes) algebra.multiply(columnVector(timeBias), block(probes, last, 0), probeImages, { add: true });
  }
  if (design) clear(block(design, operator.rows, 0));
  return { products, probeImages };
}
