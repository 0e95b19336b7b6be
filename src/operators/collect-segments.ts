import type { OperatorFunction } from 'rxjs';
import type { Stretch } from '../base/intervals.js';
import {
  type Arc,
  arcEnd,
  bookedAt,
  type Item,
  type NoiseLevel,
  ORBIT_STREAMS,
  type OrbitRecord,
  perStream,
  type SetAside,
  type Step,
  type StreamName,
  STREAMS,
} from '../base/records.js';
import { median } from '../base/statistics.js';
import { stateful } from './stateful.js';
import { stretchesOf } from './stretches.js';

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
  /** The records of A and B that passed the screens. */
  readonly orbits: readonly (readonly OrbitRecord[])[];
  /** Where each stream has records, used or not. */
  readonly coverage: Record<StreamName, Stretch[]>;
  readonly steps: readonly Step[];
  /** Those that begin in it. */
  readonly levels: readonly NoiseLevel[];
  /** Of its arc, as in ArcSummary. */
  readonly noise?: number;
  readonly smallestSpike?: number;
}

/** Seconds. Without an arc, a segment still ends after this long, so that nothing piles up. */
const LONGEST_WITHOUT_ARC = 3600;
/** Seconds from the last record to the end of the last segment. */
const PAST_LAST_RECORD = 1e-3;

/** An arc has a noise if more than this part of it shows that. A few levels at the limit may be gravity. */
const LEAST_SHOWN = 0.25;

/** Removes and returns what is booked before `until`. */
function takeBefore<T extends { time: number; noticedAt?: number }>(items: T[], until: number): T[] {
  const taken: T[] = [];
  let kept = 0;
  for (const item of items) {
    if ((item.noticedAt ?? item.time) < until) taken.push(item);
    else items[kept++] = item;
  }
  items.length = kept;
  return taken;
}

function noiseOf(arc: Arc, levels: readonly NoiseLevel[]): Pick<Segment, 'noise' | 'smallestSpike'> {
  const own = levels.filter(({ time, end }) => end >= arc.time && time <= arcEnd(arc));
  const sigmas = own.flatMap(({ sigma }) => sigma ?? []);
  return {
    ...(sigmas.length > LEAST_SHOWN * own.length && { noise: median(sigmas) }),
    ...(own.length > 0 && { smallestSpike: Math.max(...own.map((level) => level.smallestSpike)) }),
  };
}

function epochTimes({ time, step, rate }: Arc): number[] {
  const times: number[] = [];
  rate.forEach((value, i) => Number.isNaN(value) || times.push(time + i * step));
  return times;
}

/**
 * Books arcs, orbit records, findings and what was set aside into segments, at the watermarks. What is booked before
 * `start` is in earlier segments already, and is passed over.
 */
export function collectSegments(start: number = -Infinity): OperatorFunction<Item, Segment> {
  return stateful<Item, Segment>((emit) => {
    const orbits = { 'orbit-a': [] as OrbitRecord[], 'orbit-b': [] as OrbitRecord[] };
    const setAside: SetAside[] = [];
    const steps: Step[] = [];
    let levels: NoiseLevel[] = [];
    let arc: Arc | undefined;
    let from = start;
    let earliest = Infinity;
    let latest = -Infinity;

    function close(until: number): void {
      const passed = ORBIT_STREAMS.map((stream) => takeBefore(orbits[stream], until));
      const times = [arc ? epochTimes(arc) : [], ...passed.map((records) => records.map(({ time }) => time))];
      const used = perStream((stream) => times[STREAMS.indexOf(stream)].length);
      const flags = takeBefore(setAside, until).sort(
        (a, b) => a.time - b.time || STREAMS.indexOf(a.stream) - STREAMS.indexOf(b.stream),
      );
      if (flags.length === 0 && STREAMS.every((stream) => used[stream] === 0)) return;
      for (const { stream, time, noticedAt } of flags)
        if (noticedAt === undefined) times[STREAMS.indexOf(stream)].push(time);
      const segment: Segment = {
        from: Number.isFinite(from) ? from : earliest,
        until,
        arc,
        used,
        setAside: flags,
        orbits: passed,
        coverage: perStream((stream) => stretchesOf(times[STREAMS.indexOf(stream)])),
        steps: takeBefore(steps, until),
        levels: levels.filter(({ time }) => time >= from && time < until),
        ...(arc && noiseOf(arc, levels)),
      };
      levels = levels.filter(({ end }) => end >= until);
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
        } else if (item.kind === 'jump' || item.kind === 'phase-break') {
          if (item.time >= start) steps.push(item);
        } else if (item.kind === 'noise' && item.end >= start) levels.push(item);
      },
      end: () => close(latest + PAST_LAST_RECORD),
    };
  });
}
