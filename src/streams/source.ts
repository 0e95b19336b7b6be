import type { Observable } from 'rxjs';
import type { SourceItem, StreamName } from '../base/records.js';
import type { Watch } from '../base/watch.js';
import { faultReach } from '../operators/find-faults.js';
import { LONGEST_STEP } from '../operators/sampling.js';

/** Seconds read again before the end of the log, on resuming. No operator remembers further back. */
export const WARM_UP = 3 * 3600;

/** Seconds before it in which a record can change flags and arcs, by the sampling. */
export const reachWith =
  (allowance: number) =>
  (step: number): number =>
    allowance + 2 * LONGEST_STEP + faultReach(step);

/** Of a source that waits for more. */
export interface LiveControl {
  /** The streams that have fallen silent, whenever that changes. Errors if the source fails. */
  readonly silent$: Observable<readonly StreamName[]>;
  /** Fires when a stream ends. What the others yield after that might have gone otherwise with more input. */
  readonly ending$: Observable<void>;
  /** The log is stored up to this time, and will not be taken back. */
  release(until: number): void;
  /** Ends the reading where it is. What has been received and not read stays for the next time. */
  stopReading(): void;
}

/** Where a run's records come from. */
export interface Source {
  /** The mission time that it is expected to cover. */
  readonly span: { readonly start: number; readonly end: number };
  /** About how many ranging records it has, where it can tell. */
  readonly epochs?: number;
  readonly hasOrbits: boolean;
  /** The names of A and B, where the input names its mission. */
  readonly spacecraft?: readonly [string, string];
  readonly simulated: boolean;
  readonly live?: LiveControl;
  /** All streams merged by time. It may leave out what lies wholly before `from`. */
  read(from: number): AsyncIterable<readonly SourceItem[]>;
}

/** A source with what must be closed after it. */
export interface OpenInput {
  /** A live one is there with its first record, which tells where the run begins. */
  readonly source: Source | Promise<Source>;
  /** What is amiss with a live input, from before its first record on. Errors if the input fails. */
  readonly watch$?: Observable<Watch>;
  /** The files that its records have come from so far. */
  files?(): readonly string[];
  close?(): Promise<unknown>;
}

/** Seconds, where the sampling is not known before the records come. */
export const USUAL_STEP = 5;

export const epochsIn = ({ epochs, span }: Source): number => epochs ?? (span.end - span.start) / USUAL_STEP;
