import PQueue from 'p-queue';
import { handledLater, type Remote, sharedArray } from '../../../base/tasks.js';
import { addScaled, block, matrix, type Matrix } from '../../../linalg/matrix.js';
import type { TileTasks } from '../../../linalg/tile-tasks.js';
import { TiledTriangle } from '../../../linalg/tiled-triangle.js';
import type { Contribution } from '../../arc/rows/equations.js';

/** Rows to a rank-k update: enough that reading and writing the matrix is a small part of it. */
export const BATCH_ROWS = 1024;

export interface Totals extends Contribution {
  readonly arcs: number;
}

interface Batch {
  readonly sign: 1 | -1;
  /** Resolves once no earlier batch uses the buffer. */
  readonly buffer: Promise<Matrix>;
  readonly capacity: number;
  readonly fills: Promise<Contribution | undefined>[];
  rows: number;
}

/**
 * N += AᵀA, a batch of arcs at a time. There are two buffers, so one batch is filled while the one before it
 * is added. Sums are formed in the order of the calls, whichever arc is ready first.
 */
export class NormalAccumulator {
  readonly matrix: TiledTriangle;
  totals: Totals;
  /** Counts the updates of the matrix. */
  revision = 0;
  private open?: Batch;
  private readonly buffers: Matrix[] = [];
  private batches = 0;
  /** Handing out a buffer, adding a batch and using the sums take turns. */
  private readonly turns = new PQueue({ concurrency: 1 });
  /** An update that fails spoils the matrix for good. */
  private failure?: { readonly cause: unknown };

  constructor(
    readonly size: number,
    tasks: Remote<TileTasks>,
  ) {
    this.matrix = new TiledTriangle(size, tasks);
    this.totals = this.noTotals();
  }

  /** Reserves rows in shared memory for `fill` to write, and adds them to the matrix, or takes them off it. */
  addRows<T extends { readonly contribution?: Contribution }>(
    count: number,
    fill: (rows: Matrix) => Promise<T>,
    sign: 1 | -1 = 1,
  ): Promise<T> {
    const { open } = this;
    const batch =
      open?.sign === sign && open.rows + count <= open.capacity ? open : this.newBatch(count, sign);
    // The new batch is in line before this update, so it is filled meanwhile.
    if (batch !== open) this.seal();
    this.open = batch;
    const first = batch.rows;
    batch.rows += count;
    const result = batch.buffer.then((buffer) => fill(block(buffer, first, 0, count)));
    batch.fills.push(handledLater(result.then(({ contribution }) => (sign > 0 ? contribution : undefined))));
    return result;
  }

  /** For rows that were summed elsewhere. Only while `settled` holds. */
  async addMatrix(sums: TiledTriangle): Promise<void> {
    await this.matrix.add(sums);
    this.revision++;
  }

  /** For arcs whose rows are in the matrix already. */
  addContribution(
    { rightSide, squares, outOfBandSquares, redundancy }: Contribution,
    arcs: number = 1,
  ): void {
    const { totals } = this;
    addScaled(totals.rightSide, 1, rightSide);
    this.totals = {
      rightSide: totals.rightSide,
      squares: totals.squares + squares,
      outOfBandSquares: totals.outOfBandSquares + outOfBandSquares,
      redundancy: totals.redundancy + redundancy,
      arcs: totals.arcs + arcs,
    };
  }

  /** Runs `use` once all rows so far are in the matrix and totals. Later rows wait for it. */
  settled<T>(use: () => T | Promise<T>): Promise<T> {
    this.seal();
    return this.inTurn(use);
  }

  clearMatrix(): void {
    this.matrix.clear();
    this.revision++;
  }

  resetTotals(): void {
    this.totals = this.noTotals();
  }

  private noTotals(): Totals {
    return {
      rightSide: new Float64Array(this.size),
      squares: 0,
      outOfBandSquares: 0,
      redundancy: 0,
      arcs: 0,
    };
  }

  private inTurn<T>(task: () => T | Promise<T>): Promise<T> {
    return this.turns.add(async () => (this.failure ? Promise.reject(this.failure.cause) : task()), {
      throwOnTimeout: true,
    });
  }

  private newBatch(count: number, sign: 1 | -1): Batch {
    const { buffers, size } = this;
    const [capacity, slot] = [Math.max(count, BATCH_ROWS), this.batches++ % 2];
    const buffer = this.inTurn(() =>
      buffers[slot]?.rows >= capacity
        ? buffers[slot]
        : (buffers[slot] = matrix(capacity, size, sharedArray(capacity * size))),
    );
    return { sign, buffer, capacity, fills: [], rows: 0 };
  }

  private seal(): void {
    const batch = this.open;
    if (!batch) return;
    this.open = undefined;
    const add = async (): Promise<void> => {
      const contributions = await Promise.all(batch.fills);
      await this.matrix.addGram(batch.sign, block(await batch.buffer, 0, 0, batch.rows));
      this.revision++;
      for (const contribution of contributions) if (contribution) this.addContribution(contribution);
    };
    void handledLater(this.inTurn(() => add().catch((cause: unknown) => (this.failure = { cause }))));
  }
}
