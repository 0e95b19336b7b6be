import type { Stretch } from '../base/intervals.js';
import type { StreamName } from '../base/records.js';
import type { LoggedSegment } from './summaries.js';

/** By stream, where records were read. Unset for one of which that is not known. */
export type Coverage = Partial<Record<StreamName, readonly Stretch[]>>;

/** Earlier releases only counted the records. Their arcs and flags show the ranging, but for the holes that an arc bridges. */
export function coverageOf({ trace, arc, setAside }: LoggedSegment): Coverage {
  if (trace) return trace.coverage;
  const flagged = setAside
    .filter(({ stream, noticedAt }) => stream === 'ranging' && noticedAt === undefined)
    .map(({ time }): Stretch => ({ start: time, end: time }));
  const outside = flagged.filter(({ start }) => !arc || start < arc.start || start > arc.end);
  return {
    ranging: [...outside, ...(arc ? [{ start: arc.start, end: arc.end, step: arc.step }] : [])].sort(
      (a, b) => a.start - b.start,
    ),
  };
}
