import {
  BehaviorSubject,
  concat,
  concatAll,
  concatMap,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  interval,
  map,
  merge,
  NEVER,
  type Observable,
  type ObservableInput,
  of,
  type OperatorFunction,
  startWith,
  Subject,
  takeUntil,
  tap,
  timer,
} from 'rxjs';

/** How often a rest asks whether there is time to spare. */
const POLL_MS = 50;

export interface Pace {
  /** The fraction of the time that the task may take. */
  readonly share: number;
  /** The first run waits as if one had cost this. */
  readonly firstCostMs?: number;
  /** Whether nothing else needs the time, which ends a rest. */
  hasTimeToSpare?(): boolean;
}

/**
 * Runs a task when a request comes or its last run `hasMore` to do, but rests so long after each run that it keeps to its
 * share of the time. Requests in the meantime count as one, which is dropped if the source ends.
 *
 *     in    r r r - - - - r - - |      (a run costs one step, and the share is a third)
 *     out   - v - - v - - - v - |
 */
export function paced<T extends { readonly costMs: number; readonly hasMore?: boolean }>(
  { share, firstCostMs = 0, hasTimeToSpare }: Pace,
  task: () => ObservableInput<T>,
): OperatorFunction<unknown, T> {
  return (requests$) =>
    defer(() => {
      const ended$ = new BehaviorSubject(false);
      const again$ = new Subject<void>();
      let waiting = false;
      const spare$ = hasTimeToSpare ? interval(POLL_MS).pipe(filter(hasTimeToSpare)) : NEVER;
      const rest = (costMs: number): Observable<never> =>
        timer(costMs * (1 / share - 1)).pipe(
          takeUntil(merge(ended$.pipe(filter(Boolean)), spare$)),
          ignoreElements(),
        );
      const run$ = defer(() => {
        waiting = false;
        return ended$.value ? EMPTY : task();
      }).pipe(
        tap(({ hasMore }) => hasMore && again$.next()),
        concatMap((done) => concat(of(done), rest(done.costMs))),
      );
      return merge(
        again$,
        requests$.pipe(tap({ complete: () => (ended$.next(true), again$.complete()) })),
      ).pipe(
        filter(() => !waiting && (waiting = true)),
        map(() => run$),
        startWith(rest(firstCostMs)),
        concatAll(),
      );
    });
}
