import { Random } from '../../../base/random.js';
import type { Algebra } from '../../../linalg/algebra.js';
import { addScaled, dot, type Matrix, matrix, rowOf } from '../../../linalg/matrix.js';
import type { ArcContext } from '../../arc/context.js';
import type { Linearisation } from '../../problem.js';
import { type ArcOperator, ArcProducts, eliminate, pointCount } from '../../arc/operator/operator.js';
import { type OperatorRequest, arcOperator, type ArcAsOperator } from '../../arc/operator/linearise.js';
import { type BlockRequest, factorOrderBlocks, solveBlock } from './order-blocks.js';

/**
 * What the rows are on which the transpose acts: A x, the misclosures, or seeded white noise. That has
 * each row's sigma, or for the ranging `rangingSigma` where that is less.
 */
export type RowSource =
  | { readonly parameters: Float64Array }
  | 'misclosures'
  | { readonly seed: number; readonly rangingSigma: number };

export interface ProductRequest {
  readonly arcs: readonly ArcOperator[];
  /** Three for each of their points. They hold the force of x if that is needed, and get the transpose's weights. */
  readonly vectors: Float64Array;
  readonly rows: RowSource;
}

/** The matrix-free system's heavy work, as one thread does it. */
export type MatrixFreeTasks = {
  arcOperator(input: OperatorRequest & { model: Linearisation }): ArcAsOperator;
  /** Gives the parameters' part of the product, and the rows' sum of squares. */
  arcProducts(input: ProductRequest): { parameters: Float64Array; squares: number };
  factorOrders(input: BlockRequest): Float64Array[];
  /** Each vector is in shared memory, and is solved for in place. */
  solveOrders(input: readonly { readonly block: Matrix; readonly values: Float64Array }[]): void;
};

export function matrixFreeTasks(
  algebra: Algebra,
  contextFor: (model: Linearisation) => ArcContext,
): MatrixFreeTasks {
  const products = new ArcProducts();
  return {
    arcOperator: ({ model, ...request }) => arcOperator(contextFor(model), request, products),
    arcProducts({ arcs, vectors, rows: source }) {
      const sums = new Float64Array(arcs[0].parameters.length / arcs[0].misclosures.length);
      const random =
        typeof source === 'object' && 'seed' in source ? new Random(source.seed, 'row noise') : undefined;
      let [end, squares] = [0, 0];
      for (const arc of arcs) {
        const forces = vectors.subarray(end, (end += 3 * pointCount(arc)));
        const columns = matrix(sums.length, arc.misclosures.length, arc.parameters);
        let rows: Float64Array;
        if (source === 'misclosures') rows = arc.misclosures.slice();
        else if ('seed' in source)
          rows = eliminate(
            arc,
            arc.misclosures.map((_, i) =>
              arc.weights[i] === 0
                ? 0
                : random!.normal() * Math.min(1, (arc.weights[i] ?? Infinity) * source.rangingSigma),
            ),
          );
        else {
          rows = eliminate(arc, products.forward(arc, forces));
          source.parameters.forEach((value, j) => addScaled(rows, value, rowOf(columns, j)));
        }
        sums.forEach((_, j) => (sums[j] += dot(rowOf(columns, j), rows)));
        squares += dot(rows, rows);
        products.backward(arc, rows, forces);
      }
      return { parameters: sums, squares };
    },
    factorOrders: (request) => factorOrderBlocks(algebra, request),
    solveOrders(items) {
      for (const { block, values } of items)
        for (let at = 0; at < values.length; at += block.rows)
          solveBlock(block, values.subarray(at, at + block.rows));
    },
  };
}
