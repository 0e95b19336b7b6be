// What the server and the page say to each other. The server sends packed updates (base/packing.ts), one
// at a time; the page sends JSON text, and answers each update with `next`.
import type { SetAside } from '../base/records.js';
import type { GroundPoint, RunInfo, RunStatus, SegmentSummary, Solution } from '../streams/run-view.js';

export const SOCKET_PATH = '/ws';
export const TOKEN_PARAMETER = 'token';

export type Mark = SetAside & { readonly place: GroundPoint };

/** A segment with a bounded sample of its flagged records. The full counts are in the status. */
export interface Segment extends Omit<SegmentSummary, 'setAside'> {
  readonly marks: readonly Mark[];
}

/** What changed since the last update. */
export interface Update {
  /** In the first update of a connection only. Its fields are cut to the estimated degree. */
  readonly info?: RunInfo;
  readonly status?: RunStatus;
  readonly solution?: Solution;
  /** Each replaces any earlier one with the same `from`. */
  readonly segments?: readonly Segment[];
}

export type Command =
  | { readonly kind: 'play' }
  | { readonly kind: 'pause' }
  | { readonly kind: 'speed'; readonly speed: number | 'max' };

export type PageMessage = Command | { readonly kind: 'next' };
