// What flows through the pipeline. Times are seconds past 2000-01-01 12:00:00 in the time scale of the central
// body: TDB for the Moon, GPS for the Earth. Everything else is SI; positions are body-centred and inertial (ICRF).

export const ORBIT_STREAMS = ['orbit-a', 'orbit-b'] as const;
export const STREAMS = ['ranging', ...ORBIT_STREAMS] as const;
export type StreamName = (typeof STREAMS)[number];

export const RANGING_KINDS = ['range', 'rate', 'acceleration'] as const;
export type RangingKind = (typeof RANGING_KINDS)[number];
export const UNITS: Readonly<Record<RangingKind, string>> = { range: 'm', rate: 'm/s', acceleration: 'm/s²' };

export const TIME_SCALES = ['tdb', 'tt', 'utc', 'gps', 'tai'] as const;
export type TimeScale = (typeof TIME_SCALES)[number];

export const PHASE_BREAK_FLAG = 0b01;
export const CALIBRATION_FLAG = 0b10;
/** No quality bit of the input: an operator has a new arc begin at this record. */
export const CUT_FLAG = 0x100;
/** Each begins a new arc, and passes to the next record where its own is set aside. */
export const BREAK_FLAGS = PHASE_BREAK_FLAG | CUT_FLAG;

interface Tagged {
  /** The input's own time, where that is in another scale than `time`. */
  readonly tag?: number;
}

/** With the time-of-flight and antenna corrections added. The range carries an unknown bias. */
export interface RangingRecord extends Tagged {
  readonly kind: 'ranging';
  readonly time: number;
  readonly range: number;
  readonly rate: number;
  readonly acceleration: number;
  /** The eight quality bits. */
  readonly flags: number;
}

