import { distinctUntilChanged, interval, map, type Observable } from 'rxjs';
import { STREAMS } from '../../base/records.js';
import type { Trouble } from '../../base/watch.js';
import { DAY } from '../../physics/time.js';
import type { Inbox } from '../../store/inbox.js';

const CHECK_MS = 250;
/** Seconds of patience with a run that has never had a record. Its first file may be a day away. */
const FOR_THE_FIRST = 1.5 * DAY;

export interface Silence extends Trouble {
  /** After which it is due. */
  readonly seconds: number;
}

/**
 * The streams that have run dry, whenever that changes. One is due after `seconds`, or by default once the wait is far longer
 * than usual for it. A stream with unread records is not silent.
 */
export function silences(inbox: Inbox, seconds?: number): Observable<readonly Silence[]> {
  const look = (): Silence[] =>
    STREAMS.flatMap((stream) => {
      const { wait, patience, count } = inbox.arrivals[stream];
      const limit = seconds ?? Math.round(inbox.hasEverHeld ? patience : FOR_THE_FIRST);
      const isDue =
        !inbox.isOver && !inbox.hasUnread(stream) && Math.min(wait, inbox.unhinderedMs / 1000) > limit;
      const text = `No records of ${stream} have come for ${limit} s`;
      // The alarm of an earlier process stays until a record comes.
      return isDue || count === 0 ? { key: stream, stream, text, isDue, seconds: limit } : [];
    });
  const summary = (troubles: readonly Trouble[]): string =>
    troubles.map(({ key, isDue }) => `${key} ${isDue}`).join();
  return interval(CHECK_MS).pipe(
    map(look),
    distinctUntilChanged((a, b) => summary(a) === summary(b)),
  );
}
