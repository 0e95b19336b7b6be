// The log keeps enough of each record to give it again: to revise a run, to be the input of another, or to be looked at.
import {
  type Arc,
  bookedAt,
  type DataRecord,
  ORBIT_STREAMS,
  type OrbitRecord,
  PHASE_BREAK_FLAG,
  type Reason,
  type SetAside,
  type SourceItem,
  tagOf,
} from '../base/records.js';
import type { Flag, LoggedSegment } from './summaries.js';

/** The records of one orbit that a segment has used. */
export interface KeptOrbit {
  /** Whether each position of the segment's arc is one of them. As a rule that leaves no others. */
  readonly isInArc: boolean;
  /** The time, x, y and z of each other one. */
  readonly others: Float64Array;
}

/** These follow from how the records arrived, or from a program's own operator, so they cannot be judged again. */
const FINAL_REASONS: readonly Reason[] = ['malformed', 'duplicate', 'late', 'stray-time', 'custom'];

const epochsOf = (arc?: Arc): number[] =>
  arc ? [...arc.rate.keys()].filter((i) => !Number.isNaN(arc.rate[i])) : [];
const timeAt = ({ time, step }: Arc, epoch: number): number => time + epoch * step;

export function keptOrbit(records: readonly OrbitRecord[], craft: number, arc?: Arc): KeptOrbit {
  const positions = arc?.lead ? undefined : arc?.positions?.[craft];
  const others = records.filter(({ time, x }) => {
    const epoch = positions ? Math.round((time - arc!.time) / arc!.step) : -1;
    return !(positions?.[3 * epoch] === x && timeAt(arc!, epoch) === time);
  });
  const isInArc = positions !== undefined && records.length - others.length === epochsOf(arc).length;
  const kept = isInArc ? others : records;
  const numbers = new Float64Array(4 * kept.length);
  kept.forEach(({ time, x, y, z }, i) => numbers.set([time, x, y, z], 4 * i));
  return { isInArc, others: numbers };
}

function orbitRecords(craft: number, arc?: Arc, kept?: KeptOrbit): OrbitRecord[] {
  const kind = ORBIT_STREAMS[craft];
  // Earlier releases kept only the positions at the arc's epochs.
  const { isInArc = true, others = new Float64Array(0) } = kept ?? {};
  const positions = isInArc ? arc?.positions?.[craft] : undefined;
  const records = Array.from({ length: others.length / 4 }, (_, i): OrbitRecord => {
    const [time, x, y, z] = others.subarray(4 * i);
    return { kind, time, x, y, z };
  });
  for (const i of positions ? epochsOf(arc) : []) {
    const [x, y, z] = positions!.subarray(3 * i);
    records.push({ kind, time: timeAt(arc!, i) + (arc!.lead ?? 0), x, y, z });
  }
  return records;
}

function restored({ place: _place, ...flag }: Flag, stays: (flag: SetAside) => boolean): SourceItem {
  const { stream: kind, time, values, flags = 0 } = flag;
  if (!values || FINAL_REASONS.includes(flag.reason) || stays(flag)) return flag;
  const [a, b, c] = values;
  return kind === 'ranging'
    ? { kind, time, range: a, rate: b, acceleration: c, flags, ...tagOf(flag) }
    : { kind, time, x: a, y: b, z: c, ...tagOf(flag) };
}

export interface SegmentContent {
  readonly segment: LoggedSegment;
  readonly arc?: Arc;
  readonly orbits?: readonly KeptOrbit[];
}

/** In the order in which they were booked. What was set aside is a record again, unless it `stays` so. */
export function loggedRecords(
  { segment, arc, orbits }: SegmentContent,
  stays: (flag: SetAside) => boolean = () => false,
): SourceItem[] {
  const breaks = segment.trace?.steps.filter(({ isFlagged }) => isFlagged) ?? [];
  const ranging = epochsOf(arc).map((i): DataRecord => {
    const [{ range, rate, acceleration, tags, step }, time] = [arc!, timeAt(arc!, i)];
    const flags = breaks.some((one) => Math.abs(one.time - time) < step / 2) ? PHASE_BREAK_FLAG : 0;
    const values = { range: range[i], rate: rate[i], acceleration: acceleration[i] };
    return { kind: 'ranging', time, ...values, flags, ...tagOf({ tag: tags?.[i] }) };
  });
  return [
    ...ranging,
    ...ORBIT_STREAMS.flatMap((_, craft) => orbitRecords(craft, arc, orbits?.[craft])),
    ...segment.setAside.map((flag) => restored(flag, stays)),
  ].sort(
    (a, b) => bookedAt(a) - bookedAt(b) || Number(a.kind === 'set-aside') - Number(b.kind === 'set-aside'),
  );
}
