import type { Stretch } from '../base/intervals.js';
import { ORBIT_STREAMS, type StreamName, STREAMS } from '../base/records.js';
import { GAP_IN_STEPS, LONGEST_STEP } from '../operators/sampling.js';
import type { Coverage } from '../store/coverage.js';
import { eventOf, type EventSearch, inWords, type StreamEvent } from './stream-events.js';

/** Seconds by which an orbit may begin after the ranging, or end before it. */
const OVERHANG = 120;

/** Of the records that are missing from `start` to `end`. */
function gap(stream: StreamName, start: number, end: number, step: number): StreamEvent {
  const size = Math.max(1, Math.round((end - start) / step) + 1);
  const detail = `${inWords(end - start + step)} of ${stream} records are missing`;
  return eventOf({ kind: 'gap', stream, start, end: Math.max(start, end), size, unit: 'records', detail });
}

/** Where no record was read. One that was set aside counts as read. */
export class Gaps implements EventSearch<Coverage> {
  /** With the last sampling that is known. */
  private readonly last: Partial<Record<StreamName, Stretch>> = {};
  private rangingStart = Infinity;

  add(coverage: Coverage): StreamEvent[] {
    const gaps: StreamEvent[] = [];
    this.rangingStart = Math.min(this.rangingStart, coverage.ranging?.[0]?.start ?? Infinity);
    for (const stream of STREAMS) {
      // Of a stream whose records an earlier version only counted, no gap is known.
      if (!coverage[stream]) this.last[stream] = { start: Infinity, end: Infinity };
      for (const stretch of coverage[stream] ?? []) {
        const before = this.last[stream];
        const step = before?.step ?? stretch.step ?? LONGEST_STEP;
        const limit = GAP_IN_STEPS * Math.max(step, stretch.step ?? 0);
        if (before && stretch.start - before.end > limit)
          gaps.push(gap(stream, before.end + step, stretch.start - step, step));
        else if (!before && stretch.start - this.rangingStart > OVERHANG)
          gaps.push(gap(stream, this.rangingStart, stretch.start - step, step));
        this.last[stream] = { ...stretch, step: stretch.step ?? before?.step };
      }
    }
    return gaps;
  }

  atEnd(): StreamEvent[] {
    const rangingEnd = this.last.ranging?.end ?? -Infinity;
    return ORBIT_STREAMS.flatMap((stream) => {
      const { end = Infinity, step = LONGEST_STEP } = this.last[stream] ?? {};
      return rangingEnd - end > OVERHANG ? gap(stream, end + step, rangingEnd, step) : [];
    });
  }
}
