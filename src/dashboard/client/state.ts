// All that the server has told the page of the run.
import { distinctUntilChanged, merge, type Observable, shareReplay, throttleTime } from 'rxjs';
import type { ExclusionState, RunInfo, RunStatus, Solution } from '../../run/run-view.js';
import type { Alarm, Extras, Segment, StreamEvent } from '../protocol.js';
import type { ConnectionEvent } from './connection.js';
import { whenChanged } from './pace.js';

export interface PageState extends Extras {
  readonly connected: boolean;
  readonly info: RunInfo;
  readonly status: RunStatus;
  readonly solution?: Solution;
  /** In time order. */
  readonly segments: readonly Segment[];
  readonly alarms: readonly Alarm[];
  /** In the order of their starts. */
  readonly events: readonly StreamEvent[];
  /** Unset where none can be made. */
  readonly exclusions?: ExclusionState;
}

function mergeSegments(known: readonly Segment[], arrived: readonly Segment[]): Segment[] {
  const byStart = new Map([...known, ...arrived].map((segment) => [segment.from, segment]));
  return [...byStart.values()].sort((a, b) => a.from - b.from);
}

function mergeEvents(known: readonly StreamEvent[], arrived: readonly StreamEvent[]): StreamEvent[] {
  const byId = new Map([...known, ...arrived].map((event) => [event.id, event]));
  return [...byId.values()].sort((a, b) => a.start - b.start);
}

/** A part that did not change keeps its identity. A new connection starts afresh: the run may be another. */
export function nextState(before: PageState | undefined, event: ConnectionEvent): PageState | undefined {
  if (event === 'lost') return before && { ...before, connected: false };
  const { info, status, segments, events } = event;
  const state =
    info && status ? { connected: true, info, status, segments: [], alarms: [], events: [] } : before;
  if (!state) return undefined;
  return {
    ...state,
    ...event,
    segments: segments ? mergeSegments(state.segments, segments) : state.segments,
    events: events ? mergeEvents(state.events, events) : state.events,
  };
}

/** At most one state in so many ms, except that what answers the user, or changes the phase, passes at once. */
export function slowed(state$: Observable<PageState>, ms: number): Observable<PageState> {
  return merge(
    state$.pipe(
      whenChanged(({ connected, info, alarms, exclusions, status }) => [
        connected,
        info,
        exclusions,
        alarms,
        status.phase,
        status.paused,
        status.speed,
      ]),
    ),
    state$.pipe(throttleTime(ms, undefined, { leading: true, trailing: true })),
  ).pipe(distinctUntilChanged(), shareReplay(1));
}
