import type { Flag, FlagGroup } from './protocol.js';

/** A segment has more only if it has more pairs of stream and reason. */
export const MAX_GROUPS_PER_SEGMENT = 16;
/** Seconds. Records this close always share a group. */
const NEIGHBOURING = 30;
const MAX_DETAIL_LENGTH = 200;

function groupWithin(flags: readonly Flag[], reach: number): { groups: FlagGroup[]; kinds: number } {
  const groups: FlagGroup[] = [];
  const latest = new Map<string, { last: number; count: number }>();
  for (const { time, stream, reason, detail, place } of flags) {
    const kind = `${stream} ${reason}`;
    const open = latest.get(kind);
    if (open && time - open.last <= reach) {
      open.last = time;
      open.count++;
      continue;
    }
    const group = {
      time,
      last: time,
      count: 1,
      stream,
      reason,
      detail: detail.slice(0, MAX_DETAIL_LENGTH),
      place,
    };
    latest.set(kind, group);
    groups.push(group);
  }
  return { groups, kinds: latest.size };
}

/** Groups a segment's flags, which are in time order. The more there are, the further a group reaches. */
export function groupFlags(flags: readonly Flag[]): FlagGroup[] {
  for (let reach = NEIGHBOURING; ; reach *= 2) {
    const { groups, kinds } = groupWithin(flags, reach);
    if (groups.length <= Math.max(MAX_GROUPS_PER_SEGMENT, kinds) || reach === Infinity) return groups;
  }
}
