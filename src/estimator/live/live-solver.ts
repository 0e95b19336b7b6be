// What the run asks of the solver that works while records still come.
import type { Residuals } from '../arc/outcome.js';
import type { Solution } from '../solution.js';
import type { ArcArchive } from '../system/normal-system.js';

/** An arc's residuals in the live solution. Those from `before` it is used test the field with no truth. */
export interface LiveResiduals extends Residuals {
  readonly start: number;
  readonly moment: 'before' | 'after';
}

export interface LiveStep {
  /** None if no arc was fit for use. */
  readonly solution?: Solution;
  readonly residuals: readonly LiveResiduals[];
  /** The time that it took from the intake, at most. */
  readonly costMs: number;
  /** Whether another step would gain something without new arcs. */
  readonly hasMore: boolean;
}

export interface LiveSolver {
  /** Takes in the arcs that have streamed in since the last. Without an archive a dense one gives no residuals. */
  step(archive?: ArcArchive): Promise<LiveStep>;
}
