import type { Arc } from '../base/records.js';
import type { TiledTriangle } from '../linalg/tiled-triangle.js';
import type { ArcOutcome } from './arc/outcome.js';
import { refine, type RefineRequest } from './driver/refine.js';
import type { Refinement } from './driver/refinement.js';
import { isIterative, streamingDegreeOf } from './driver/schedule.js';
import type { EstimationState } from './driver/state.js';
import { IterativeSolver, type SavedIterative } from './iterative-solver.js';
import { DenseLive } from './live/dense-live.js';
import type { LiveStep } from './live/live-solver.js';
import { type Problem, toDegree } from './problem.js';
import { solutionToDegree } from './solution.js';
import { type DenseOptions, DenseSystem, type SavedDense } from './system/dense/dense-system.js';
import type { ArcKeeper } from './system/matrix-free/arc-keeper.js';
import type { ArcArchive } from './system/normal-system.js';
import type { Threads } from './tasks.js';

/** An endless iterative run makes later passes only once its arcs have grown by this fraction, so that their cost stays in proportion. */
const GROWTH_FOR_PASSES = 0.1;

/** With the streaming pass's matrix, this is all that a run needs to go on. Plain data. */
export interface SavedEstimation {
  readonly state: EstimationState;
  readonly dense?: SavedDense;
  readonly iterative?: SavedIterative;
}

export interface Snapshot extends SavedEstimation {
  readonly dense: SavedDense;
  /** Not a copy. The revision changes whenever it does. */
  readonly matrix: Pick<TiledTriangle, 'size' | 'arrays' | 'row'>;
  readonly revision: number;
}

export interface EstimatorOptions extends DenseOptions {
  /** Has the iterative solver's arcs in place of the threads. */
  readonly keeper?: ArcKeeper;
}

/** Puts the three storeys together: the arcs' model on the threads, the normal systems, and the driver. */
export class Estimator {
  private readonly iterative?: IterativeSolver;
  private readonly denseLive: DenseLive;
  /** How many arcs are being added. */
  arcsUnderWay = 0;

  private constructor(
    private readonly problem: Problem,
    private readonly pool: Threads,
    private readonly streamed: DenseSystem,
    { epochs, keeper }: EstimatorOptions,
  ) {
    this.denseLive = new DenseLive(streamed, pool);
    if (isIterative(problem.settings))
      this.iterative = new IterativeSolver(problem, pool, streamed, epochs, keeper);
  }

  static async create(problem: Problem, pool: Threads, options: EstimatorOptions): Promise<Estimator> {
    const streamed = new DenseSystem(toDegree(problem, streamingDegreeOf(problem.settings)), pool, options);
    await streamed.useModel();
    return new Estimator(problem, pool, streamed, options);
  }

  /** A dense live solution holds the streamed matrix still, while an iterative one works beside it. */
  get liveForm(): 'dense' | 'iterative' {
    return this.iterative?.hasMatrix === false ? 'iterative' : 'dense';
  }

  /** Changes whenever an iterative live solution does. */
  get liveRevision(): number {
    return this.iterative?.liveRevision ?? 0;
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
    this.arcsUnderWay++;
    return this.streamed.add(arc).finally(() => this.arcsUnderWay--);
  }

  /** Screens an arc that stays out of the solution. */
  look(arc: Arc): Promise<ArcOutcome> {
    return this.streamed.look(arc);
  }

  /** No further arc will come until those given are done. */
  flush(): void {
    this.streamed.evaluator.flush();
  }

  /** Of the arcs so far, to at most `degree`. Only a dense one can do without the `archive`. */
  async liveStep(state: EstimationState, archive?: ArcArchive, degree: number = Infinity): Promise<LiveStep> {
    const { iterative, denseLive, problem } = this;
    denseLive.pass = iterative ? 1 : state.pass;
    const { solution, ...step } = await (this.liveForm === 'dense'
      ? denseLive.step(archive)
      : iterative!.liveSolver(state, Math.min(degree, problem.settings.degree)).step(archive!));
    return { ...step, solution: solution && solutionToDegree(solution, degree) };
  }

  /** Whether later passes are worth their cost now, though more arcs will come. */
  hasGrownSince(state: EstimationState): boolean {
    if (this.liveForm === 'dense' || state.phase === 'streaming') return true;
    return this.streamed.arcs.size >= (1 + GROWTH_FOR_PASSES) * state.restsOn.arcs;
  }

  refine(
    state: EstimationState,
    archive: ArcArchive,
    request: RefineRequest = {},
  ): AsyncIterable<Refinement> {
    const { problem, pool, streamed, iterative } = this;
    return refine({ problem, pool, streamed, iterative }, state, archive, request);
  }

  /** Of the arcs added so far. The matrix stands still while `use` runs, but an iteration does not wait. */
  snapshot<T>(state: EstimationState, use: (snapshot: Snapshot) => T | Promise<T>): Promise<T> {
    const [{ sums }, iterative] = [this.streamed, this.iterative?.save()];
    return sums.settled(() =>
      use({ state, iterative, dense: this.streamed.save(), matrix: sums.matrix, revision: sums.revision }),
    );
  }

  /** Before any arc is added. If `readMatrix` fails, it has no arcs still. */
  async restore(
    saved: SavedEstimation,
    readMatrix: (arrays: Float64Array[]) => Promise<void>,
  ): Promise<void> {
    const { sums } = this.streamed;
    if (saved.dense && this.liveForm === 'iterative') this.streamed.restoreArcs(saved.dense);
    else if (saved.dense) {
      await readMatrix(sums.matrix.arrays).catch(
        (error: unknown) => (sums.clearMatrix(), Promise.reject(error)),
      );
      await this.streamed.restore(saved.dense);
    }
    if (saved.iterative) await this.iterative?.restore(saved.iterative);
  }
}
