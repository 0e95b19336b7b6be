import { map, type MonoTypeOperatorFunction } from 'rxjs';
import type { Item } from '../base/records.js';

/** Stands in for `synchronise` where ranging is checked alone: each record becomes an epoch without positions. */
export function withoutOrbits(): MonoTypeOperatorFunction<Item> {
  return map((item): Item =>
    item.kind === 'ranging' ? { kind: 'epoch', time: item.time, ranging: item } : item,
  );
}
