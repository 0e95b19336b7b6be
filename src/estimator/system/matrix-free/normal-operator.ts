import { sharedArray } from '../../../base/tasks.js';
import { addScaled } from '../../../linalg/matrix.js';
import type { Coefficients, GravityField } from '../../../physics/field.js';
import { PointOperator } from '../../../physics/gridded/point-operator.js';
import { type ArcOperator, pointCount } from '../../arc/operator/operator.js';
import type { Threads } from '../../tasks.js';
import type { Unknowns } from '../../unknowns.js';
import type { ArcsUnder, Observed, TwinNoise } from './tasks.js';

/** A task takes so many arcs. It is no function of the threads, so that neither are the sums. */
const ARCS_A_TASK = 24;
/** Arcs that outgrow the memory for their points are likely to do so again. */
const GROWTH = 1.3;

/** Up to here the products have double precision. A small system is solved to the end, along directions that rounding would spoil. */
const LAST_DOUBLE_DEGREE = 100;

/** Aᵀ times some weighted rows, and their sum of squares. */
export interface Product {
  readonly product: Float64Array;
  readonly squares: number;
}

/** Stands for an arc's operator, wherever that is. */
export type KeptOperator = Pick<ArcOperator, 'outline'>;

/** The products with the design matrix A (equation 5.38) of some arcs. Whatever holds the arcs can stand behind it. */
export interface FieldOperator {
  /** In the place of those that it had. */
  useArcs(arcs: readonly KeptOperator[]): Promise<void>;
  /** AᵀA x */
  times(x: Float64Array): Promise<Float64Array>;
  /** Of what is observed less A x. */
  gradient(x: Float64Array, observed: Observed): Promise<Product>;
  /** See arcResidualsUnder. */
  residuals(x: Float64Array, missing: readonly (readonly number[])[]): Promise<Float64Array[]>;
  /** Makes a field's signal the rows of a twin, and gives their sum of squares. */
  simulateSignal(field: Coefficients, twin: number): Promise<number>;
  /** Has the arcs observe just A x: really, or in a twin. */
  observeExactly(x: Float64Array, whose: number | 'real'): Promise<void>;
  /** Finishes the rows of all twins, arc by arc. */
  simulateNoise(noises: readonly TwinNoise[], twins: number): Promise<void>;
}

/** On this machine's threads. */
export class NormalOperator implements FieldOperator {
  /** Wall time so far in the arcs' part of the products. The field's is in `field.spentMs`. */
  arcsMs = 0;
  readonly field: PointOperator;
  private arcs: readonly ArcOperator[] = [];
  /** Three for each point, and perhaps more. */
  private room = sharedArray(0);
  private vectors = this.room;

  /** It sees the field to `degree`, which may differ from the unknowns'. `useArcs` comes first. */
  constructor(
    private readonly unknowns: Unknowns,
    degree: number,
    { gm, radius }: Pick<GravityField, 'gm' | 'radius'>,
    private readonly pool: Threads,
  ) {
    this.field = new PointOperator({
      degree,
      gm,
      radius,
      tasks: pool.tasks,
      threads: pool.threads,
      isSingle: degree > LAST_DOUBLE_DEGREE,
    });
  }

  async useArcs(arcs: readonly ArcOperator[]): Promise<void> {
    const length = 3 * arcs.reduce((sum, arc) => sum + pointCount(arc), 0);
    if (this.room.length < length)
      this.room = sharedArray(Math.ceil(length * (this.room.length > 0 ? GROWTH : 1)));
    [this.arcs, this.vectors] = [arcs, this.room.subarray(0, length)];
    arcs.reduce((at, { points }) => (this.vectors.set(points, at), at + points.length), 0);
    await this.field.moveTo(this.vectors);
  }

  async times(x: Float64Array): Promise<Float64Array> {
    return (await this.gradient(x)).product;
  }

  async gradient(x: Float64Array, observed?: Observed): Promise<Product> {
    const batches = await this.under(x);
    const started = performance.now();
    const parameters = new Float64Array(this.unknowns.parameters.length);
    let squares = 0;
    for (const part of await Promise.all(
      batches.map((batch) => this.pool.tasks.arcProducts({ ...batch, observed })),
    )) {
      addScaled(parameters, 1, part.parameters);
      squares += part.squares;
    }
    this.arcsMs += performance.now() - started;
    return {
      product: this.unknowns.fromCoefficients(await this.field.transpose(this.vectors), parameters),
      squares,
    };
  }

  async residuals(x: Float64Array, missing: readonly (readonly number[])[]): Promise<Float64Array[]> {
    const parts = (await this.under(x)).map((batch, k) =>
      this.pool.tasks.arcResidualsUnder({ ...batch, missing: ofBatch(missing, k) }),
    );
    return (await Promise.all(parts)).flat();
  }

  async simulateSignal(field: Coefficients, twin: number): Promise<number> {
    await this.field.apply(field, this.vectors);
    const parts = this.batches(new Float64Array(0)).map((batch) =>
      this.pool.tasks.arcSignal({ ...batch, whose: twin }),
    );
    return (await Promise.all(parts)).reduce((sum, squares) => sum + squares, 0);
  }

  async observeExactly(x: Float64Array, whose: number | 'real'): Promise<void> {
    await Promise.all((await this.under(x)).map((batch) => this.pool.tasks.arcSignal({ ...batch, whose })));
  }

  async simulateNoise(noises: readonly TwinNoise[], twins: number): Promise<void> {
    await Promise.all(
      this.batches(new Float64Array(0)).map(({ arcs }, k) =>
        this.pool.tasks.arcTwinNoise({ arcs, noises: ofBatch(noises, k), twins }),
      ),
    );
  }

  private async under(x: Float64Array): Promise<ArcsUnder[]> {
    if (x.some(Boolean)) await this.field.apply(this.unknowns.toCoefficients(x), this.vectors);
    else this.vectors.fill(0);
    return this.batches(x.slice(this.unknowns.coefficients.length));
  }

  private batches(parameters: Float64Array): ArcsUnder[] {
    let end = 0;
    return Array.from({ length: Math.ceil(this.arcs.length / ARCS_A_TASK) }, (_, k) => {
      const arcs = ofBatch(this.arcs, k);
      const length = arcs.reduce((sum, { points }) => sum + points.length, 0);
      return { arcs, vectors: this.vectors.subarray(end, (end += length)), parameters };
    });
  }
}

function ofBatch<T>(byArc: readonly T[], batch: number): T[] {
  return byArc.slice(batch * ARCS_A_TASK, (batch + 1) * ARCS_A_TASK);
}
