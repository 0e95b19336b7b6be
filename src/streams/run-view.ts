// What a run shows of itself to the dashboard and the progress bar, and the controls it offers them.
import type { Observable as Stream } from 'rxjs';
import type { Observable, Reason, SetAside, StreamName } from '../base/records.js';
import type { GravityField } from '../moon/field.js';

/** Fixed for the life of a run. Names and titles may hold text from the input. */
export interface RunInfo {
  /** `check` estimates nothing. */
  readonly mode: 'replay' | 'check';
  readonly title: string;
  /** True where the input says that it is simulated. */
  readonly simulated: boolean;
  /** False for a `check` without lunar orbits: there is no track to draw. */
  readonly hasTrack: boolean;
  /** The mission time that the input is expected to cover. */
  readonly span: { readonly start: number; readonly end: number };
  readonly observable: Observable;
  readonly degree: number;
  /** Where the Moon's orientation comes from, in words. */
  readonly frame: string;
  readonly prior?: GravityField;
  /** Rescaled to the prior's GM and radius. */
  readonly reference?: GravityField;
}

export interface RecordCount {
  /** Always `used` plus the sum of `setAside`. */
  readonly read: number;
  readonly used: number;
  readonly setAside: Partial<Record<Reason, number>>;
}

export interface RunStatus {
  readonly phase: 'streaming' | 'solving' | 'refining' | 'done' | 'failed';
  /** 1 is the streaming pass. */
  readonly pass: number;
  /** Of the pass under way, from 0 to 1. */
  readonly progress: number;
  /** How far the replay has read. Up to an arc ahead of the last segment. */
  readonly time: number;
  readonly paused: boolean;
  /** Mission seconds a second, as asked for. */
  readonly speed: number | 'max';
  /** Mission seconds a second, over the last few seconds. */
  readonly reachedSpeed: number;
  /** Where the spacecraft are at `time`. */
  readonly spacecraft?: readonly [GroundPoint, GroundPoint];
  readonly arcs: number;
  readonly records: Record<StreamName, RecordCount>;
  readonly error?: string;
}

/** Moon-fixed: degrees north, degrees east from −180 to 180, and m above the reference radius. */
export interface GroundPoint {
  readonly latitude: number;
  readonly longitude: number;
  readonly altitude: number;
}

export interface ArcSummary {
  /** Of the first and last epoch. */
  readonly start: number;
  readonly end: number;
  readonly step: number;
  /** The number of ranging records used. */
  readonly epochs: number;
  /** The estimated ranging noise, in the observable's SI unit. */
  readonly sigma: number;
  /** RMS of the ranging residuals against the field of the latest pass. */
  readonly residual?: number;
  /** Longitude and latitude of A, then of B, in degrees: four numbers for each of evenly spaced times from `start` to `end`. */
  readonly track?: Float32Array;
}

/** A stretch of mission time whose records are all accounted for. Segments adjoin, and hold at most one arc. */
export interface SegmentSummary {
  readonly from: number;
  /** Exclusive. */
  readonly until: number;
  readonly arc?: ArcSummary;
  readonly used: Record<StreamName, number>;
  readonly setAside: readonly (SetAside & { readonly place?: GroundPoint })[];
}

export interface Estimate {
  readonly value: number;
  readonly sigma: number;
}

export interface Solution {
  /** The end of the last arc in it. */
  readonly time: number;
  readonly pass: number;
  readonly arcs: number;
  /** To the estimated degree, with formal errors. */
  readonly field: GravityField;
  readonly sigma0: number;
  /** Whether Kaula's rule holds it. */
  readonly constrained: boolean;
  /** What `--estimate` named. */
  readonly parameters: Readonly<Record<string, Estimate>>;
}

export interface RunView {
  readonly info: RunInfo;
  /** Gives the current status on subscription. May fire hundreds of times a second. */
  readonly status$: Stream<RunStatus>;
  /** Gives the latest solution, if there is one, on subscription. */
  readonly solution$: Stream<Solution>;
  /** Fires once a segment is stored, and again with the same `from` when a later pass revises its arc. */
  readonly segment$: Stream<SegmentSummary>;
  /** The stored segments, in time order. */
  segments(): AsyncIterable<SegmentSummary>;
  pause(): void;
  play(): void;
  setSpeed(speed: number | 'max'): void;
}
