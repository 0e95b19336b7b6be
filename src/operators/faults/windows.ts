// Records are tested a core at a time, within a window of their evenly spaced neighbours.
import { median } from '../../base/statistics.js';
import { LONGEST_STEP } from '../sampling.js';

export const WINDOW = 64;
const CORE = 32;
/** A longer hole ends a window. */
const MOST_MISSING = 12;
/** The sampling is the median of so many intervals. */
const SAMPLING_INTERVALS = 15;
/** Of the sampling: how far a time may lie off its place. */
const TOLERANCE = 1e-4;

interface Timed {
  readonly time: number;
}

export interface Window<T> {
  readonly step: number;
  /** Evenly spaced, and unset where a record is missing. The first and last are there. */
  readonly places: readonly (T | undefined)[];
  /** The places of the core's first record and of its last. */
  readonly first: number;
  readonly last: number;
}

function samplingAt(records: readonly Timed[], index: number): number {
  const first = Math.max(0, Math.min(index, records.length - SAMPLING_INTERVALS - 1));
  const near = records.slice(first, first + SAMPLING_INTERVALS + 1);
  const intervals = near.slice(1).map(({ time }, i) => time - near[i].time);
  // An odd count makes the median one of the intervals. Rounding undoes that of the tags.
  const usual = median(intervals.length % 2 === 0 ? intervals.slice(1) : intervals);
  return Math.round(1e4 * usual) / 1e4 || LONGEST_STEP;
}

/** The places beside a record in one direction, as far as the spacing holds. */
function placesBeside<T extends Timed>(
  records: readonly T[],
  index: number,
  direction: 1 | -1,
  step: number,
): (T | undefined)[] {
  const places: (T | undefined)[] = [];
  for (let next = index + direction; records[next] && places.length < WINDOW - 1; next += direction) {
    const steps = Math.abs(records[next].time - records[next - direction].time) / step;
    const missing = Math.round(steps) - 1;
    if (missing < 0 || missing > MOST_MISSING || Math.abs(steps - missing - 1) > TOLERANCE) break;
    places[places.length + missing] = records[next];
  }
  return Array.from(places);
}

/**
 * The window whose core begins at a record. Cores end at multiples of their length in time, so a run that resumes has
 * the same ones. It needs WINDOW records on each side, where there are so many.
 */
export function windowAt<T extends Timed>(records: readonly T[], index: number): Window<T> {
  const step = samplingAt(records, index);
  const before = placesBeside(records, index, -1, step).reverse();
  const all = [...before, records[index], ...placesBeside(records, index, 1, step)];
  const intoCore = ((Math.round(records[index].time / step) % CORE) + CORE) % CORE;
  const centred = before.length - intoCore - (WINDOW - CORE) / 2;
  const nominal = Math.max(0, Math.min(centred, all.length - WINDOW));
  const start = all.findIndex((one, place) => one && place >= nominal);
  const end = all.findLastIndex((one, place) => one && place < nominal + WINDOW);
  const last = all.findLastIndex((one, place) => one && place < before.length + CORE - intoCore);
  return { step, places: all.slice(start, end + 1), first: before.length - start, last: last - start };
}
