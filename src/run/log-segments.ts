import {
  concat,
  EMPTY,
  from,
  ignoreElements,
  merge,
  mergeMap,
  type Observable,
  type OperatorFunction,
  startWith,
  tap,
} from 'rxjs';
import type { Arc } from '../base/records.js';
import type { Segment } from '../operators/collect-segments.js';
import type { SegmentSummary } from '../store/summaries.js';
import type { LogEvent } from './events.js';
import type { Flow } from './flow.js';

/** Where a run keeps its arcs for later passes. */
export interface ArcLog {
  /** The end of the last segment: where the input resumes. */
  readonly frontier: number;
  /** Up to here every arc had its findings when the log was opened. */
  readonly assessedUntil: number;
  /** Of all its arcs, in time order. */
  readonly starts: readonly number[];
  /** Resolves once it is kept: to its summary, if it needs no analysis and anybody may want one. */
  append(segment: Segment): Promise<SegmentSummary | undefined>;
  endInput?(): Promise<void>;
  /** In time order, those whose start is wanted. By default an assessment of each will follow. */
  arcs(wanted: (start: number) => boolean, use?: { readonly isAssessed: boolean }): AsyncIterable<Arc>;
}

/** Whether the arc at this place in the log, counted from 0, is one of `every` that stay out of the solution. */
export const isHeldOut = (place: number, every: number = Infinity): boolean => place % every === every - 1;

/** A log in memory, which begins with the `kept` arcs. Without that list it keeps nothing. */
export function memoryLog(kept?: Arc[]): ArcLog {
  return {
    frontier: -Infinity,
    assessedUntil: -Infinity,
    get starts() {
      return kept?.map(({ time }) => time) ?? [];
    },
    append: async ({ arc }) => void (arc && kept?.push(arc)),
    async *arcs(wanted) {
      yield* kept?.filter(({ time }) => wanted(time)) ?? [];
    },
  };
}

/** Logs each segment and gives out its arc, which takes credit. Logged arcs that were not analysed come first. */
export function logSegments(
  log: ArcLog,
  flow: Flow,
  analysedUntil: number = log.assessedUntil,
): OperatorFunction<Segment, LogEvent> {
  function keep(segment: Segment): Observable<LogEvent> {
    flow.writes.take();
    const summary$ = from(log.append(segment)).pipe(
      tap(() => flow.writes.giveBack()),
      mergeMap((summary): LogEvent[] => (summary ? [{ kind: 'segment', segment: summary }] : [])),
    );
    return segment.arc ? summary$.pipe(startWith(segment.arc)) : summary$;
  }
  const ended$ = flow.inputEnded$.pipe(
    mergeMap(() =>
      from(log.endInput?.() ?? EMPTY).pipe(ignoreElements(), startWith<LogEvent>({ kind: 'input-ended' })),
    ),
  );
  return (segments$) =>
    concat(
      flow.pullLogged(() => log.arcs((start) => start > analysedUntil)),
      merge(ended$, segments$.pipe(mergeMap(keep))),
    ).pipe(tap(({ kind }) => kind === 'arc' && flow.takeCredit()));
}
