import { ReplaySubject } from 'rxjs';
import { InputError } from '../base/input-error.js';
import type { Arc } from '../base/records.js';
import type { ArcOutcome } from '../estimator/arc/arc-equations.js';
import { type ArcArchive, Estimation } from '../estimator/estimation.js';
import type { Problem } from '../estimator/problem.js';
import type { Solution } from '../estimator/solution.js';
import { toIso } from '../moon/time.js';
import type { ArcStage, StageHost } from './arc-stage.js';
import type { Assessment, Ledger } from './ledger.js';
import { Pacer } from './pacer.js';
import type { WorkerPool } from './worker-pool.js';

/** The share of the time that live solves may take: with someone watching, and just for the run's timeline. */
export const LIVE_SHARE = { watched: 0.2, unwatched: 0.04 } as const;
/** A guess, used only to put off the first solve when nobody watches. */
const GUESSED_FLOPS_A_MS = 5e7;

export interface EstimateOptions {
  /** The streaming one included. By default, until they converge. */
  readonly passes?: number;
  /** See LIVE_SHARE. With 0 there is no live solution. */
  readonly liveShare: number;
}

function assessmentOf(arc: Arc, outcome: ArcOutcome): Assessment {
  if (outcome.unfit !== undefined) {
    const epochs = [...arc.rate.keys()].filter((epoch) => !Number.isNaN(arc.rate[epoch]));
    return {
      quality: undefined,
      dropped: epochs.map((epoch) => ({ epoch, reason: 'unfit-arc', detail: outcome.unfit })),
    };
  }
  const { sigma, weightSigma, residualRms, spikes, residuals } = outcome.quality;
  return {
    quality: { sigma, weightSigma, residual: residualRms },
    dropped: spikes.map(({ epoch, size }) => ({
      epoch,
      reason: 'spike',
      detail: `${Math.round(size)} local sigmas`,
    })),
    residuals,
  };
}

/** Feeds arcs to the estimation, keeps a live solution, and runs the later passes. */
export class EstimateStage implements ArcStage {
  readonly concurrency: number;
  readonly solution$ = new ReplaySubject<Solution>(1);
  readonly estimation: Estimation;
  /** Set once `finish` is through. */
  result?: Solution;
  private host!: StageHost;
  private readonly liveSolves: Pacer;
  private solutionsStored = 0;
  private firstUnfit?: string;

  constructor(
    problem: Problem,
    private readonly pool: WorkerPool,
    private readonly ledger: Ledger,
    private readonly options: EstimateOptions,
  ) {
    // Two for each thread, so that none waits while the main thread reads.
    this.concurrency = 2 * pool.threads + 2;
    this.estimation = new Estimation(problem, pool.jobs, this.concurrency);
    const solveMs = ((2 / 3) * this.estimation.unknowns.size ** 3) / GUESSED_FLOPS_A_MS;
    this.liveSolves = new Pacer(
      options.liveShare,
      options.liveShare === LIVE_SHARE.watched ? 0 : solveMs,
      () => this.solveLive(),
      (error) => this.host.fail(error),
    );
  }

  async start(host: StageHost): Promise<number> {
    this.host = host;
    this.solutionsStored = await this.ledger.store.count('solution');
    return -Infinity;
  }

  async take(arc: Arc): Promise<void> {
    const outcome = await this.estimation.add(arc);
    if (outcome.unfit !== undefined)
      this.firstUnfit ??= `in the arc from ${toIso(arc.time)}, ${outcome.unfit}`;
    await this.ledger.assess(arc, assessmentOf(arc, outcome));
    if (this.options.liveShare > 0) this.liveSolves.request();
  }

  async finish(): Promise<void> {
    await this.liveSolves.cancel();
    if (this.estimation.state.weights.size === 0)
      throw new InputError(
        `no arc is fit for use: ${this.firstUnfit ?? 'flags.csv says why each record was set aside'}`,
      );
    this.host.report({ phase: 'solving', pass: this.estimation.state.pass, progress: 1 });
    const { passes } = this.options;
    let latest: Solution | undefined;
    for await (latest of this.estimation.refine(this.archive(), passes && passes - 1))
      await this.publish(latest);
    this.result = latest;
  }

  stop(): void {
    void this.liveSolves.cancel();
  }

  private archive(): ArcArchive {
    const { ledger, host, estimation } = this;
    let revised = 0;
    return {
      async *arcs() {
        revised = 0;
        for await (const arc of ledger.arcs(-Infinity, estimation.state.time)) {
          for (let wait = host.waitWhilePaused(); wait; wait = host.waitWhilePaused()) await wait;
          yield arc;
        }
      },
      async revise(arc, outcome) {
        await ledger.assess(arc, assessmentOf(arc, outcome));
        const progress = ++revised / estimation.state.weights.size;
        host.report({ phase: progress < 1 ? 'refining' : 'solving', pass: estimation.state.pass, progress });
      },
    };
  }

  private async solveLive(): Promise<number> {
    // Adding the rows that wait is no part of a solve's cost.
    await this.estimation.equations.settled(() => undefined);
    const before = this.pool.matrixMs;
    const solution = await this.estimation.liveSolution();
    const costMs = this.pool.matrixMs - before;
    if (solution) await this.publish(solution);
    return costMs;
  }

  private async publish(solution: Solution): Promise<void> {
    await this.ledger.store.putSolution(this.solutionsStored++, solution);
    this.solution$.next(solution);
  }
}
