import type { MonoTypeOperatorFunction } from 'rxjs';
import { bookedAt, type DataRecord, isRecord, type Item, perStream, setAside } from '../base/records.js';
import { stateful } from './stateful.js';

export interface OrderOptions {
  /** Seconds by which a record may trail the newest one. */
  readonly allowance: number;
  /** Watermarks come at multiples of this many seconds. */
  readonly watermarkInterval?: number;
}

/**
 * Puts the records in time order, and marks the passing of event time with watermarks. A second record of a
 * stream at the same time is set aside as a duplicate, and one beyond the allowance as late.
 *
 *     in    0 10 5 5 30 1      (allowance 10)
 *     out   0 5 duplicate(5) 10 late(1) 30
 */
export function orderRecords({
  allowance,
  watermarkInterval = 60,
}: OrderOptions): MonoTypeOperatorFunction<Item> {
  return stateful<Item, Item>((emit) => {
    const waiting: DataRecord[] = [];
    const released = perStream(() => -Infinity);
    let newest = -Infinity;
    let watermark = -Infinity;

    function release(until: number): void {
      while (waiting.length > 0 && waiting[0].time < until) {
        const record = waiting.shift()!;
        if (record.time >= watermark + watermarkInterval) {
          watermark = Math.floor(record.time / watermarkInterval) * watermarkInterval;
          emit({ kind: 'watermark', time: watermark });
        }
        emit(record.time === released[record.kind] ? setAside(record, 'duplicate') : record);
        released[record.kind] = record.time;
      }
    }

    return {
      next(item) {
        if (!isRecord(item))
          return emit(
            item.kind === 'set-aside' && bookedAt(item) < newest ? { ...item, noticedAt: newest } : item,
          );
        if (item.time < newest - allowance) {
          const detail = `${newest - item.time} s behind the newest record; the allowance is ${allowance} s`;
          return emit({ ...setAside(item, 'late', detail), noticedAt: newest });
        }
        let place = waiting.length;
        waiting.push(item);
        for (; place > 0 && waiting[place - 1].time > item.time; place--) waiting[place] = waiting[place - 1];
        waiting[place] = item;
        newest = Math.max(newest, item.time);
        release(newest - allowance);
      },
      end: () => release(Infinity),
    };
  });
}
