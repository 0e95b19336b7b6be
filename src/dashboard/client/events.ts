// Flags and arcs as things that can be listed and gone to.
import type { FlagGroup, Segment } from '../protocol.js';
import { placeOnArc } from './map/track.js';
import type { View } from './view.js';

/** Seconds of records shown around a flag, and around an arc. */
const FLAG_WINDOW = 600;
const ARC_WINDOW = 3600;

export interface RunEvent {
  readonly id: string;
  readonly time: number;
  readonly segment: Segment;
  /** Unset for the segment's arc. */
  readonly group?: FlagGroup;
}

/** In time order. */
export function eventsOf(segment: Segment): RunEvent[] {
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

export function findEvent(segments: readonly Segment[], id?: string): RunEvent | undefined {
  const index = parseInt(id ?? '', 10);
  const segment = segments.find((one) => one.index === index);
  return segment && eventsOf(segment).find((event) => event.id === id);
}

/** Turns the map to the event's place, and the charts to its time. An arc is shown from `moment`, or its middle. */
export function viewOfEvent({ id, segment: { arc }, group }: RunEvent, moment?: number): Partial<View> {
  const time = group?.time ?? moment ?? (arc!.start + arc!.end) / 2;
  const [longitude, latitude] = group?.place
    ? [group.place.longitude, group.place.latitude]
    : ((arc && placeOnArc(arc, time, 0)) ?? []);
  const place =
    longitude === undefined
      ? {}
      : { longitude: Number(longitude.toFixed(2)), latitude: Number(latitude!.toFixed(2)) };
  return { tab: 'quality', time, pick: id, window: group ? FLAG_WINDOW : ARC_WINDOW, ...place };
}

/** Goes to the flag at this time if there is one, and else to the arc. */
export function viewOfTime(segments: readonly Segment[], time: number, reach: number = 0): Partial<View> {
  const segment = segments.findLast(({ from }) => from <= time);
  const events = segment ? eventsOf(segment) : [];
  const event =
    events.find(({ group }) => group && group.time - reach <= time && time <= group.last + reach) ??
    events.find(({ group }) => !group);
  return event ? viewOfEvent(event, time) : { tab: 'quality', time, pick: undefined };
}
