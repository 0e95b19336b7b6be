import { Random } from '../../../base/random.js';
import type { Algebra } from '../../../linalg/algebra.js';
import { addScaled, dot, type Matrix, matrix, rowOf, scale } from '../../../linalg/matrix.js';
import type { ArcContext } from '../../arc/context.js';
import * as linearise from '../../arc/operator/linearise.js';
import type { LiveWeighing } from '../../arc/operator/live-weights.js';
import { type ArcOperator, columnOf, plainResiduals, pointCount } from '../../arc/operator/operator.js';
import { ArcProducts } from '../../arc/operator/products.js';
import type { ArcOutcome, OrUnfit } from '../../arc/outcome.js';
import { weigh } from '../../arc/weighting.js';
import type { Linearisation } from '../../problem.js';
import { applyInverse } from './inverse-root.js';
import { type BlockRequest, factorOrderBlocks } from './order-blocks.js';

/** The real misclosures, a twin's times a factor, or the column of a held parameter. */
export type Observed =
  'real' | { readonly twin: number; readonly factor: number } | { readonly held: number };

/** Arcs under a correction x. */
export interface ArcsUnder {
  readonly arcs: readonly ArcOperator[];
  /** Three for each of their points: the force of x's coefficients. */
  readonly vectors: Float64Array;
  readonly parameters: Float64Array;
}

/** What a twin's rows of one arc are made of. */
export interface TwinNoise {
  /** Seeds it. */
  readonly start: number;
  /** The factor on the omitted field's rows, which they hold already. */
  readonly omitted: number;
  /** White noise of the ranging. By default each row has its own sigma. */
  readonly rangingSigma?: number;
  /** The fraction of their sigma that the positions' rows have. */
  readonly positionNoise: number;
}

type InModel<Request> = Request & { readonly model: Linearisation };

/** The matrix-free system's heavy work, as one thread does it. */
export type MatrixFreeTasks = {
  arcOperator(input: InModel<linearise.PassOperatorRequest>): ArcOutcome<linearise.Linearised>;
  arcLiveOperator(input: InModel<linearise.OperatorRequest & LiveWeighing>): OrUnfit<linearise.LiveArc>;
  /**
   * The transpose acts on A x, or on what is `observed` less A x. The vectors get its weights at the points. Gives the
   * parameters' part of the product, and the rows' sum of squares.
   */
  arcProducts(input: ArcsUnder & { observed?: Observed }): { parameters: Float64Array; squares: number };
  /** By arc and epoch, in the observable's unit. `missing` are each arc's epochs without a record. */
  arcResidualsUnder(input: ArcsUnder & { missing: readonly (readonly number[])[] }): Float64Array[];
  /** Makes A x a twin's rows, or the real misclosures, and gives their sum of squares. */
  arcSignal(input: ArcsUnder & { whose: number | 'real' }): number;
  arcTwinNoise(input: { arcs: readonly ArcOperator[]; noises: readonly TwinNoise[]; twins: number }): void;
  factorOrders(input: BlockRequest): Float64Array[];
  /** Each vector is in shared memory, and is solved for in place. */
  solveOrders(input: readonly Readonly<Record<'root' | 'c' | 's', Float64Array>>[]): void;
};

const rowsOfTwin = (arc: ArcOperator, twin: number): Float64Array => columnOf(arc, arc.twinRows, twin);

function noiseRows(
  arc: ArcOperator,
  { start, rangingSigma, positionNoise }: TwinNoise,
  twin: number,
): Float64Array {
  const random = new Random(twin, `noise from ${start}`);
  const rows = arc.misclosures.map(() => random.normal());
  const ranging = rows.subarray(0, arc.count);
  if (rangingSigma !== undefined) scale(weigh(arc, ranging), rangingSigma);
  else for (let i = 0; i < arc.count; i++) if (arc.weights[i] === 0) ranging[i] = 0;
  scale(rows.subarray(arc.count, arc.count + 6 * arc.samples.length), positionNoise);
  return rows;
}

export function matrixFreeTasks(
  algebra: Algebra,
  contextFor: (model: Linearisation) => ArcContext,
): MatrixFreeTasks {
  const products = new ArcProducts();

  /** Each arc with its part of the vectors, its parameters' columns, and its rows of A x. */
  function* modelled({
    arcs,
    vectors,
    parameters,
  }: ArcsUnder): Generator<[ArcOperator, Float64Array, Matrix, Float64Array]> {
    let end = 0;
    for (const arc of arcs) {
      const forces = vectors.subarray(end, (end += 3 * pointCount(arc)));
      const columns = matrix(parameters.length, arc.misclosures.length, arc.parameters);
      const rows = products.use(arc).forward(forces);
      parameters.forEach((value, j) => addScaled(rows, value, rowOf(columns, j)));
      yield [arc, forces, columns, rows];
    }
  }

  return {
    arcOperator: ({ model, ...request }) => linearise.arcOperator(contextFor(model), request, products),
    arcLiveOperator: ({ model, ...request }) => linearise.liveOperator(contextFor(model), request, products),
    arcProducts({ observed, ...under }) {
      const sums = new Float64Array(under.parameters.length);
      let squares = 0;
      for (const [arc, forces, columns, rows] of modelled(under)) {
        if (observed) scale(rows, -1);
        if (observed === 'real') addScaled(rows, 1, arc.misclosures);
        else if (observed && 'held' in observed) addScaled(rows, 1, columnOf(arc, arc.held, observed.held));
        else if (observed) addScaled(rows, observed.factor, rowsOfTwin(arc, observed.twin));
        sums.forEach((_, j) => (sums[j] += dot(rowOf(columns, j), rows)));
        squares += dot(rows, rows);
        products.backward(rows, forces);
      }
      return { parameters: sums, squares };
    },
    arcResidualsUnder: ({ missing, ...under }) =>
      Array.from(modelled(under), ([arc, , , rows], k) =>
        plainResiduals(
          arc,
          rows.map((value, i) => arc.misclosures[i] - value),
          missing[k],
        ),
      ),
    arcSignal({ whose, ...under }) {
      let squares = 0;
      for (const [arc, , , rows] of modelled(under)) {
        (whose === 'real' ? arc.misclosures : rowsOfTwin(arc, whose)).set(rows);
        squares += dot(rows, rows);
      }
      return squares;
    },
    arcTwinNoise({ arcs, noises, twins }) {
      arcs.forEach((arc, k) => {
        products.use(arc);
        scale(arc.twinRows, noises[k].omitted);
        for (let twin = 0; twin < twins; twin++)
          addScaled(rowsOfTwin(arc, twin), 1, products.eliminated(noiseRows(arc, noises[k], twin)));
      });
    },
    factorOrders: (request) => factorOrderBlocks(algebra, request),
    solveOrders(items) {
      for (const { root, c, s } of items) applyInverse(root, c, s);
    },
  };
}
