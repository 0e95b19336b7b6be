import { bookedAt, type SourceItem } from '../base/records.js';

/** One supply of records, roughly in time order: a file, or one stream of a feed. */
export interface Lane {
  /** It is not opened before the merge has reached this time. */
  readonly start: number;
  open(): AsyncIterable<readonly SourceItem[]>;
}

interface Cursor {
  readonly batches: AsyncIterator<readonly SourceItem[]>;
  batch: readonly SourceItem[];
  at: number;
}

const BATCH_SIZE = 2048;

const nextTime = ({ batch, at }: Cursor): number => bookedAt(batch[at]);

/** False once the lane has ended. */
async function refill(cursor: Cursor): Promise<boolean> {
  while (cursor.at === cursor.batch.length) {
    const next = await cursor.batches.next();
    if (next.done) return false;
    cursor.batch = next.value;
    cursor.at = 0;
  }
  return true;
}

/**
 * Always takes the earliest of the lanes' next records, and waits for a lane that has none yet. So the order
 * depends on what the lanes hold, never on when or in what batches they deliver it. Of two records with one
 * time, that of the lane opened first comes first.
 */
export async function* mergeByTime(lanes: readonly Lane[]): AsyncGenerator<SourceItem[]> {
  const unopened = lanes.toSorted((a, b) => a.start - b.start);
  const open: Cursor[] = [];
  let merged: SourceItem[] = [];
  try {
    while (open.length + unopened.length > 0) {
      let cursor: Cursor | undefined;
      for (const other of open) if (!cursor || nextTime(other) < nextTime(cursor)) cursor = other;
      if (cursor && !(unopened.length > 0 && unopened[0].start <= nextTime(cursor))) {
        merged.push(cursor.batch[cursor.at++]);
      } else {
        cursor = { batches: unopened.shift()!.open()[Symbol.asyncIterator](), batch: [], at: 0 };
        open.push(cursor);
      }
      if (cursor.at < cursor.batch.length && merged.length < BATCH_SIZE) continue;
      if (merged.length > 0) yield merged;
      merged = [];
      if (!(await refill(cursor))) open.splice(open.indexOf(cursor), 1);
    }
  } finally {
    for (const { batches } of open) await batches.return?.();
  }
}