export interface OrbitRecord extends Tagged {
  readonly kind: 'orbit-a' | 'orbit-b';
  readonly time: number;
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export type DataRecord = RangingRecord | OrbitRecord;

/** Why a record is set aside, with the rule in words. */
export const REASONS = {
  malformed: 'the row could not be read',
  duplicate: 'an earlier record has the same time',
  late: 'it came after its time had been closed',
  'stray-time': 'its time lies far ahead of the records before and after it',
  'quality-flag': "the record's own quality flags reject it",
  'range-step': 'the range steps away from its neighbours',
  'rate-step': 'the range rate steps away from its neighbours',
  'acceleration-step': 'the range acceleration steps away from its neighbours',
  'position-step': 'the position lies off the curve through its neighbours',
  'no-orbit': 'an orbit is missing at this time',
  'off-grid': 'its time is off the sampling of its arc',
  manoeuvre: 'a thruster fired',
  'short-arc': 'too few records lie between two breaks to make an arc',
  spike: 'it stands out from what any gravity field could explain',
  excluded: 'a user has excluded its time',
  'unfit-arc': 'no orbit fits the positions of its arc',
  custom: "a program's own operator rejects it",
} as const;
export type Reason = keyof typeof REASONS;

/** Takes the place of one record that is not used. */
export interface SetAside extends Tagged {
  readonly kind: 'set-aside';
  /** The record's time; for a row without a readable one, that of the row before it. */
  readonly time: number;
  readonly stream: StreamName;
  readonly reason: Reason;
  /** The value and limit that fired, or the file and line. May hold text from the input. */
  readonly detail: string;
  /** Its range, rate and acceleration, or its x, y and z. */
  readonly values?: Vector;
  /** A ranging record's quality bits, if any is set. */
  readonly flags?: number;
  /** The event time under which it is booked, where that is not `time`. */
  readonly noticedAt?: number;
}

/** What a source yields. */
export type SourceItem = DataRecord | SetAside;

/** A promise that nothing earlier than `time` follows. */
export interface Watermark {
  readonly kind: 'watermark';
  readonly time: number;
}

export type Vector = readonly [number, number, number];

/** A ranging record with both spacecraft's positions at its time. A run without orbits has none. */
export interface Epoch {
  readonly kind: 'epoch';
  readonly time: number;
  readonly ranging: RangingRecord;
  readonly positions?: readonly [Vector, Vector];
  /** Seconds by which the positions are later than the tag, where that is not 0. */
  readonly lead?: number;
}

/** Evenly spaced epochs. An epoch without a usable record holds NaN; the first and last never do. */
export interface Arc {
  readonly kind: 'arc';
  /** Of the first epoch. */
  readonly time: number;
  readonly step: number;
  readonly range: Float64Array;
  readonly rate: Float64Array;
  readonly acceleration: Float64Array;
  /** The ranging's own tags by epoch, where they are in another scale than `time`. */
  readonly tags?: Float64Array;
  /** x, y, z by epoch, of spacecraft A and B. */
  readonly positions?: readonly [Float64Array, Float64Array];
  /** As of an epoch. */
  readonly lead?: number;
}

/** From this ranging record on, the rate (m/s) or the range's bias (m) is greater by `size`. */
export interface Step {
  readonly kind: 'jump' | 'phase-break';
  readonly time: number;
  /** Unset where too few records lie around it. */
  readonly size?: number;
  /** Whether the record came with the phase-break flag. */
  readonly isFlagged?: true;
}

/** A thruster has changed the range rate from `time` to `end`. It comes before the records of that time. */
export interface Push {
  readonly kind: 'push';
  readonly time: number;
  readonly end: number;
}

/** Of the observable, in its SI unit, over the records from `time` to `end`. */
export interface NoiseLevel {
  readonly kind: 'noise';
  readonly time: number;
  readonly end: number;
  /** The instrument's. Unset where gravity hides it at every frequency. */
  readonly sigma?: number;
  readonly smallestSpike: number;
}

/** What the test for faults finds, beside the records that it sets aside. */
export type Finding = Step | Push | NoiseLevel;

/** Every operator maps items to items, and passes on the kinds it has no business with. */
export type Item = SourceItem | Watermark | Epoch | Arc | Finding;

export function setAside(record: DataRecord, reason: Reason, detail: string = ''): SetAside {
  const values: Vector =
    record.kind === 'ranging'
      ? [record.range, record.rate, record.acceleration]
      : [record.x, record.y, record.z];
  return {
    kind: 'set-aside',
    time: record.time,
    stream: record.kind,
    reason,
    detail,
    values,
    ...(record.kind === 'ranging' && record.flags % CUT_FLAG > 0 && { flags: record.flags % CUT_FLAG }),
    ...tagOf(record),
  };
}

/** To be spread into what takes an item's place. */
export const tagOf = ({ tag }: Tagged): Tagged => (tag === undefined ? {} : { tag });

/** The event time under which an item counts. */
export const bookedAt = (item: SourceItem): number =>
  item.kind === 'set-aside' ? (item.noticedAt ?? item.time) : item.time;

export const streamOf = (item: SourceItem): StreamName =>
  item.kind === 'set-aside' ? item.stream : item.kind;

export function isRecord(item: Item): item is DataRecord {
  return item.kind === 'ranging' || item.kind === 'orbit-a' || item.kind === 'orbit-b';
}

/** Seconds. The estimator bridges a time bias up to this by extrapolating an arc's own positions. */
export const BRIDGED_BIAS = 1;

/** A larger bias needs positions from beyond the arc's ends, so the orbits are taken at the true times at once. */
export const leadFor = (timeBias: number): number => (Math.abs(timeBias) > BRIDGED_BIAS ? timeBias : 0);

export function arcEnd(arc: Arc): number {
  return arc.time + (arc.range.length - 1) * arc.step;
}

export function perStream<T>(make: (stream: StreamName) => T): Record<StreamName, T> {
  return { ranging: make('ranging'), 'orbit-a': make('orbit-a'), 'orbit-b': make('orbit-b') };
}
