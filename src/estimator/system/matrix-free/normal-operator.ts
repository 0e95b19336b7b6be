import { sharedArray } from '../../../base/tasks.js';
import { addScaled } from '../../../linalg/matrix.js';
import type { Coefficients, GravityField } from '../../../physics/field.js';
import { PointOperator } from '../../../physics/gridded/point-operator.js';
import type { Threads } from '../../tasks.js';
import type { Unknowns } from '../../unknowns.js';
import { type ArcOperator, pointCount } from '../../arc/operator/operator.js';
import type { RowSource } from './tasks.js';

/** A task takes so many arcs. It is no function of the threads, so that neither are the sums and the noise. */
const ARCS_A_TASK = 48;

/** Aᵀ times some weighted rows, and their sum of squares. */
export interface Product {
  readonly product: Float64Array;
  readonly squares: number;
}

type Scale = Pick<GravityField, 'gm' | 'radius'>;

/** The products with AᵀA and Aᵀ (equation 5.38) of all arcs. Whatever holds the arcs can stand behind it. */
export interface FieldOperator {
  times(x: Float64Array): Promise<Float64Array>;
  rightSide(): Promise<Float64Array>;
  /** Of white noise with the rows' own sigmas, whose product then has the covariance AᵀA; or with at most `rangingSigma`. */
  noise(seed: number, rangingSigma?: number): Promise<Product>;
  /** Of the signal of a field that may have any degree. */
  signal(field: Coefficients & Scale): Promise<Product>;
}

/** `room` is used for the points, and is free again afterwards. */
function pointOperator(
  degree: number,
  { gm, radius }: Scale,
  arcs: readonly ArcOperator[],
  room: Float64Array,
  { tasks, threads }: Threads,
): Promise<PointOperator> {
  arcs.reduce((at, { points }) => (room.set(points, at), at + points.length), 0);
  return PointOperator.create({ degree, gm, radius, points: room, tasks, threads });
}

/** On this machine's threads. */
export class NormalOperator implements FieldOperator {
  /** Wall time so far in the arcs' part of the products. The field's is in `field.spentMs`. */
  arcsMs = 0;

  private constructor(
    private readonly unknowns: Unknowns,
    private readonly arcs: readonly ArcOperator[],
    readonly field: PointOperator,
    private readonly vectors: Float64Array,
    private readonly pool: Threads,
  ) {}

  static async create(
    unknowns: Unknowns,
    arcs: readonly ArcOperator[],
    scale: Scale,
    pool: Threads,
  ): Promise<NormalOperator> {
    const vectors = sharedArray(3 * arcs.reduce((sum, arc) => sum + pointCount(arc), 0));
    return new NormalOperator(
      unknowns,
      arcs,
      await pointOperator(unknowns.degree, scale, arcs, vectors, pool),
      vectors,
      pool,
    );
  }

  async times(x: Float64Array): Promise<Float64Array> {
    await this.field.apply(this.unknowns.toCoefficients(x), this.vectors);
    return (await this.transposed(() => ({ parameters: x.slice(this.unknowns.coefficients.length) })))
      .product;
  }

  async rightSide(): Promise<Float64Array> {
    return (await this.transposed(() => 'misclosures')).product;
  }

  noise(seed: number, rangingSigma: number = Number.MAX_VALUE): Promise<Product> {
    return this.transposed((first) => ({ seed: seed * this.arcs.length + first, rangingSigma }));
  }

  async signal(field: Coefficients & Scale): Promise<Product> {
    await (
      await pointOperator(field.degree, field, this.arcs, this.vectors, this.pool)
    ).apply(field, this.vectors);
    return this.transposed(() => ({ parameters: new Float64Array(0) }));
  }

  private async transposed(rowsOf: (firstArc: number) => RowSource): Promise<Product> {
    const started = performance.now();
    const parts: ReturnType<Threads['tasks']['arcProducts']>[] = [];
    for (let first = 0, end = 0; first < this.arcs.length; first += ARCS_A_TASK) {
      const arcs = this.arcs.slice(first, first + ARCS_A_TASK);
      const vectors = this.vectors.subarray(
        end,
        (end += arcs.reduce((sum, { points }) => sum + points.length, 0)),
      );
      parts.push(this.pool.tasks.arcProducts({ arcs, vectors, rows: rowsOf(first) }));
    }
    const parameters = new Float64Array(this.unknowns.parameters.length);
    let squares = 0;
    for (const part of await Promise.all(parts)) {
      addScaled(parameters, 1, part.parameters);
      squares += part.squares;
    }
    this.arcsMs += performance.now() - started;
    return {
      product: this.unknowns.fromCoefficients(await this.field.transpose(this.vectors), parameters),
      squares,
    };
  }
}
