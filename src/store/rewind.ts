// The end of the input closes arcs early and sets records aside that more input would have saved. So before
// more is added the log is taken back, and the run then ends as if it had had everything at once.
import { checkpointKey, CheckpointFiles } from './checkpoint-files.js';
import type { RunStore } from './run-store.js';

export const FIRM_END = 'firmSegments';

/** Keeps the first `kept` segments, and a checkpoint that rests on those alone. */
export async function rewind(store: RunStore, kept: number): Promise<void> {
  const end = (await store.entry(kept - 1))?.segment.until ?? -Infinity;
  const streamed = await new CheckpointFiles(store).find('stream');
  const spoiled = streamed && streamed.time >= end ? [checkpointKey('stream')] : [];
  await store.truncate(kept, [
    FIRM_END,
    'finishedAt',
    checkpointKey('pass'),
    ...(kept < (await store.count('segment')) ? [checkpointKey('ladder')] : []),
    ...spoiled,
  ]);
}

/** The segments that no record from `time` on can change, given how far one reaches back at a sampling; and their end. */
export async function segmentsBefore(
  store: RunStore,
  time: number,
  reach: (step: number) => number = () => 0,
): Promise<{ count: number; end: number }> {
  let [kept, step] = [{ count: 0, end: -Infinity }, 0];
  for await (const { segment } of store.entries()) {
    step = segment.arc?.step ?? step;
    if (segment.until > time - reach(step)) break;
    kept = { count: segment.index + 1, end: segment.until };
  }
  return kept;
}

/** Notes how many segments a live source had closed by itself when its reading ended. */
export function markFirmEnd(store: RunStore, segments: number): Promise<void> {
  return store.putMeta(FIRM_END, segments);
}

export async function rewindToFirmEnd(store: RunStore): Promise<void> {
  const kept = await store.meta<number>(FIRM_END);
  if (kept !== undefined) await rewind(store, kept);
}
