// A live run cannot ask for its records again. To revise it, they go from its log back into its inbox.
import { bookedAt, type SourceItem, type StreamName, streamOf } from '../base/records.js';
import { loggedRecords } from './logged-records.js';
import type { RunStore } from './run-store.js';

type Batches = AsyncIterable<readonly SourceItem[]>;

/** One stream's records from `from` on, as they were read: those of the log, and then those that are only in the inbox. */
export async function* recordsSoFar(
  store: RunStore,
  stream: StreamName,
  inbox: Batches,
  { from, allowance }: { readonly from: number; readonly allowance: number },
): AsyncGenerator<readonly SourceItem[]> {
  let frontier = -Infinity;
  for await (const { segment } of store.entries()) {
    frontier = segment.until;
    if (frontier > from)
      yield loggedRecords((await store.content(segment.index))!).filter((item) => streamOf(item) === stream);
  }
  // The inbox still has the end of the log. A record that came late counts where it was noticed.
  let newest = -Infinity;
  function isUnlogged(item: SourceItem): boolean {
    const time = bookedAt(item);
    newest = Math.max(newest, time);
    return time >= frontier || (newest >= frontier && time < newest - allowance);
  }
  for await (const items of inbox) yield items.filter(isUnlogged);
}
