import type { OperatorFunction } from 'rxjs';
import {
  type Arc,
  arcEnd,
  bookedAt,
  type Item,
  type OrbitRecord,
  type SetAside,
  type StreamName,
  STREAMS,
} from '../base/records.js';
import { stateful } from './stateful.js';

/** A stretch of event time whose records are all accounted for. Segments adjoin, and hold at most one arc. */
export interface Segment {
  readonly from: number;
  /** Exclusive. */
  readonly until: number;
  readonly arc?: Arc;
  /** Ranging records in the arc, and orbit records that passed the screens. */
  readonly used: Record<StreamName, number>;
  /** In time order. */
  readonly setAside: readonly SetAside[];
  /** Of spacecraft A, so that what was set aside can be put on a map. */
  readonly orbit: readonly OrbitRecord[];
}

/** Seconds. Without an arc, a segment still ends after this long, so that nothing piles up. */
const LONGEST_WITHOUT_ARC = 3600;
/** Seconds from the last record to the end of the last segment. */
const PAST_LAST_RECORD = 1e-3;

/** Removes and returns what is booked before `until`. */
function takeBefore<T extends SetAside | OrbitRecord>(items: T[], until: number): T[] {
  const taken: T[] = [];
  let kept = 0;
  for (const item of items) {
    if (bookedAt(item) < until) taken.push(item);
    else items[kept++] = item;
  }
  items.length = kept;
  return taken;
}

/**
 * Books arcs, orbit records and what was set aside into segments, at the watermarks. What is booked before
 * `start` is in earlier segments already, and is passed over.
 */
export function collectSegments(start: number = -Infinity): OperatorFunction<Item, Segment> {
  return stateful<Item, Segment>((emit) => {
    const orbits = { 'orbit-a': [] as OrbitRecord[], 'orbit-b': [] as OrbitRecord[] };
    const setAside: SetAside[] = [];
    let arc: Arc | undefined;
    let from = start;
    let earliest = Infinity;
    let latest = -Infinity;

    function close(until: number): void {
      const orbit = takeBefore(orbits['orbit-a'], until);
      const used = {
        ranging: arc?.rate.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0) ?? 0,
        'orbit-a': orbit.length,
        'orbit-b': takeBefore(orbits['orbit-b'], until).length,
      };
      const flags = takeBefore(setAside, until).sort(
        (a, b) => a.time - b.time || STREAMS.indexOf(a.stream) - STREAMS.indexOf(b.stream),
      );
      if (flags.length === 0 && STREAMS.every((stream) => used[stream] === 0)) return;
      const segment = {
        from: Number.isFinite(from) ? from : earliest,
        until,
        arc,
        used,
        setAside: flags,
        orbit,
      };
      arc = undefined;
      from = until;
      emit(segment);
    }

    function book(time: number, end: number = time): boolean {
      if (time < start) return false;
      earliest = Math.min(earliest, time);
      latest = Math.max(latest, end);
      return true;
    }

    return {
      next(item) {
        if (item.kind === 'watermark') {
          if (arc ? item.time > arcEnd(arc) : item.time >= Math.max(from, earliest) + LONGEST_WITHOUT_ARC)
            close(item.time);
        } else if (item.kind === 'arc') {
          if (arc) close(item.time);
          if (book(item.time, arcEnd(item))) arc = item;
        } else if (item.kind === 'set-aside') {
          if (book(bookedAt(item))) setAside.push(item);
        } else if (item.kind === 'orbit-a' || item.kind === 'orbit-b') {
          if (book(item.time)) orbits[item.kind].push(item);
        }
      },
      end: () => close(latest + PAST_LAST_RECORD),
    };
  });
}
