import type { SourceItem } from '../base/records.js';

/** Where a run's records come from. */
export interface Source {
  /** The mission time that it is expected to cover. */
  readonly span: { readonly start: number; readonly end: number };
  readonly hasOrbits: boolean;
  /** Whether its orbits are Moon-centred and inertial. */
  readonly isLunar: boolean;
  readonly simulated: boolean;
  /** All streams merged by time. It may leave out what lies wholly before `from`. */
  read(from: number): AsyncIterable<readonly SourceItem[]>;
}
