import {
  count,
  distinctUntilChanged,
  ignoreElements,
  interval,
  map,
  merge,
  mergeMap,
  startWith,
  takeUntil,
  tap,
} from 'rxjs';
import { limitOf } from '../monitor/alarms.js';
import type { Monitor } from '../monitor/monitor.js';
import { inWords } from '../monitor/stream-events.js';
import type { Subscriber } from '../operators/notify.js';
import { ofKind, type RunEvent } from './events.js';
import type { Flow } from './flow.js';

const CHECK_MS = 250;

/**
 * Has the monitor read each segment that is logged, and tells it when the run falls behind. That is no matter of the speed
 * asked for, which a slow source or a small machine may never reach: it is when records wait and no arc gets done.
 */
export function raiseAlarms(monitor: Monitor, flow: Flow): Subscriber<RunEvent> {
  const limit = limitOf('behind', monitor.thresholds)!;
  let streamedSinceMs: number | undefined;
  // An endless run takes in nothing during its later passes.
  const isBehind = (): boolean =>
    Math.min(flow.heldSeconds, (performance.now() - (streamedSinceMs ?? Infinity)) / 1000) > limit;
  const trouble = {
    key: 'intake',
    text: `Records have waited for ${inWords(limit)}, and no arc has been done`,
    isDue: true,
  };
  return (events$) =>
    merge(
      events$.pipe(
        ofKind('segment'),
        startWith(undefined),
        mergeMap(() => monitor.catchUp()),
      ),
      events$.pipe(
        ofKind('status'),
        tap(({ status }) => {
          monitor.time = status.time;
          streamedSinceMs = status.phase === 'streaming' ? (streamedSinceMs ?? performance.now()) : undefined;
        }),
      ),
      interval(CHECK_MS).pipe(
        map(isBehind),
        distinctUntilChanged(),
        tap((isDue) => monitor.watch({ kind: 'behind', present: isDue ? [trouble] : [] })),
        takeUntil(events$.pipe(count())),
      ),
    ).pipe(ignoreElements());
}
