// An arc needs evenly spaced epochs, and the laser's time tags may jitter or drift.
import { PHASE_BREAK_FLAG, type RangingRecord, type SourceItem } from '../base/records.js';
import { median } from '../base/statistics.js';

/** The sampling is judged from so many records. */
const FIRST_RECORDS = 200;
/** Seconds. A tag this near to its place stays as it is, */
const ON_GRID = 2e-6;
/** and after a gap this long the grid begins anew. */
const LONG_GAP = 60;

/** The mean interval, or a whole tenth of a second if the jitter cannot tell it from that. */
function samplingOf(times: readonly number[]): number {
  const intervals = times.slice(1).map((time, i) => time - times[i]);
  const usual = median(intervals);
  const regular = intervals.filter((interval) => Math.abs(interval - usual) < usual / 2);
  const mean = regular.reduce((sum, interval) => sum + interval, 0) / regular.length;
  const jitter = Math.max(...regular.map((interval) => Math.abs(interval - mean)));
  const round = Math.round(10 * mean) / 10;
  return Math.abs(mean - round) < (4 * jitter) / regular.length ? round : Math.round(1e6 * mean) / 1e6;
}

/** Along its own derivatives, and not by interpolation, so that a blunder or a jump does not spread. */
function movedTo(time: number, record: RangingRecord, before: RangingRecord | undefined): RangingRecord {
  const { range, rate, acceleration, tag = record.time } = record;
  const shift = time - record.time;
  const jerk =
    before && before.time < record.time
      ? (acceleration - before.acceleration) / (record.time - before.time)
      : 0;
  return {
    ...record,
    time,
    tag,
    range: range + shift * (rate + (shift / 2) * (acceleration + (shift / 3) * jerk)),
    rate: rate + shift * (acceleration + (shift / 2) * jerk),
    acceleration: acceleration + shift * jerk,
  };
}

/** Moves each ranging record to the nearest epoch of an even grid. A `growing` file waits for enough of them. */
export async function* withEvenTags(
  batches: AsyncIterable<SourceItem[]>,
  growing: boolean,
): AsyncGenerator<SourceItem[]> {
  let held: SourceItem[] = [];
  let step: number | undefined;
  let origin = NaN;
  let last: RangingRecord | undefined;

  function onGrid(item: SourceItem): SourceItem {
    if (item.kind !== 'ranging' || !(step! > 0)) return item;
    const continues = last && Math.abs(item.time - last.time) < LONG_GAP && !(item.flags & PHASE_BREAK_FLAG);
    const before = continues ? last : undefined;
    last = item;
    if (!before) origin = item.time;
    const time = origin + step! * Math.round((item.time - origin) / step!);
    return Math.abs(time - item.time) < ON_GRID ? item : movedTo(time, item, before);
  }
  const heldTimes = (): number[] => held.flatMap(({ kind, time }) => (kind === 'ranging' ? time : []));

  for await (const batch of batches) {
    held = held.concat(batch);
    if (step === undefined && heldTimes().length >= FIRST_RECORDS)
      step = samplingOf(heldTimes().slice(0, FIRST_RECORDS));
    if (step !== undefined) yield held.splice(0).map(onGrid);
  }
  if (growing || held.length === 0) return;
  step = samplingOf(heldTimes());
  yield held.map(onGrid);
}
