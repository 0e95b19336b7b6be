import type { MonoTypeOperatorFunction } from 'rxjs';
import {
  BREAK_FLAGS,
  CUT_FLAG,
  type Item,
  PHASE_BREAK_FLAG,
  type Push,
  type RangingKind,
  setAside,
} from '../base/records.js';
import { judgeCore, type Tested } from './faults/judge-core.js';
import { SignalModels } from './faults/signal-models.js';
import { WINDOW, windowAt } from './faults/windows.js';
import { LONGEST_DUMP, SMALLEST_STEP } from './manoeuvres.js';
import { LONGEST_STEP } from './sampling.js';
import { stateful } from './stateful.js';

export interface FaultOptions {
  /** Whose noise is reported. */
  readonly observable: RangingKind;
}

/** A thruster takes up to so many records to start or stop. Other faults this near a push are part of it. */
const RAMP = 3;
/** A flagged record is a phase break too, unless a jump there explains all but this part of the step in its range. */
const UNEXPLAINED = 2;

/** Seconds by which a record's fate may hang on a later one, at this sampling. */
export const faultReach = (step: number): number => (WINDOW + 2 * RAMP) * step + LONGEST_DUMP;

/** m/s²: the change of the acceleration that begins at a record, if a thruster must have made it. */
function thrustAt(records: readonly Tested[], index: number): number {
  if (records[index].edge === undefined) return 0;
  const change = records.slice(index, index + RAMP).reduce((sum, { edge = 0 }) => sum + edge, 0);
  return Math.abs(change) > SMALLEST_STEP ? change : 0;
}

/** From a change of the acceleration to the next one back. Without one soon after, it is that change alone. */
function pushFrom(records: readonly Tested[], index: number, judged: number): Push {
  const sign = Math.sign(thrustAt(records, index));
  // A bend shows in the record after it.
  const [time, own] = [records[Math.max(0, index - 1)].time, records[index].time];
  for (let next = index + 1; next < judged && records[next].time - own <= LONGEST_DUMP; next++)
    if (Math.sign(thrustAt(records, next)) === -sign) return { kind: 'push', time, end: records[next].time };
  return { kind: 'push', time, end: own };
}

/**
 * Tests each ranging record against what gravity and noise can do to its neighbours, with no model and no orbit. It
 * sets spikes aside, has a new arc begin at a jump or a phase break, and adds its findings: those, pushes, and the noise.
 *
 *     in    1 2 3 9 5 6 12 13 14      (a smooth course)
 *     out   1 2 3 spike(9) 5 6 jump 12 13 14 noise
 */
export function findFaults({ observable }: FaultOptions): MonoTypeOperatorFunction<Item> {
  return stateful<Item, Item>((emit) => {
    const models = new SignalModels(WINDOW);
    /** Some that have been given out, those that are judged and wait for a push to end, and the rest. */
    const records: Tested[] = [];
    let [given, judged, step] = [0, 0, 0];
    let usual = {};
    let push: Push | undefined;
    let dueFlags = 0;

    function giveOut(index: number): void {
      const { time, record, spike, jump, 'phase-break': bias } = records[index];
      for (let near = index; near < Math.min(judged, index + RAMP + 2); near++)
        if (records[near].time > (push?.end ?? -Infinity) + RAMP * step && thrustAt(records, near))
          emit((push = pushFrom(records, near, judged)));
      const isPushed = push !== undefined && time <= push.end + RAMP * step;
      const isFlagged = (record.flags & PHASE_BREAK_FLAG) !== 0;
      const jumps = jump !== undefined && !isPushed;
      const isOnlyJump = jumps && !(Math.abs(bias ?? 0) > UNEXPLAINED * step * Math.abs(jump));
      const breaks = !isOnlyJump && (isFlagged || (bias !== undefined && !isPushed));
      if (jumps) emit({ kind: 'jump', time, size: jump });
      if (breaks) emit({ kind: 'phase-break', time, size: bias, ...(isFlagged && { isFlagged }) });
      dueFlags |= jumps || breaks || record.flags & BREAK_FLAGS ? CUT_FLAG : 0;
      if (spike && !isPushed) return emit(setAside(record, 'spike', spike));
      emit(dueFlags === 0 ? record : { ...record, flags: record.flags | dueFlags });
      dueFlags = 0;
    }

    /** A record waits while a push may begin just after it, and until that push has had time to end. */
    function mayGo(index: number): boolean {
      const near = records.slice(index, index + RAMP + 2);
      const wait = near.some(({ edge }) => edge !== undefined) ? LONGEST_DUMP : 0;
      return index + 2 * RAMP + 2 < judged && records[judged - RAMP].time > near.at(-1)!.time + wait;
    }

    function judgeNext(): void {
      const window = windowAt(records, judged);
      for (const level of judgeCore(models, window, observable, usual)) emit(level);
      judged = records.indexOf(window.places[window.last]!, judged) + 1;
      ({ step } = window);
      while (mayGo(given)) giveOut(given++);
      const forgotten = records.splice(0, Math.max(0, Math.min(given - 1, judged - WINDOW))).length;
      given -= forgotten;
      judged -= forgotten;
    }

    function flush(): void {
      while (judged < records.length) judgeNext();
      while (given < judged) giveOut(given++);
      records.length = given = judged = 0;
      usual = {};
    }

    return {
      next(item) {
        if (item.kind !== 'ranging' && item.kind !== 'watermark') return emit(item);
        if (item.time > (records.at(-1)?.time ?? Infinity) + LONGEST_STEP) flush();
        if (item.kind === 'watermark')
          return emit({ ...item, time: Math.min(item.time, records[given]?.time ?? Infinity) });
        if (records.push({ time: item.time, record: item, shapes: [] }) - judged >= WINDOW) judgeNext();
      },
      end: flush,
    };
  });
}
