import { filter, identity, map, type MonoTypeOperatorFunction } from 'rxjs';
import { denseSolveMs } from '../estimator/driver/forecast.js';
import type { EstimationState } from '../estimator/driver/state.js';
import type { Estimator } from '../estimator/estimator.js';
import { notify } from '../operators/notify.js';
import { paced } from '../streams/paced.js';
import type { RunEvent } from './events.js';

/** The fraction of the time that live solves may take: with someone watching, and just for the run's timeline. */
export const LIVE_BUDGET = { watched: 0.2, unwatched: 0.04 } as const;

export interface LiveSettings {
  /** See LIVE_BUDGET. With 0 there is no live solution. */
  readonly liveBudget: number;
  /** The time of the last stored solution. Catching up with the log adds no earlier ones to the timeline. */
  readonly solvedUntil?: number;
}

/** Adds a solution of the arcs so far whenever there are new ones, and its time budget allows. */
export function solveLive(
  estimator: Pick<Estimator, 'liveSolution' | 'extent'>,
  state: EstimationState,
  { liveBudget, solvedUntil = -Infinity }: LiveSettings,
): MonoTypeOperatorFunction<RunEvent> {
  if (liveBudget === 0) return identity;
  // Nobody waits for the first picture of a run that is not watched.
  const firstCostMs = liveBudget < LIVE_BUDGET.watched ? denseSolveMs(estimator.extent.unknowns) : 0;
  return notify<RunEvent>((events$) =>
    events$.pipe(
      filter((event) => event.kind === 'assessment' && event.arc.time > solvedUntil),
      paced(liveBudget, firstCostMs, () => estimator.liveSolution(state)),
      map((solution) => ({ kind: 'solution', solution, origin: 'live' })),
    ),
  );
}
