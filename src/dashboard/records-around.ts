import { type Reason, type SourceItem, streamOf } from '../base/records.js';
import type { RunHistory } from '../store/run-history.js';
import type { ListedRecord, Lookups } from './protocol.js';

/** Records on each side, and at each end of what lies within. */
const NEIGHBOURS = 2;
/** A long gap or spell spans many segments. Only those near its ends are read. */
const SEGMENTS_BESIDE = 1;

const FOUND_BY_FIT: readonly Reason[] = ['spike', 'unfit-arc'];

function listed(item: SourceItem): ListedRecord {
  if (item.kind === 'set-aside') return { time: item.time, values: item.values, isFlagged: true };
  const values =
    item.kind === 'ranging' ? [item.range, item.rate, item.acceleration] : [item.x, item.y, item.z];
  return { time: item.time, values, isFlagged: false };
}

/** A stream's records before and after a time or an interval, and the first and last within it. */
export async function recordsAround(
  history: RunHistory,
  { stream, start, end, first, last }: Lookups['around']['query'],
): Promise<ListedRecord[]> {
  const near = (index: number): number[] => [index - SEGMENTS_BESIDE, index, index + SEGMENTS_BESIDE];
  const records: ListedRecord[] = [];
  for (const index of new Set([...near(first), ...near(last)].filter((one) => one >= 0))) {
    // What an arc's fit has set aside is still in the arc.
    const dropped = (await history.segment(index))?.setAside.filter(({ reason }) =>
      FOUND_BY_FIT.includes(reason),
    );
    const times = new Set(stream === 'ranging' ? dropped?.map(({ time }) => time) : []);
    for (const item of await history.records(index))
      if (streamOf(item) === stream)
        records.push({ ...listed(item), ...(times.has(item.time) && { isFlagged: true }) });
  }
  records.sort((a, b) => a.time - b.time);
  const within = records.filter(({ time }) => time >= start && time <= end);
  return [
    ...records.filter(({ time }) => time < start).slice(-NEIGHBOURS),
    ...within.filter((_, i) => i === 0 || i === within.length - 1),
    ...records.filter(({ time }) => time > end).slice(0, NEIGHBOURS),
  ];
}
