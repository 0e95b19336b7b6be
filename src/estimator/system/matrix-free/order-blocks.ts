// The preconditioner's blocks. A polar orbit nearly separates the orders, so each has a normal matrix of its own,
// the same for C and S. They are made of rough rows (rough-rows.ts).
import { InputError } from '../../../base/input-error.js';
import type { RangingKind } from '../../../base/records.js';
import type { Algebra } from '../../../linalg/algebra.js';
import { block, type Matrix, matrix } from '../../../linalg/matrix.js';
import { lowestDegree } from '../../../physics/partials.js';
import { INTEGRATIONS } from '../../arc/ranging-model.js';
import type { ArcOperator } from '../../arc/operator/operator.js';
import { writeInverseRoot } from './inverse-root.js';
import { RoughRows, roughTrack } from './rough-rows.js';
import { type WeightBlock, weighColumns, weightBlocks } from '../../arc/weighting.js';

/** Of the diagonal. It keeps a block positive definite where no constraint does. */
const RIDGE = 1e-11;

/** An arc that stands for `weight` others. */
export interface SampleArc {
  readonly operator: ArcOperator;
  readonly step: number;
  readonly weight: number;
}

export interface BlockRequest {
  readonly orders: readonly number[];
  /** For each of the orders, shared memory for the root of its inverse (inverse-root.ts). */
  readonly roots: readonly Float64Array[];
  readonly arcs: readonly SampleArc[];
  readonly degree: number;
  readonly gm: number;
  readonly radius: number;
  readonly observable: RangingKind;
  /** The constraint's weight, by degree. */
  readonly constraint: Float64Array;
}

/** In place, from rows of the rate to those of the observable, in units of a step. */
function toObservable(observable: RangingKind, { data, rows, columns }: Matrix): void {
  const end = rows * columns;
  if (observable === 'range') for (let at = columns; at < end; at++) data[at] += data[at - columns];
  if (observable === 'acceleration') {
    for (let at = end - 1; at >= columns; at--) data[at] -= data[at - columns];
    data.copyWithin(0, columns, 2 * columns);
  }
}

function weighByBlocks(
  algebra: Algebra,
  blocks: readonly WeightBlock[],
  source: Matrix,
  target: Matrix,
): void {
  for (const { row, column, values } of blocks)
    algebra.multiply(values, block(source, column, 0, values.columns), block(target, row, 0, values.rows));
}

let maker: RoughRows | undefined;

/** Builds and factors the blocks, and gives the diagonal of each one's inverse. */
export function factorOrderBlocks(algebra: Algebra, request: BlockRequest): Float64Array[] {
  const { arcs, degree, gm, radius, observable, constraint } = request;
  const tracks = arcs.map(({ operator, step }) => roughTrack(operator, step, gm, radius));
  const units = arcs.map(({ step }) => step ** (INTEGRATIONS[observable] - 1));
  const filters = arcs.map(({ operator }, j) =>
    operator.filter.length > 0 ? weightBlocks(operator, units[j]) : undefined,
  );
  const longest = Math.max(...arcs.map(({ operator }) => operator.count));
  if (!maker || maker.degree !== degree || maker.longest < longest) maker = new RoughRows(degree, longest);
  const spare = new Float64Array(filters.some(Boolean) ? 2 * longest * degree : 0);
  const room = new Float64Array(degree ** 2);
  return request.orders.map((m, k) => {
    const size = degree + 1 - lowestDegree(m);
    const sums = matrix(size, size, room.fill(0));
    arcs.forEach((arc, j) => {
      const { count, basis, misclosures, weights } = arc.operator;
      const filter = filters[j];
      const isWeighted = !filter && observable === 'rate';
      const rough = maker!.of(tracks[j], m, isWeighted ? weights : undefined);
      const both = filter ? matrix(2 * count, size, spare) : rough;
      const [unweighted, parts] = [rough, both].map((all) => [block(all, 0, 0, count), block(all, count, 0)]);
      const own = {
        data: basis,
        rows: basis.length / misclosures.length,
        columns: count,
        stride: misclosures.length,
      };
      const explained = matrix(own.rows, size);
      const weight = m === 0 ? arc.weight : arc.weight / 2;
      for (const [part, rows] of parts.entries()) {
        toObservable(observable, unweighted[part]);
        if (filter) weighByBlocks(algebra, filter, unweighted[part], rows);
        else if (!isWeighted) weighColumns(arc.operator, rows, rows, units[j]);
        algebra.multiply(own, rows, explained);
        algebra.addGram(-weight, explained, sums);
      }
      algebra.addGram(weight, both, sums);
    });
    for (let i = 0; i < size; i++)
      sums.data[i * (size + 1)] = sums.data[i * (size + 1)] * (1 + RIDGE) + constraint[lowestDegree(m) + i];
    if (algebra.cholesky(sums) !== undefined)
      throw new InputError(
        `the coefficients of order ${m} are not determined: add data, lower --degree, or use --kaula auto`,
      );
    return writeInverseRoot(algebra, sums, request.roots[k]);
  });
}
