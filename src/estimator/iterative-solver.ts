import type { Refinement } from './driver/refinement.js';
import type { Progress } from './driver/progress.js';
import type { Rules } from './driver/rules.js';
import { type EstimationState, STREAMING } from './driver/state.js';
import { IterativeLive, type SavedLive } from './live/iterative-live.js';
import type { Problem } from './problem.js';
import type { DenseSystem } from './system/dense/dense-system.js';
import { type ArcKeeper, localKeeper } from './system/matrix-free/arc-keeper.js';
import {
  MatrixFreeSystem,
  type SavedMatrixFree,
  type Supplies,
} from './system/matrix-free/matrix-free-system.js';
import { type SavedTwins, twinCount, Twins } from './system/matrix-free/twins.js';
import type { ArcArchive } from './system/normal-system.js';
import type { Threads } from './tasks.js';
import { Unknowns } from './unknowns.js';

/** A source that does not tell its length is taken to have a fortnight at 5 s. */
const USUAL_EPOCHS = 240_000;

/** Plain data. Earlier releases had no twins. */
export interface SavedIterative {
  readonly twins?: SavedTwins;
  readonly live?: SavedLive;
  readonly system?: SavedMatrixFree;
}

/** The arcs are taken to last equally long. */
function extentOf({ arcs, sums }: DenseSystem): ReturnType<Supplies['arcs']> {
  const epochs = sums.totals.redundancy;
  const recordsASecond = [...arcs.values()].reduce((sum, { step }) => sum + 1 / step, 0) / arcs.size;
  return { starts: arcs.keys(), epochs, seconds: epochs / recordsASecond };
}

/** What an iterative run has beside its streaming pass: the live solution, the later passes' system, and the twins of both. */
export class IterativeSolver {
  readonly system: MatrixFreeSystem;
  /** Whether the streamed matrix has all unknowns. It then gives the live solution, and preconditions the passes. */
  readonly hasMatrix: boolean;
  private readonly supplies: Supplies;
  private twins?: Twins;
  private live?: IterativeLive;
  private restoredLive?: SavedLive;

  /** The input has about so many `epochs`, or 0 if that is not known. */
  constructor(
    private readonly problem: Problem,
    pool: Threads,
    private readonly streamed: DenseSystem,
    epochs: number,
    keeper: ArcKeeper = localKeeper(problem, pool),
  ) {
    const { settings } = problem;
    const unknowns = new Unknowns(settings.degree, settings.estimate);
    this.hasMatrix = streamed.unknowns.degree === settings.degree;
    this.supplies = {
      pool,
      unknowns,
      twins: () => (this.twins ??= new Twins(problem, unknowns, twinCount(epochs || USUAL_EPOCHS, settings))),
      arcs: () => extentOf(streamed),
      keeper,
      ...(this.hasMatrix && { inverse: () => streamed.inverse() }),
    };
    this.system = new MatrixFreeSystem(problem, this.supplies);
  }

  /** Changes whenever the live solution does. */
  get liveRevision(): number {
    return this.live?.iterations ?? 0;
  }

  /** An earlier release may have stopped below the run's degree. Such a state is no help. */
  usable(state: EstimationState): EstimationState {
    return state.phase !== 'streaming' && state.correction.length === this.supplies.unknowns.size
      ? state
      : STREAMING;
  }

  /** It goes on from where it was, or else from the final solution of earlier arcs. */
  liveSolver(before: EstimationState, degree: number): IterativeLive {
    if (this.live?.degree === degree) return this.live;
    const state = this.usable(before);
    const fresh: SavedLive =
      state.phase === 'streaming' || !this.twins
        ? { correction: new Float64Array(this.supplies.unknowns.size), time: -Infinity, stage: 0 }
        : {
            correction: state.correction,
            time: state.restsOn.time,
            stage: 1,
            anchor: { time: state.restsOn.time, centres: [state.correction, ...this.twins.save().estimates] },
          };
    const start = this.live?.save() ?? this.restoredLive ?? fresh;
    this.restoredLive = undefined;
    return (this.live = new IterativeLive(this.problem, this.supplies, degree, start));
  }

  /** Finishes the live solution, unless the passes have all its arcs already. Returns the correction that it has reached. */
  async *open(
    state: EstimationState,
    rules: Rules,
    archive: ArcArchive,
    progress: Progress,
    isShowDue: () => boolean,
  ): AsyncGenerator<Refinement, Float64Array | undefined> {
    const { streamed, problem } = this;
    if (this.hasMatrix || (this.twins && rules.restsOnAll(state, streamed))) return undefined;
    const live = this.liveSolver(state, problem.settings.degree);
    let isSolved = false;
    yield { kind: 'state', state, ladder: progress.at(STREAMING, 0) };
    for await (const step of live.finish(archive)) {
      if ('progress' in step) {
        yield { kind: 'intake', progress: step.progress };
        continue;
      }
      const { iteration, residuals } = step;
      isSolved = true;
      yield* residuals.map((found) => ({ kind: 'live-residuals', ...found }) as const);
      yield { kind: 'state', state, ladder: progress.at(STREAMING, iteration) };
      if (iteration > 0 && isShowDue()) yield { kind: 'solution', solution: live.solution(), origin: 'live' };
    }
    if (isSolved) yield { kind: 'solution', solution: live.solution(), origin: 'live' };
    this.live = undefined;
    return live.correction;
  }

  save(): SavedIterative {
    return {
      twins: this.twins?.save(),
      live: this.live?.save() ?? this.restoredLive,
      system: this.system.save(),
    };
  }

  async restore({ twins, live, system }: SavedIterative): Promise<void> {
    this.twins = twins && new Twins(this.problem, this.supplies.unknowns, twins);
    this.restoredLive = live;
    if (system) await this.system.restore(system);
  }
}
