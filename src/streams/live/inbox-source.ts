import {
  combineLatest,
  distinctUntilChanged,
  interval,
  map,
  merge,
  type Observable,
  Subject,
  takeUntil,
} from 'rxjs';
import { bookedAt, type SourceItem, type StreamName, STREAMS } from '../../base/records.js';
import type { Trouble } from '../../base/watch.js';
import { DAY } from '../../physics/time.js';
import { isWithin, ORBIT_MARGIN, type TimeWindow } from '../files/file-source.js';
import type { Inbox } from '../../store/inbox.js';
import { mergeByTime } from '../merge-by-time.js';
import { type Source, WARM_UP } from '../source.js';
import { StrayTimeScreen } from './stray-times.js';

export interface InboxOptions {
  readonly window: TimeWindow;
  readonly allowance: number;
  readonly silences$: Observable<readonly Trouble[]>;
  /** The time of the run's first record. */
  readonly start: number;
}

/** The span that is expected where --to does not say: one coverage of the Moon. */
const EXPECTED_LENGTH = 14 * DAY;
const SILENCE_CHECK_MS = 250;

/** The inbox's three streams, merged. The merge waits for a stream that has nothing, however long. */
export function inboxSource(inbox: Inbox, { window, allowance, silences$, start }: InboxOptions): Source {
  /** The streams that the merge waits for. A run that is paused or busy waits for none. */
  const awaited = new Set<StreamName>();
  const ending$ = new Subject<void>();
  const done$ = new Subject<void>();
  const discardFailure$ = new Subject<never>();
  const beyond = (window.to ?? Infinity) + ORBIT_MARGIN + allowance;

  async function* lane(stream: StreamName): AsyncGenerator<SourceItem[]> {
    const strays = new StrayTimeScreen(allowance);
    awaited.add(stream);
    for await (const items of inbox.records(stream, (batch) => strays.screen(batch))) {
      awaited.delete(stream);
      const past = items.findIndex((item) => bookedAt(item) >= beyond);
      yield items.slice(0, past < 0 ? undefined : past).filter((item) => isWithin(window, item));
      if (past >= 0) return ending$.next();
      awaited.add(stream);
    }
    awaited.delete(stream);
    ending$.next();
    yield strays.release().filter((item) => isWithin(window, item));
  }

  const silent$ = combineLatest([silences$, interval(SILENCE_CHECK_MS)]).pipe(
    map(([troubles]) => troubles.flatMap(({ stream, isDue }) => (isDue && awaited.size > 0 ? stream! : []))),
    distinctUntilChanged((a, b) => a.join() === b.join()),
  );

  return {
    span: { start, end: window.to ?? start + EXPECTED_LENGTH },
    hasOrbits: true,
    spacecraft: inbox.spacecraft,
    simulated: inbox.simulated,
    live: {
      silent$: merge(silent$, discardFailure$).pipe(takeUntil(done$)),
      ending$,
      release: (until) =>
        void inbox.discardBefore(until - WARM_UP).catch((error: unknown) => discardFailure$.error(error)),
      stopReading() {
        inbox.close();
        done$.next();
      },
    },
    read: () => mergeByTime(STREAMS.map((stream) => ({ start: -Infinity, open: () => lane(stream) }))),
  };
}
