import type { MonoTypeOperatorFunction } from 'rxjs';
import { BREAK_FLAGS, type Item, type RangingRecord, setAside } from '../base/records.js';
import { OrbitWindow } from './orbit-window.js';
import { stateful } from './stateful.js';

/**
 * Turns each ranging record into an epoch with both orbits interpolated to its time: by degree 7, never across
 * a gap and never beyond an orbit's ends. Where that cannot be done the record is set aside. Each stream must
 * be in time order. The orbit records pass on, so that they can be counted. With a `lead` the orbits are taken
 * so many seconds after the record's tag.
 */
export function synchronise(lead: number = 0): MonoTypeOperatorFunction<Item> {
  return stateful<Item, Item>((emit) => {
    const orbits = { 'orbit-a': new OrbitWindow(), 'orbit-b': new OrbitWindow() };
    const waiting: RangingRecord[] = [];
    let watermark = -Infinity;
    let dueFlags = 0;

    function release(): void {
      while (
        waiting.length > 0 &&
        orbits['orbit-a'].isReady(waiting[0].time + lead, watermark) &&
        orbits['orbit-b'].isReady(waiting[0].time + lead, watermark)
      ) {
        const record = waiting.shift()!;
        const a = orbits['orbit-a'].positionAt(record.time + lead);
        const b = orbits['orbit-b'].positionAt(record.time + lead);
        if (a && b) {
          const ranging = dueFlags === 0 ? record : { ...record, flags: record.flags | dueFlags };
          emit({ kind: 'epoch', time: record.time, ranging, positions: [a, b], ...(lead !== 0 && { lead }) });
          dueFlags = 0;
        } else {
          emit(setAside(record, 'no-orbit', a ? 'of B' : b ? 'of A' : 'of A and B'));
          dueFlags |= record.flags & BREAK_FLAGS;
        }
      }
    }

    return {
      next(item) {
        if (item.kind === 'ranging') waiting.push(item);
        else if (item.kind === 'watermark') watermark = item.time;
        else {
          if (item.kind === 'orbit-a' || item.kind === 'orbit-b') orbits[item.kind].push(item);
          emit(item);
        }
        release();
        if (item.kind !== 'watermark') return;
        const time = Math.min(watermark, waiting[0]?.time ?? Infinity);
        for (const orbit of Object.values(orbits)) orbit.forgetBefore(time + lead);
        emit({ ...item, time });
      },
      end() {
        watermark = Infinity;
        release();
      },
    };
  });
}
