// What the store says about a run, in the shapes that result files and the dashboard use.
import type { Stretch } from '../base/intervals.js';
import type { NoiseLevel, RangingKind, Reason, SetAside, Step, StreamName } from '../base/records.js';
import type { BodyName } from '../physics/bodies/facts.js';
import type { GravityField } from '../physics/field.js';

export interface RecordCount {
  /** Always `used` plus the sum of `setAside`. */
  readonly read: number;
  readonly used: number;
  readonly setAside: Partial<Record<Reason, number>>;
}

/** Body-fixed: geocentric degrees north, degrees east from −180 to 180, and m above the reference radius. */
export interface GroundPoint {
  readonly latitude: number;
  readonly longitude: number;
  readonly altitude: number;
}

/** A record set aside, with the place of spacecraft A at the time where that is known. */
export type Flag = SetAside & { readonly place?: GroundPoint };

/** The RMS of an arc's ranging residuals in the live solution: before that held the arc, and after. */
export interface LiveFit {
  readonly before?: number;
  readonly after?: number;
}

export interface ArcSummary {
  /** Of the first and last epoch. */
  readonly start: number;
  readonly end: number;
  readonly step: number;
  /** The number of ranging records used. */
  readonly epochs: number;
  /** The instrument's, in the observable's SI unit, by the waves that gravity leaves free. Unset where it leaves none. */
  readonly noise?: number;
  /** Anywhere in the arc, a spike of this size would have been found. */
  readonly smallestSpike?: number;
  /** The scatter that the fit leaves, which holds what the field lacks too. A check has the noise, or else an upper bound of it. */
  readonly sigma: number;
  /** The sigma that weighted its ranging in the latest pass. */
  readonly weightSigma?: number;
  /** m. From `check`: RMS of the range less the distance between the orbits, once the bias is taken off. */
  readonly orbitAgreement?: number;
  /** RMS of the ranging residuals against the field of the latest pass. */
  readonly residual?: number;
  /** Set where `--hold-out` keeps it out of the solution, so that its residuals are those of a prediction. */
  readonly heldOut?: true;
  /** Unlike the rest, it depends on how far the live solution had got. */
  readonly live?: LiveFit;
  /** Longitude and geocentric latitude of A, then of B, in degrees: four numbers for each of evenly spaced times from `start` to `end`. */
  readonly track?: Float32Array;
}

export type ArcQuality = Pick<
  ArcSummary,
  'sigma' | 'weightSigma' | 'residual' | 'orbitAgreement' | 'heldOut'
>;

/** An arc's quality before a later pass revised it. */
export interface Superseded extends ArcQuality {
  /** The mission time at which the later pass was made. */
  readonly until: number;
  /** Where the store keeps the residuals that go with it. */
  readonly slot: number;
}

/** A stretch of mission time whose records are all accounted for. Segments adjoin, and hold at most one arc. */
export interface SegmentSummary {
  /** Counts the segments from 0. */
  readonly index: number;
  readonly from: number;
  /** Exclusive. */
  readonly until: number;
  readonly arc?: ArcSummary;
  readonly used: Record<StreamName, number>;
  readonly setAside: readonly Flag[];
  /** Oldest first. */
  readonly superseded?: readonly Superseded[];
}

/** What a run's events derive from. */
export interface Trace {
  readonly coverage: Record<StreamName, readonly Stretch[]>;
  readonly steps: readonly Step[];
  readonly levels: readonly NoiseLevel[];
}

/** A segment as it was closed. It never changes. */
export interface LoggedSegment extends Omit<SegmentSummary, 'arc' | 'superseded'> {
  readonly arc?: Pick<ArcSummary, 'start' | 'end' | 'step' | 'track' | 'noise' | 'smallestSpike'>;
  /** Unset in what an earlier version stored. */
  readonly trace?: Trace;
}

/** What the latest pass found in an arc. It derives from the log. */
export interface ArcFindings {
  /** Unset if the arc is unfit for use. */
  readonly quality?: ArcQuality;
  /** Ranging records of the arc that are not used after all. */
  readonly setAside: readonly Flag[];
  /** Oldest first. Unset in what an earlier version stored. */
  readonly superseded?: readonly Superseded[];
  /** Where the store keeps its residuals. By default 0. */
  readonly slot?: number;
  readonly live?: LiveFit;
}

export function summaryOf(
  { arc, trace: _trace, ...segment }: LoggedSegment,
  findings?: ArcFindings,
): SegmentSummary {
  if (!arc || !findings) return segment;
  const epochs = segment.used.ranging - findings.setAside.length;
  return {
    ...segment,
    arc: findings.quality && {
      ...arc,
      ...findings.quality,
      epochs,
      ...(findings.live && { live: findings.live }),
    },
    used: { ...segment.used, ranging: epochs },
    setAside: [...segment.setAside, ...findings.setAside].sort((a, b) => a.time - b.time),
    ...(findings.superseded?.length && { superseded: findings.superseded }),
  };
}

/** Fixed for the life of a run. Names and titles may hold text from the input. */
export interface RunInfo {
  /** `check` estimates nothing, and `model` is a gravity model on view, with no records. */
  readonly mode: 'replay' | 'check' | 'model';
  /** Unset in a run that an earlier version stored, which is lunar, and for a model of some other body. */
  readonly body?: BodyName;
  /** The names of A and B, where the input tells. By default the body's. */
  readonly spacecraft?: readonly [string, string];
  readonly title: string;
  /** True where the input says that it is simulated. */
  readonly simulated: boolean;
  /** False for a `check` without orbits: there is no track to draw. */
  readonly hasTrack: boolean;
  /** The mission time that the input is expected to cover. */
  readonly span: { readonly start: number; readonly end: number };
  readonly observable: RangingKind;
  readonly degree: number;
  /** Where the body's orientation comes from, in words. */
  readonly frame: string;
  readonly prior?: GravityField;
  /** Rescaled to the prior's GM and radius. */
  readonly reference?: GravityField;
  /** The last solution before the exclusions were changed, if they ever were. */
  readonly unrevised?: GravityField;
  /** Set for a check that fits its arcs in a field. */
  readonly hasResiduals?: true;
  /** Set until a live run's first record tells when it begins. */
  readonly isWaiting?: true;
}
