import type { Stretch } from '../base/intervals.js';
import { median } from '../base/statistics.js';
import { GAP_IN_STEPS, LONGEST_STEP } from './sampling.js';

/** An interval is set against so many on each side, so that a change of sampling is no gap. */
const NEIGHBOURS = 5;

/** Of one stream's times, in any order. */
export function stretchesOf(times: readonly number[]): Stretch[] {
  const sorted = Float64Array.from(times)
    .sort()
    .filter((time, i, all) => time !== all[i - 1]);
  const intervals = sorted.subarray(1).map((time, i) => time - sorted[i]);
  // The lower median, so that of two intervals the gap does not count.
  const usual = (from: number, to: number): number =>
    intervals.slice(Math.max(0, from), to).sort()[
      (Math.min(to, intervals.length) - Math.max(0, from) - 1) >> 1
    ] ?? 0;
  const shortest = intervals.reduce((least, interval) => Math.min(least, interval), Infinity);
  function isGap(i: number): boolean {
    if (intervals[i] > LONGEST_STEP) return true;
    if (intervals[i] <= GAP_IN_STEPS * shortest) return false;
    const steps = [usual(i - NEIGHBOURS, i), usual(i + 1, i + 1 + NEIGHBOURS)];
    return intervals[i] > GAP_IN_STEPS * Math.max(shortest, ...steps.filter((step) => step <= LONGEST_STEP));
  }
  const stretches: Stretch[] = [];
  for (let first = 0, i = 0; i < sorted.length; i++) {
    if (i < intervals.length && !isGap(i)) continue;
    const step = i > first && { step: Math.round(1e6 * median(intervals.subarray(first, i))) / 1e6 };
    stretches.push({ start: sorted[first], end: sorted[i], ...step });
    first = i + 1;
  }
  return stretches;
}
