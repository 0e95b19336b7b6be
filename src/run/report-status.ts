import { auditTime, count, EMPTY, filter, map, merge, type Observable, of, takeUntil, tap } from 'rxjs';
import { bookedAt, type OrbitRecord, type SourceItem } from '../base/records.js';
import type { Subscriber } from '../operators/notify.js';
import type { RunInfo } from '../store/summaries.js';
import type { Tally } from '../store/tally.js';
import type { RunEvent, Stage } from './events.js';
import type { Flow } from './flow.js';
import type { GroundTrack } from './ground-track.js';
import type { RunStatus } from './run-view.js';
import { Speedometer } from './speedometer.js';

const REFRESH_MS = 40;

export interface StatusSources {
  readonly span: RunInfo['span'];
  readonly flow: Flow;
  readonly tally: Tally;
  readonly ground?: GroundTrack;
  /** Errors if a live source fails. */
  readonly silent$?: Observable<RunStatus['silent']>;
  readonly workers$?: Observable<RunStatus['workers']>;
}

/** Sums a run up in a status: at once for a new phase or a control, and else at a pace that suits a display. */
export function reportStatus({
  span,
  flow,
  tally,
  ground,
  silent$ = EMPTY,
  workers$ = EMPTY,
}: StatusSources): Subscriber<RunEvent> {
  const { clock } = flow;
  const speedometer = new Speedometer();
  const orbits: Partial<Record<OrbitRecord['kind'], OrbitRecord>> = {};
  let known: Stage & Pick<RunStatus, 'silent' | 'workers' | 'liveDegree'> = {
    phase: 'streaming',
    pass: 1,
    progress: 0,
  };
  let time = span.start;
  const note = (news: Partial<typeof known>): unknown => (known = { ...known, ...news });

  function see(item: SourceItem): void {
    if (item.kind === 'orbit-a' || item.kind === 'orbit-b') orbits[item.kind] = item;
    time = Math.max(time, bookedAt(item));
  }

  function beginsPhase(event: RunEvent): boolean {
    const { phase } = known;
    if (event.kind === 'assessment') time = Math.max(time, event.arc.time);
    else if (event.kind === 'stage') note(event.stage);
    else if (event.kind === 'solution' && event.origin === 'live')
      note({ liveDegree: event.solution.field.degree });
    return known.phase !== phase;
  }

  function spacecraft(): RunStatus['spacecraft'] {
    const { 'orbit-a': a, 'orbit-b': b } = orbits;
    try {
      return a && b && ground && [ground.pointOf(a), ground.pointOf(b)];
    } catch {
      // A time outside the kernels: the pipeline reports that, if it comes to an arc.
      return undefined;
    }
  }

  function status(): RunStatus {
    const streaming = known.phase === 'streaming';
    if (!streaming || clock.paused) speedometer.reset();
    return {
      ...known,
      progress: Math.min(
        1,
        streaming ? (time - span.start) / Math.max(1, span.end - span.start) : known.progress,
      ),
      time,
      paused: clock.paused,
      speed: clock.speed,
      reachedSpeed: streaming && !clock.paused ? speedometer.read(time, performance.now()) : 0,
      spacecraft: spacecraft(),
      arcs: tally.arcs,
      records: tally.records(),
    };
  }

  return (events$) =>
    merge(
      of(undefined),
      events$.pipe(filter(beginsPhase)),
      flow.controlled$,
      silent$.pipe(tap((silent) => note({ silent }))),
      merge(events$, flow.read$.pipe(tap(see)), workers$.pipe(tap((workers) => note({ workers })))).pipe(
        auditTime(REFRESH_MS),
      ),
    ).pipe(
      map((): RunEvent => ({ kind: 'status', status: status() })),
      takeUntil(events$.pipe(count())),
    );
}
