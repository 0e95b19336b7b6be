import { ORBIT_STREAMS, type SourceItem, type StreamName, streamOf } from '../base/records.js';
import { unlessAborted } from '../base/unless-aborted.js';
import type { Warn } from '../formats/bytes.js';
import { DAY } from '../physics/time.js';
import type { Source } from '../streams/source.js';
import type { Read } from './with-reading.js';

/**
 * Reads ahead until both orbits have shown, or a day of ranging has passed without them. It goes by event time, so
 * the answer does not depend on how the records are delivered. What it has read is given out again.
 */
export async function findOrbits(
  read: Read,
  warn: Warn,
  signal?: AbortSignal,
): Promise<Pick<Source, 'hasOrbits' | 'read'>> {
  const batches = read(-Infinity)[Symbol.asyncIterator]();
  const missing = new Set<StreamName>(ORBIT_STREAMS);
  const ahead: (readonly SourceItem[])[] = [];
  let deadline: number | undefined;
  function settles(item: SourceItem): boolean {
    if (item.kind === 'ranging' && item.time > (deadline ??= item.time + DAY)) return true;
    return missing.delete(streamOf(item)) && missing.size === 0;
  }
  for (let isSettled = false; !isSettled;) {
    const next = await unlessAborted(batches.next(), signal);
    if (!next.done) ahead.push(next.value);
    isSettled = next.done || next.value.some(settles);
  }

  async function* again(): AsyncGenerator<readonly SourceItem[]> {
    yield* ahead.splice(0);
    yield* read(-Infinity);
  }
  async function* warningOfLateOrbits(): AsyncGenerator<readonly SourceItem[]> {
    for await (const batch of again()) {
      for (const item of batch) missing.delete(streamOf(item));
      yield batch;
    }
    if (missing.size === 0)
      warn(
        'an orbit begins over a day after the ranging, so the ranging is checked alone; give the source hasOrbits: true',
      );
    if (missing.size === 1)
      warn(`the source holds no ${[...missing][0]} records, so the ranging is checked alone`);
  }
  return missing.size === 0
    ? { hasOrbits: true, read: again }
    : { hasOrbits: false, read: warningOfLateOrbits };
}
