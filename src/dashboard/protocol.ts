// What the server and the page say to each other. Over the socket the server sends packed updates
// (base/packing.ts), one at a time; the page sends JSON text, and answers each update with `next`. The past
// is looked up over HTTP. On the Earth, latitudes are geodetic and altitudes count from the ellipsoid.
import type { Exclusion } from '../base/intervals.js';
import { RANGING_KINDS, type RangingKind, type Reason, type StreamName } from '../base/records.js';
import type { Alarm } from '../monitor/alarms.js';
import type { StreamEvent } from '../monitor/stream-events.js';
import type { GridShape } from '../physics/grid.js';
import type { Relief } from '../physics/relief/relief.js';
import type { Flag } from '../store/summaries.js';
import type {
  ExclusionState,
  GroundPoint,
  RunInfo,
  RunStatus,
  SegmentSummary,
  Solution,
} from '../run/run-view.js';

export type { Alarm, Flag, StreamEvent };

export const SOCKET_PATH = '/ws';
export const API_PATH = '/api/';
export const METRICS_PATH = '/metrics';
export const HEALTH_PATH = '/healthz';
export const TOKEN_PARAMETER = 'token';

/** Flagged records of one stream and reason that lie close together. Time, detail and place are the first one's. */
export interface FlagGroup {
  readonly time: number;
  /** The last one's time. */
  readonly last: number;
  readonly count: number;
  readonly stream: StreamName;
  readonly reason: Reason;
  readonly detail: string;
  readonly place?: GroundPoint;
}

/** Each flagged record of the segment is in exactly one of a bounded number of groups. */
export interface Segment extends Omit<SegmentSummary, 'setAside'> {
  readonly flags: readonly FlagGroup[];
}

export interface PageRelief extends Relief {
  /** On the slopes, as lighting.ts gives it. */
  readonly light: GridShape & { readonly values: Uint8Array };
}

/** What the user gave the dashboard beside the run. It comes with `info`. */
export interface Extras {
  readonly hasBasemap?: boolean;
  readonly relief?: PageRelief;
}

/** What changed since the last update. */
export interface Update extends Extras {
  /** In the first update of a connection, and of a run that has begun again: all before it is void. Its fields are cut to the estimated degree, and large ones have no errors. */
  readonly info?: RunInfo;
  readonly status?: RunStatus;
  readonly solution?: Solution;
  /** Each replaces any earlier one with the same `from`. */
  readonly segments?: readonly Segment[];
  /** All of them, in the order in which they were raised. */
  readonly alarms?: readonly Alarm[];
  /** Each replaces any earlier one with the same `id`. */
  readonly events?: readonly StreamEvent[];
  readonly exclusions?: ExclusionState;
}

export type Command =
  | { readonly kind: 'play' | 'pause' | 'step' }
  | { readonly kind: 'speed'; readonly speed: number | 'max' }
  | { readonly kind: 'acknowledge'; readonly id: string }
  | ({ readonly kind: 'exclude' | 'include' } & Exclusion);

export type PageMessage = Command | { readonly kind: 'next' };

/** One solution in a few figures. */
export interface TrendPoint extends Omit<Solution, 'field' | 'errorDraws'> {
  readonly index: number;
  /** The solution's own, which may be below the run's. */
  readonly degree: number;
  /** The degree at which the formal error reaches the signal; 1 if it exceeds it from the start. */
  readonly resolvedDegree: number;
  /** m, RMS over the sphere, from the formal errors. */
  readonly selenoidError: number;
  /** m, RMS over the sphere, against the reference. */
  readonly selenoidDifference?: number;
}

export const CHANNELS = [...RANGING_KINDS, 'residual', 'altitude', 'separation'] as const;
export type Channel = (typeof CHANNELS)[number];

/** By bin, in SI; NaN where the bin has no value. */
export interface Extremes {
  readonly min: Float64Array;
  readonly max: Float64Array;
}

/** The records of a time window, thinned to the least and greatest value of each bin. */
export interface Series {
  readonly from: number;
  readonly until: number;
  /** Of the first record in each bin; NaN for an empty one. */
  readonly time: Float64Array;
  /** Seconds. Bins further apart than this have a gap between them. */
  readonly longestStep: number;
  readonly used: Record<Channel, Extremes>;
  /** The values of flagged ranging records. */
  readonly flagged: Record<RangingKind, Extremes>;
}

/** One segment in full, without the orbits. */
export interface SegmentRecords {
  readonly flags: readonly Flag[];
  /** NaN at missing epochs. */
  readonly arc?: Record<RangingKind, Float64Array> & {
    readonly time: number;
    readonly step: number;
    readonly residuals?: Float32Array;
  };
}

export interface ListedRecord {
  readonly time: number;
  /** Range, rate and acceleration, or x, y and z. An unreadable row has none. */
  readonly values?: readonly number[];
  readonly isFlagged: boolean;
}

/** Cells of 1.4°: a fortnight's tracks leave none out. */
export const RESIDUAL_MAP = { width: 256, height: 128 } as const;

/** RMS by cell, in the observable's SI unit; 0 where there is no record. */
export type ResidualMap = GridShape & { readonly values: Float32Array };

/** What the page can look up under API_PATH. The answers are packed; null stands for what is not there. */
export interface Lookups {
  solution: { query: { index: number }; answer: Solution | null };
  /** A limited number of points, from the solution with this index on. */
  trend: { query: { index: number }; answer: TrendPoint[] };
  /** Residuals are those that held at the mission time `at`, and without it the latest. */
  records: { query: { index: number; at?: number }; answer: SegmentRecords | null };
  /** `first` and `last` are the indices of the segments that the window touches. */
  series: {
    query: { first: number; last: number; from: number; until: number; at?: number };
    answer: Series;
  };
  /** `first` and `last` are the indices of the segments in which `start` and `end` lie. */
  around: {
    query: { stream: StreamName; start: number; end: number; first: number; last: number };
    answer: ListedRecord[];
  };
  'residual-map': { query: Record<never, never>; answer: ResidualMap };
}
