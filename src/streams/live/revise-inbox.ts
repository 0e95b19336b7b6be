import type { Interval } from '../../base/intervals.js';
import { type SourceItem, STREAMS } from '../../base/records.js';
import type { Inbox, TakenFile } from '../../store/inbox.js';
import { recordsSoFar } from '../../store/reopen-log.js';
import { rewindToFirmEnd, segmentsBefore } from '../../store/rewind.js';
import type { RunStore } from '../../store/run-store.js';
import { mergeByTime } from '../merge-by-time.js';
import { reachWith, WARM_UP } from '../source.js';

/** A file whose rows take the place of all that its stream had in that time. */
export interface Replacement extends TakenFile {
  readonly replaces: Interval;
  /** In time order. */
  read(): AsyncIterable<readonly SourceItem[]>;
}

/** Takes a live run back to before `time`, with all its records since then to be read again. A kill leaves it before or after. */
export async function reviseInbox(
  store: RunStore,
  inbox: Inbox,
  time: number,
  allowance: number,
  replacements: readonly Replacement[] = [],
): Promise<void> {
  const kept = await segmentsBefore(store, time, reachWith(allowance));
  const contents = STREAMS.map((stream) => {
    const files = replacements.filter((file) => file.stream === stream);
    const stays = (item: SourceItem): boolean =>
      !files.some(({ replaces }) => item.time >= replaces.start && item.time <= replaces.end);
    async function* earlier(): AsyncGenerator<SourceItem[]> {
      const since = { from: kept.end - WARM_UP, allowance };
      for await (const items of recordsSoFar(store, stream, inbox.stored(stream), since))
        yield items.filter(stays);
    }
    return mergeByTime([
      { start: -Infinity, open: earlier },
      ...files.map(({ start, read }) => ({ start, open: read })),
    ]);
  });
  await inbox.rewrite(contents, kept.count, replacements);
  await rewindToFirmEnd(store);
}
