// What a run shows of itself to the dashboard and the progress bar, and the controls it offers them.
import type { Observable } from 'rxjs';
import type { Exclusion } from '../base/intervals.js';
import type { StreamName } from '../base/records.js';
import type { LadderProgress } from '../estimator/driver/progress.js';
import type { Estimate, Solution } from '../estimator/solution.js';
import type { MonitorView } from '../monitor/monitor.js';
import type { RunHistory } from '../store/run-history.js';
import type { ArcSummary, GroundPoint, RecordCount, RunInfo, SegmentSummary } from '../store/summaries.js';

export { bytesOf } from '../estimator/solution.js';
export type { ArcSummary, Estimate, GroundPoint, RecordCount, RunInfo, SegmentSummary, Solution };

export interface WorkerStatus {
  /** Its host and process. */
  readonly name: string;
  readonly threads: number;
  /** Since it started, for any run. */
  readonly arcsDone: number;
  /** Of the span in hand, from 0 to 1. Unset while it is idle. */
  readonly progress?: number;
  /** Whether it can hold a share of an iterative run's arcs. An earlier version's cannot. */
  readonly holdsShares?: boolean;
}

export interface RunStatus {
  /** `stopped` is a stored run that was left unfinished. */
  readonly phase: 'streaming' | 'solving' | 'refining' | 'done' | 'failed' | 'stopped';
  /** 1 is the streaming pass. */
  readonly pass: number;
  /** Of the pass under way, from 0 to 1. */
  readonly progress: number;
  /** How far the replay has read. Up to an arc ahead of the last segment. */
  readonly time: number;
  readonly paused: boolean;
  /** Mission seconds a second, as asked for. */
  readonly speed: number | 'max';
  /** Mission seconds a second, over the last few seconds. */
  readonly reachedSpeed: number;
  /** Where the spacecraft are at `time`. */
  readonly spacecraft?: readonly [GroundPoint, GroundPoint];
  readonly arcs: number;
  readonly records: Record<StreamName, RecordCount>;
  /** The streams of a live source that the others are waiting for. */
  readonly silent?: readonly StreamName[];
  /** Only in a run with a queue. */
  readonly workers?: readonly WorkerStatus[];
  /** Of the latest live solution. */
  readonly liveDegree?: number;
  /** Only while the iterative solver works after the last record. */
  readonly ladder?: LadderProgress;
  readonly error?: string;
}

export interface ExclusionState {
  /** In time order. */
  readonly wanted: readonly Exclusion[];
  /** Whether the results are of others, until the run's command is given again. */
  readonly isPending: boolean;
}

/** Lets a viewer leave records out, and take that back. */
export interface Editor {
  /** Gives the current state on subscription. */
  readonly state$: Observable<ExclusionState>;
  edit(action: 'exclude' | 'include', exclusion: Exclusion): Promise<void>;
}

export interface RunView {
  readonly info: RunInfo;
  /** Gives the current status on subscription. May fire hundreds of times a second. */
  readonly status$: Observable<RunStatus>;
  /** Gives the latest solution, if there is one, on subscription. */
  readonly solution$: Observable<Solution>;
  /** Fires once a segment is stored, and again with the same `from` when a later pass revises its arc. */
  readonly segment$: Observable<SegmentSummary>;
  /** The stored segments, in time order. */
  segments(): AsyncIterable<SegmentSummary>;
  readonly history: RunHistory;
  readonly monitor: MonitorView;
  /** A model has none. */
  readonly editor?: Editor;
  /** Lets the replay run until one more arc has closed, and pauses. */
  step(): void;
  pause(): void;
  play(): void;
  setSpeed(speed: number | 'max'): void;
}
