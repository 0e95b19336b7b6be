import {
  catchError,
  concat,
  defer,
  EMPTY,
  ignoreElements,
  map,
  type Observable,
  of,
  ReplaySubject,
  startWith,
  Subject,
  tap,
  throwError,
} from 'rxjs';
import type { Solution } from '../estimator/solution.js';
import type { Monitor } from '../monitor/monitor.js';
import { notify, type Subscriber } from '../operators/notify.js';
import { historyOf } from '../store/run-history.js';
import type { RunSettings } from '../store/run-store.js';
import type { RunInfo, SegmentSummary } from '../store/summaries.js';
import type { Assessment, RunEvent, Stage } from './events.js';
import type { Flow } from './flow.js';
import { keepInStore } from './keep-in-store.js';
import type { Ledger } from './ledger.js';
import { pipeline, type Pipeline } from './pipeline.js';
import { raiseAlarms } from './raise-alarms.js';
import { reportStatus, type StatusSources } from './report-status.js';
import type { Editor, RunStatus, RunView } from './run-view.js';

export interface RunParts extends Pipeline<Assessment>, Pick<StatusSources, 'ground' | 'workers$'> {
  readonly info: RunInfo;
  /** Of the solution's file. */
  readonly head?: RunSettings;
  readonly log: Ledger;
  readonly monitor: Monitor;
  readonly editor?: Editor;
  /** Such as checkpoints and result files. The run is done once they are. */
  readonly subscribers: readonly Subscriber<RunEvent>[];
  /** The last solution of an earlier process. */
  readonly latest?: Solution;
}

export interface Run {
  /** Can be subscribed to once. */
  readonly events$: Observable<RunEvent>;
  /** The console's subscription to them, and its controls. */
  readonly view: RunView;
  readonly flow: Flow;
}

/** The pipeline with a store, a status and a view. */
export function storedRun(parts: RunParts): Run {
  const { info, source, log: ledger, flow, latest, monitor, editor } = parts;
  const { store, tally } = ledger;
  const status$ = new ReplaySubject<RunStatus>(1);
  const solution$ = new ReplaySubject<Solution>(1);
  const segment$ = new Subject<SegmentSummary>();
  let status: RunStatus | undefined;
  const stage = (news: Partial<Stage>): RunEvent => ({ kind: 'stage', stage: news });
  const events$ = concat(
    defer(() => Promise.all([parts.head && store.head.put(parts.head), store.info.put(info)])).pipe(
      ignoreElements(),
    ),
    latest ? of<RunEvent>({ kind: 'solution', solution: latest, origin: 'stored' }) : EMPTY,
    pipeline(parts).pipe(notify(keepInStore(ledger), ...parts.subscribers)),
    defer(() => store.finishedAt.put(ledger.frontier)).pipe(map(() => stage({ phase: 'done', progress: 1 }))),
  ).pipe(
    catchError((error: Error) =>
      throwError(() => error).pipe(startWith(stage({ phase: 'failed', error: error.message }))),
    ),
    notify(reportStatus({ ...parts, span: info.span, tally, silent$: source.live?.silent$ })),
    notify(raiseAlarms(monitor, flow)),
    tap((event) => {
      if (event.kind === 'status') status$.next((status = event.status));
      else if (event.kind === 'solution') solution$.next(event.solution);
      else if (event.kind === 'segment') segment$.next(event.segment);
    }),
  );
  const view: RunView = {
    info,
    status$,
    solution$,
    segment$,
    history: historyOf(store),
    monitor,
    editor,
    segments: () => store.summaries(),
    pause: () => flow.setPaused(true),
    play: () => flow.setPaused(false),
    // Only the stream has arcs to step through.
    step: () => status?.phase === 'streaming' && flow.step(),
    setSpeed: (speed) => flow.setSpeed(speed),
  };
  return { events$, view, flow };
}
