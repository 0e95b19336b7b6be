import { filter, type OperatorFunction } from 'rxjs';
import type { Arc, Reason } from '../base/records.js';
import type { Ending, EstimationState } from '../estimator/driver/state.js';
import type { Snapshot } from '../estimator/estimator.js';
import type { LiveResiduals } from '../estimator/live/live-solver.js';
import type { Solution } from '../estimator/solution.js';
import type { AlarmChange } from '../monitor/alarms.js';
import type { StreamEvent } from '../monitor/stream-events.js';
import type { CorrelationTrend } from '../physics/relief/against-relief.js';
import type { ArcFindings, SegmentSummary } from '../store/summaries.js';
import type { RunStatus } from './run-view.js';

/** What a look at one arc has shown. */
export interface Assessment {
  readonly quality: ArcFindings['quality'];
  /** By index in the arc. */
  readonly dropped: readonly { readonly epoch: number; readonly reason: Reason; readonly detail: string }[];
  readonly residuals?: Float32Array;
}

/** What the log gives to an analysis, which passes on all but the arcs. */
export type LogEvent =
  | Arc
  /** The arcs that follow are those that the end of the input closes. */
  | { readonly kind: 'input-ended' }
  /** A stretch of time is accounted for. It comes again when a later pass revises its arc. */
  | { readonly kind: 'segment'; readonly segment: SegmentSummary };

/** The estimator stands still, and so the snapshot holds, until the promises given to `waitUntil` have settled. */
interface Standstill {
  readonly snapshot: Snapshot;
  waitUntil<T>(done: Promise<T>): Promise<T>;
}

export interface SnapshotEvent extends Standstill {
  readonly kind: 'snapshot';
  readonly during: 'stream' | 'pass';
}

/** The passes have ended. An endless run then reads on. */
export interface Conclusion extends Standstill {
  readonly kind: 'concluded';
  readonly solution: Solution;
  readonly ending: Ending;
}

/** For whoever gives out a standstill. */
export function waitingFor(): Pick<Standstill, 'waitUntil'> & { settled(): Promise<unknown> } {
  const pending: Promise<unknown>[] = [];
  return { waitUntil: (done) => (pending.push(done), done), settled: () => Promise.allSettled(pending) };
}

/** All that happens in a run. `A` is what its analysis finds in an arc. */
export type RunEvent<A = Assessment> =
  | Exclude<LogEvent, Arc>
  /** The first look at an arc, which returns its credit, and a later pass's. */
  | { readonly kind: 'assessment' | 'revision'; readonly arc: Arc; readonly found: A }
  | { readonly kind: 'solution'; readonly solution: Solution; readonly origin: 'stored' | 'live' | 'pass' }
  | ({ readonly kind: 'live-residuals' } & LiveResiduals)
  /** Of a solution with the relief, by degree. */
  | ({ readonly kind: 'correlation'; readonly correlation: Float64Array } & CorrelationTrend)
  /** With the driver's state, whenever that changes. */
  | { readonly kind: 'stage'; readonly stage: Partial<Stage>; readonly state?: EstimationState }
  | SnapshotEvent
  | Conclusion
  | { readonly kind: 'status'; readonly status: RunStatus }
  /** It comes again when it has grown. */
  | { readonly kind: 'event'; readonly event: StreamEvent }
  /** One is raised, or clears. */
  | ({ readonly kind: 'alarm' } & AlarmChange)
  | { readonly kind: 'warning'; readonly message: string }
  /** The result files are written, and this sums them up. They are flawed if `--strict` should fail them. */
  | { readonly kind: 'report'; readonly lines: readonly string[]; readonly isFlawed: boolean };

export type Stage = Pick<RunStatus, 'phase' | 'pass' | 'progress' | 'ladder' | 'error'>;

/** Gives an assessment for each arc. */
export type Analysis<A = Assessment> = OperatorFunction<LogEvent, RunEvent<A>>;

export function ofKind<Event extends { readonly kind: string }, Kind extends Event['kind']>(
  ...kinds: readonly Kind[]
): OperatorFunction<Event, Event & { readonly kind: Kind }> {
  return filter((event): event is Event & { readonly kind: Kind } => kinds.includes(event.kind as Kind));
}
