import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Exclusion } from '../base/intervals.js';
import { CUT_FLAG, type Item, setAside } from '../base/records.js';
import { stateful } from './stateful.js';

/**
 * Sets aside the ranging in these intervals, and has a new arc begin after each, since it may hide a jump.
 *
 *     in    0 5 10 15 20      (from 4 to 10)
 *     out   0 excluded(5) excluded(10) 15(cut) 20
 */
export function exclude(exclusions: readonly Exclusion[]): MonoTypeOperatorFunction<Item> {
  const sorted = exclusions.toSorted((a, b) => a.start - b.start || a.end - b.end);
  return stateful<Item, Item>((emit) => {
    let [next, isCutDue] = [0, false];
    return {
      next(item) {
        if (item.kind !== 'ranging') return emit(item);
        while (item.time > sorted[next]?.end) next++;
        const isExcluded = item.time >= sorted[next]?.start;
        if (isExcluded) emit(setAside(item, 'excluded', sorted[next].reason));
        else emit(isCutDue ? { ...item, flags: item.flags | CUT_FLAG } : item);
        isCutDue = isExcluded;
      },
      end: () => undefined,
    };
  });
}
