import type { LiveResiduals } from '../live/live-solver.js';
import type { Solution } from '../solution.js';
import type { Revision } from '../system/normal-system.js';
import type { LadderProgress } from './progress.js';
import type { EstimationState } from './state.js';

/** What the driver yields on its way to the final solution. */
export type Refinement =
  | Revision
  | ({ readonly kind: 'live-residuals' } & LiveResiduals)
  /** The fraction of its remaining arcs that the live solution has taken in, after the last record. */
  | { readonly kind: 'intake'; readonly progress: number }
  /** A live solution is that of an iteration within a pass. */
  | { readonly kind: 'solution'; readonly solution: Solution; readonly origin: 'live' | 'pass' }
  /** With a snapshot of the systems as they are now, the run can go on from it. */
  | { readonly kind: 'state'; readonly state: EstimationState; readonly ladder?: LadderProgress };
