import type { Arc } from '../base/records.js';
import type { TiledTriangle } from '../linalg/tiled-triangle.js';
import type { ArcOutcome } from './arc/outcome.js';
import { constraintWeights } from './constraint.js';
import { refine, type Refinement } from './driver/refine.js';
import { isIterative, streamingDegreeOf } from './driver/schedule.js';
import type { EstimationState } from './driver/state.js';
import { type Problem, toDegree } from './problem.js';
import { type Solution, solutionOf } from './solution.js';
import { type DenseOptions, DenseSystem, type SavedDense } from './system/dense/dense-system.js';
import type { ErrorSolves } from './system/matrix-free/error-solves.js';
import { MatrixFreeSystem } from './system/matrix-free/matrix-free-system.js';
import { NormalOperator } from './system/matrix-free/normal-operator.js';
import type { ArcArchive } from './system/normal-system.js';
import type { Threads } from './tasks.js';

/** With the streaming pass's matrix, this is all that a run needs to go on. Plain data. */
export interface SavedEstimation {
  readonly state: EstimationState;
  readonly dense?: SavedDense;
  readonly matrixFree?: ErrorSolves;
}

export interface Snapshot extends SavedEstimation {
  readonly dense: SavedDense;
  /** Not a copy. The revision changes whenever it does. */
  readonly matrix: Pick<TiledTriangle, 'size' | 'arrays' | 'row'>;
  readonly revision: number;
}

/** Puts the three storeys together: the arcs' model on the threads, the normal systems, and the driver. */
export class Estimator {
  private readonly matrixFree?: MatrixFreeSystem;
  private liveSigma0 = 1;

  private constructor(
    private readonly problem: Problem,
    private readonly pool: Threads,
    private readonly streamed: DenseSystem,
  ) {
    if (!isIterative(problem.settings)) return;
    this.matrixFree = new MatrixFreeSystem(problem, {
      pool,
      arcs: () => ({ starts: streamed.arcs.keys(), epochs: streamed.sums.totals.redundancy }),
      operatorOf: (unknowns, arcs) => NormalOperator.create(unknowns, arcs, problem.prior, pool),
      inverseFor: ({ degree }) => (degree === streamed.unknowns.degree ? streamed.inverse() : undefined),
    });
  }

  static async create(problem: Problem, pool: Threads, options: DenseOptions): Promise<Estimator> {
    const streamed = new DenseSystem(toDegree(problem, streamingDegreeOf(problem.settings)), pool, options);
    await streamed.useModel();
    return new Estimator(problem, pool, streamed);
  }

  /** How many arcs should be under way to keep it busy. */
  get arcsAhead(): number {
    return this.streamed.evaluator.arcsAhead;
  }

  /** Of the streaming pass so far: the arcs that are fit for use, the last one added, and the matrix. */
  get extent(): { arcs: number; last: DenseSystem['last']; unknowns: number; revision: number } {
    const { arcs, last, sums } = this.streamed;
    return { arcs: arcs.size, last, unknowns: sums.size, revision: sums.revision };
  }

  add(arc: Arc): Promise<ArcOutcome> {
    return this.streamed.add(arc);
  }

  /** No further arc will come until those given are done. */
  flush(): void {
    this.streamed.evaluator.flush();
  }

  /** Of the arcs so far, held by Kaula's rule against data that fit as the last ones did; none if no arc was fit for use. */
  liveSolution({ pass }: EstimationState): Promise<{ readonly value?: Solution; readonly costMs: number }> {
    const { streamed, pool } = this;
    const { problem, unknowns } = streamed;
    return streamed.sums.settled(async () => {
      if (streamed.arcs.size === 0) return { costMs: 0 };
      const started = pool.matrixMs;
      const weights = constraintWeights(unknowns, { body: problem.settings.body });
      const adjustment = await streamed.adjust(weights.map((one) => Math.max(1, this.liveSigma0) ** 2 * one));
      const errors = await streamed.errors((this.liveSigma0 = adjustment.sigma0));
      const about = { time: streamed.last.end, pass: this.matrixFree ? 1 : pass, arcs: streamed.arcs.size };
      const value = solutionOf(problem, unknowns, adjustment, errors, { ...about, constrained: true });
      return { value, costMs: pool.matrixMs - started };
    });
  }

  refine(state: EstimationState, archive: ArcArchive, passes?: number): AsyncIterable<Refinement> {
    const { problem, streamed } = this;
    return refine({ problem, streamed, system: this.matrixFree ?? streamed }, state, archive, passes);
  }

  /** Of the arcs added so far. The matrix stands still while `use` runs, but an iteration does not wait. */
  snapshot<T>(state: EstimationState, use: (snapshot: Snapshot) => T | Promise<T>): Promise<T> {
    const [{ sums }, matrixFree] = [this.streamed, this.matrixFree?.save()];
    return sums.settled(() =>
      use({ state, matrixFree, dense: this.streamed.save(), matrix: sums.matrix, revision: sums.revision }),
    );
  }

  /** Before any arc is added. If `readMatrix` fails, it has no arcs still. */
  async restore(
    saved: SavedEstimation,
    readMatrix: (arrays: Float64Array[]) => Promise<void>,
  ): Promise<void> {
    const { sums } = this.streamed;
    if (saved.dense) {
      await readMatrix(sums.matrix.arrays).catch(
        (error: unknown) => (sums.clearMatrix(), Promise.reject(error)),
      );
      await this.streamed.restore(saved.dense);
    }
    if (saved.matrixFree) await this.matrixFree?.restore(saved.matrixFree);
  }
}
