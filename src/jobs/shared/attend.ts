// What `check` and `replay` put around their pipeline: exclusions, the monitor and those it tells, and the console.
import {
  catchError,
  concat,
  concatMap,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  mergeMap,
  type Observable,
  Subject,
  takeUntil,
  tap,
  throwError,
} from 'rxjs';
import { isInputError } from '../../base/input-error.js';
import type { Exclusion } from '../../base/intervals.js';
import { Monitor } from '../../monitor/monitor.js';
import type { OptionValues } from '../../options/declare.js';
import { type ALARM_OPTIONS, thresholdsOf } from '../../options/monitor-options.js';
import { bodyOf } from '../../physics/bodies/index.js';
import type { Relief } from '../../physics/relief/relief.js';
import { editorOf } from '../../run/editor.js';
import type { RunEvent } from '../../run/events.js';
import { idleView } from '../../run/idle-view.js';
import type { RunInfo } from '../../run/run-view.js';
import { type Run, type RunParts, storedRun } from '../../run/run.js';
import { Exclusions } from '../../store/exclusions.js';
import type { RunStore } from '../../store/run-store.js';
import { type Hold, holding } from '../../streams/holding.js';
import type { Source } from '../../streams/source.js';
import type { FrontEnd } from './front-end.js';
import type { RunInput } from './input/run-input.js';
import { Results } from './results.js';
import type { ServingOptions, Station } from './station.js';

export interface Attended {
  readonly store: RunStore;
  readonly input: RunInput;
  readonly options: OptionValues<typeof ALARM_OPTIONS> &
    ServingOptions & { readonly silenceSeconds?: number };
  /** Those of `--exclude`. */
  readonly listed: readonly Exclusion[] | 'none';
  readonly relief?: Relief;
  infoOf(source: Pick<Source, 'span' | 'simulated' | 'spacecraft' | 'hasOrbits'>): RunInfo;
  partsOf(begun: Begun, hold: Hold): Promise<Omit<RunParts, 'monitor' | 'editor'>>;
}

/** What there is once the run's first record is. */
export interface Begun {
  readonly source: Source;
  readonly info: RunInfo;
  readonly exclusions: readonly Exclusion[];
  readonly results: Results;
  /** Those that the records have come from so far. */
  files(): readonly string[];
}

const NOTHING_YET = { span: { start: 0, end: 0 }, simulated: false, hasOrbits: true };

/** The time from which the log must be made again, if it reaches an exclusion that has changed. It keeps the field as it was. */
async function prepareRevision(
  store: RunStore,
  exclusions: Exclusions,
  { say }: FrontEnd,
): Promise<number | undefined> {
  const { changed, wanted, overruled } = exclusions;
  if (overruled.length > 0)
    say(`${overruled.length} of the exclusions of --exclude stay taken back, as in the console.`);
  const from = Math.min(...changed.map(({ start }) => start));
  const last = await store.entry((await store.count('segment')) - 1);
  if (!last || from >= last.segment.until) return undefined;
  const added = changed.filter((one) => wanted.includes(one)).length;
  say(`The run is revised. Exclusions added: ${added}; taken back: ${changed.length - added}.`);
  const before = await store.latestSolution();
  if (before) await store.unrevised.put({ ...before.field, errors: undefined });
  return from;
}

/** Errors when the user asks to stop, unless the run can finish with what it has read. */
const stopping = ({ flow }: Run, { stop$, say }: FrontEnd): Observable<never> =>
  stop$.pipe(
    filter(() => {
      if (!flow.finishEarly()) return true;
      say('Finishing with the records read so far. A second Ctrl-C stops at once; nothing is lost.');
      return false;
    }),
    mergeMap((cause) => throwError(() => cause)),
  );

/** The events of one attempt at a run, until it is done and its console may go. */
export async function attend(job: Attended, station: Station, hold: Hold): Promise<Observable<RunEvent>> {
  const { store, input, options, relief } = job;
  const { user } = station;
  station.folder = store.folder;
  const thresholds = thresholdsOf(options);
  const exclusions = await Exclusions.open(store, job.listed);
  const revisedFrom = await prepareRevision(store, exclusions, user);
  const opened = hold(await input.open(store, { revisedFrom, station, thresholds }));
  if (exclusions.changed.length > 0) await exclusions.markApplied();
  const monitor = hold(await Monitor.open(store, { thresholds, hasWebhook: options.webhook !== undefined }));
  const webhook =
    options.webhook && new (await import('../../monitor/webhook.js')).Webhook(options.webhook, monitor.book);
  const editor = editorOf(exclusions, station.mayRevise ? () => station.revise() : undefined);
  const waiting: RunInfo = { ...job.infoOf(NOTHING_YET), isWaiting: true };
  const results = hold(new Results(store, monitor, exclusions.applied, bodyOf(waiting).timeScale));
  if (opened.watch$ && !(await store.entry(0)))
    await station.show({ ...idleView(waiting, 'streaming'), monitor }, options, relief);

  const [segment$, done$] = [new Subject<void>(), new Subject<void>()];
  const warning = (message: string): RunEvent => ({ kind: 'warning', message });
  const told$ = merge(
    monitor.event$.pipe(map((event): RunEvent => ({ kind: 'event', event }))),
    monitor.book.change$.pipe(map((change): RunEvent => ({ kind: 'alarm', ...change }))),
    (opened.watch$ ?? EMPTY).pipe(
      tap((watch) => monitor.watch(watch)),
      ignoreElements(),
    ),
    webhook ? webhook.posting$.pipe(map(warning)) : EMPTY,
    results.keepCurrent(opened.watch$ && segment$),
    station.interruption$,
  );

  async function begin(source: Source, holdForRun: Hold): Promise<Observable<RunEvent>> {
    const info = { ...job.infoOf(source), unrevised: await store.unrevised.get() };
    const parts = await job.partsOf(
      { source, info, exclusions: exclusions.applied, results, files: () => opened.files?.() ?? [] },
      holdForRun,
    );
    const run = storedRun({ ...parts, monitor, editor });
    if (station.clock) run.flow.clock.takeOver(station.clock);
    station.clock = run.flow.clock;
    await station.show(run.view, options, relief);
    const drained$ = defer(async () => (webhook ? webhook.drain() : undefined)).pipe(
      filter(Boolean),
      map(warning),
    );
    return concat(
      concat(run.events$, drained$).pipe(
        tap(({ kind }) => kind === 'segment' && segment$.next()),
        takeUntil(stopping(run, user)),
        catchError(async (error: unknown) => {
          // Where the data gave no solution, the tables tell why.
          if (isInputError(error) && parts.log.length > 0) await results.writeTables(true);
          throw error;
        }),
      ),
      options.headless ? EMPTY : user.linger$,
    );
  }

  const run$ = defer(async () => opened.source).pipe(
    concatMap((source) => holding((own) => begin(source, own), hold)),
  );
  return merge(told$.pipe(takeUntil(done$)), run$.pipe(tap({ complete: () => done$.next() })));
}
