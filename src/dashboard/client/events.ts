// Events, flags and arcs as things that can be listed and gone to.
import type { Interval } from '../../base/intervals.js';
import type { StreamName } from '../../base/records.js';
import type { FlagGroup, Segment, StreamEvent } from '../protocol.js';
import { placeOnArc } from '../track.js';
import type { PageState } from './state.js';
import type { View } from './view.js';

/** Seconds of records shown around a flag, and around an arc. An event gets so many times its length. */
const WINDOW = { flag: 600, arc: 3600, event: 3 } as const;

/** With neither a group nor an event it is the segment's arc. */
export interface Entry {
  readonly id: string;
  readonly time: number;
  /** In which it begins. */
  readonly segment: Segment;
  readonly group?: FlagGroup;
  readonly event?: StreamEvent;
}

type Logged = Pick<PageState, 'segments' | 'events'>;

export const segmentAt = (segments: readonly Segment[], time: number): Segment | undefined =>
  segments.findLast(({ from }) => from <= time) ?? segments[0];

/** A segment's arc and flags, in time order. */
export function entriesOf(segment: Segment): Entry[] {
  const { index, arc, flags } = segment;
  const groups = flags.map((group) => ({
    id: `${index}_${group.stream}_${group.reason}_${group.time}`,
    time: group.time,
    segment,
    group,
  }));
  return [...(arc ? [{ id: String(index), time: arc.start, segment }] : []), ...groups].sort(
    (a, b) => a.time - b.time,
  );
}

export function entryOfEvent(segments: readonly Segment[], event: StreamEvent): Entry | undefined {
  const segment = segmentAt(segments, event.start);
  return segment && { id: event.id, time: event.start, segment, event };
}

export function findEntry({ segments, events }: Logged, id?: string): Entry | undefined {
  const event = events.find((one) => one.id === id);
  if (event) return entryOfEvent(segments, event);
  const index = parseInt(id ?? '', 10);
  const segment = segments.find((one) => one.index === index);
  return segment && entriesOf(segment).find((entry) => entry.id === id);
}

export function extentOf({
  event,
  group,
  segment: { arc },
}: Entry): Interval & { readonly stream: StreamName } {
  if (group) return { start: group.time, end: group.last, stream: group.stream };
  return event ?? { start: arc!.start, end: arc!.end, stream: 'ranging' };
}

/** Turns the map to the entry's place, and the charts to its time. An arc is shown from `moment`, or its middle. */
export function viewOfEntry(entry: Entry, moment?: number): Partial<View> {
  const [{ id, segment, group, event }, { start, end }] = [entry, extentOf(entry)];
  const time = group?.time ?? moment ?? (start + end) / 2;
  const [longitude, latitude] = group?.place
    ? [group.place.longitude, group.place.latitude]
    : ((segment.arc && (placeOnArc(segment.arc, time, 0) ?? placeOnArc(segment.arc, start, 0))) ?? []);
  const place =
    longitude === undefined
      ? {}
      : { longitude: Number(longitude.toFixed(2)), latitude: Number(latitude!.toFixed(2)) };
  const window =
    group || event ? Math.max(WINDOW.flag, event ? Math.round(WINDOW.event * (end - start)) : 0) : WINDOW.arc;
  return { tab: 'quality', time, pick: id, window, ...place };
}

/** Goes to the flag at this time if there is one, and else to the arc. */
export function viewOfTime(segments: readonly Segment[], time: number, reach: number = 0): Partial<View> {
  const segment = segments.findLast(({ from }) => from <= time);
  const entries = segment ? entriesOf(segment) : [];
  const entry =
    entries.find(({ group }) => group && group.time - reach <= time && time <= group.last + reach) ??
    entries.find(({ group }) => !group);
  return entry ? viewOfEntry(entry, time) : { tab: 'quality', time, pick: undefined };
}
