import type { MonoTypeOperatorFunction } from 'rxjs';
import {
  BREAK_FLAGS,
  type Item,
  type RangingKind,
  RANGING_KINDS,
  PHASE_BREAK_FLAG,
  type RangingRecord,
  setAside,
  UNITS,
} from '../base/records.js';
import { GAP_IN_STEPS, limitAt, LONGEST_STEP, type StepLimit } from './sampling.js';
import { stateful } from './stateful.js';

export interface OutlierOptions {
  /** The largest step between neighbours, SI. */
  readonly steps: Readonly<Record<RangingKind, StepLimit>>;
  /** A record with any of these quality bits is set aside. */
  readonly rejectFlags: number;
}

/** So many later records help to judge one. A run of more blunders than this counts as a jump. */
const WITNESSES = 4;

const startsPhase = (record: RangingRecord): boolean => (record.flags & BREAK_FLAGS) !== 0;

/**
 * Sets aside ranging records that step away from their neighbours, or whose flags reject them. A record is
 * compared with the last good one, so a blunder does not cost its neighbour. A step after which the records
 * stay at the new level is a jump: nothing is lost, and the record after it gets the `jumpFlag`.
 *
 *     in    1 1 900 1 1 500 500 500
 *     out   1 1 range-step(900) 1 1 500(phase break) 500 500
 */
export function flagOutliers(
  { steps, rejectFlags }: OutlierOptions,
  jumpFlag: number = PHASE_BREAK_FLAG,
): MonoTypeOperatorFunction<Item> {
  const isRejected = (record: RangingRecord): boolean => (record.flags & rejectFlags) !== 0;

  return stateful<Item, Item>((emit) => {
    const waiting: RangingRecord[] = [];
    let lastTime = -Infinity;
    let lastGood: RangingRecord | undefined;
    let dueFlags = 0;
    /** Around the record that is being judged. */
    let sampling = LONGEST_STEP;

    const stepBetween = (a: RangingRecord, b: RangingRecord): RangingKind | undefined =>
      RANGING_KINDS.find((name) => Math.abs(a[name] - b[name]) > limitAt(steps[name], sampling));

    function shortestInterval(record: RangingRecord): number {
      let shortest = record.time - lastTime;
      for (let i = 0; i < waiting.length; i++)
        shortest = Math.min(shortest, waiting[i].time - (waiting[i - 1] ?? record).time);
      return shortest;
    }

    function witnesses(record: RangingRecord, longest: number): RangingRecord[] {
      const end = waiting.findIndex(
        (next, i) => startsPhase(next) || next.time - (waiting[i - 1] ?? record).time > longest,
      );
      return waiting.slice(0, end < 0 ? undefined : end).filter((next) => !isRejected(next));
    }

    /** The good neighbour that a blunder steps away from. */
    function contradicting(record: RangingRecord, longest: number): RangingRecord | undefined {
      const later = witnesses(record, longest);
      const before = lastGood;
      if (before && (later.length === 0 || later.some((next) => !stepBetween(before, next)))) return before;
      const against = later.filter((next) => stepBetween(record, next));
      return 2 * against.length > later.length ? (before ?? against[0]) : undefined;
    }

    function judge(record: RangingRecord): void {
      sampling = shortestInterval(record);
      // Any longer interval is a gap.
      const longest = Math.min(GAP_IN_STEPS * sampling, LONGEST_STEP);
      if (startsPhase(record) || record.time - lastTime > longest) lastGood = undefined;
      lastTime = record.time;
      dueFlags |= record.flags & BREAK_FLAGS;
      if (isRejected(record)) {
        lastGood = undefined;
        return emit(setAside(record, 'quality-flag', `flags ${record.flags.toString(2).padStart(8, '0')}`));
      }
      if (!lastGood || stepBetween(lastGood, record)) {
        const neighbour = contradicting(record, longest);
        if (neighbour) {
          const name = stepBetween(neighbour, record)!;
          const detail = `a step of ${(record[name] - neighbour[name]).toPrecision(3)} ${UNITS[name]}; the limit is ${Number(limitAt(steps[name], sampling).toPrecision(12))} ${UNITS[name]}`;
          return emit(setAside(record, `${name}-step`, detail));
        }
        if (lastGood) dueFlags |= jumpFlag;
      }
      lastGood = record;
      emit(dueFlags === 0 ? record : { ...record, flags: record.flags | dueFlags });
      dueFlags = 0;
    }

    function judgeAll(): void {
      while (waiting.length > 0) judge(waiting.shift()!);
    }

    return {
      next(item) {
        if (
          waiting.length > 0 &&
          (item.kind === 'ranging' || item.kind === 'watermark') &&
          item.time > waiting.at(-1)!.time + LONGEST_STEP
        )
          judgeAll();
        if (item.kind === 'watermark')
          return emit({ ...item, time: Math.min(item.time, waiting[0]?.time ?? Infinity) });
        if (item.kind !== 'ranging') return emit(item);
        if (waiting.push(item) > WITNESSES) judge(waiting.shift()!);
      },
      end: judgeAll,
    };
  });
}
