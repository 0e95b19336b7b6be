import type { Observable } from 'rxjs';
import type { Arc } from '../base/records.js';
import type { Solution } from '../estimator/solution.js';
import type { RunStatus } from './run-view.js';

export type StageProgress = Pick<RunStatus, 'phase' | 'pass' | 'progress'>;

/** What a stage may ask of the run. */
export interface StageHost {
  report(progress: StageProgress): void;
  /** Returns a promise while the run is paused. */
  waitWhilePaused(): Promise<void> | undefined;
  /** For a failure in the background. */
  fail(error: unknown): void;
}

/** What a run does with its logged arcs: estimate from them, or only judge them. */
export interface ArcStage {
  /** How many arcs may be under way at once. */
  readonly concurrency: number;
  readonly solution$: Observable<Solution>;
  /** Resolves to the start of the last logged arc that it need not be given again. */
  start(host: StageHost): Promise<number>;
  /** Is called in time order. Resolves once the arc's findings are in the ledger. */
  take(arc: Arc): Promise<void>;
  /** After the last arc. */
  finish(): Promise<void>;
  /** Ends what runs in the background. */
  stop(): void;
}
