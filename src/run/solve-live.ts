import { performance } from 'node:perf_hooks';
import { filter, identity, mergeMap, type MonoTypeOperatorFunction } from 'rxjs';
import { denseSolveMs } from '../estimator/driver/forecast.js';
import type { EstimationState } from '../estimator/driver/state.js';
import type { Estimator } from '../estimator/estimator.js';
import type { ArcArchive } from '../estimator/system/normal-system.js';
import { notify } from '../operators/notify.js';
import { paced } from '../streams/paced.js';
import type { RunEvent } from './events.js';
import type { ArcLog } from './log-segments.js';

/**
 * The fraction of the time that live solves may take while arcs wait: with someone watching, and just for the run's
 * timeline. An iterative one queues for the threads beside the arcs, and the final solution goes on from its work.
 */
export const LIVE_BUDGET = {
  dense: { watched: 0.2, unwatched: 0.04 },
  iterative: { watched: 1, unwatched: 0.1 },
} as const;

export interface LiveSettings {
  /** See LIVE_BUDGET. With 0 there is no live solution. */
  readonly liveBudget: number;
  /** By default the run's. */
  readonly liveDegree?: number;
  /** The time of the last stored solution. Catching up with the log adds no earlier ones to the timeline. */
  readonly solvedUntil?: number;
}

/** Gives a function that tells whether this thread has mostly waited since it was last asked. */
function watchIdleness(): () => boolean {
  let before = performance.eventLoopUtilization();
  return () => {
    const now = performance.eventLoopUtilization();
    const { utilization } = performance.eventLoopUtilization(now, before);
    before = now;
    return utilization < 0.5;
  };
}

/**
 * Adds solutions of the arcs so far, and the arcs' residuals in them, whenever there are new arcs and its time budget
 * allows. An iterative solver also takes all the time that the intake leaves.
 */
export function solveLive(
  estimator: Pick<Estimator, 'liveStep' | 'liveForm' | 'extent' | 'arcsUnderWay'>,
  state: EstimationState,
  log: Pick<ArcLog, 'arcs'>,
  { liveBudget: share, liveDegree, solvedUntil = -Infinity }: LiveSettings,
): MonoTypeOperatorFunction<RunEvent> {
  if (share === 0) return identity;
  const isDense = estimator.liveForm === 'dense';
  // Nobody waits for the first picture of a dense run that is not watched, or looks at its residuals.
  const isSpared = isDense && share < LIVE_BUDGET.dense.watched;
  const archive: ArcArchive = (starts) => log.arcs((start) => starts.has(start), { isAssessed: false });
  const isReadingIdle = watchIdleness();
  const pace = {
    share,
    firstCostMs: isSpared ? denseSolveMs(estimator.extent.unknowns) : 0,
    hasTimeToSpare: isDense ? undefined : () => isReadingIdle() && estimator.arcsUnderWay === 0,
  };
  return notify<RunEvent>((events$) =>
    events$.pipe(
      filter((event) => event.kind === 'assessment' && event.arc.time > solvedUntil),
      paced(pace, () => estimator.liveStep(state, isSpared ? undefined : archive, liveDegree)),
      mergeMap(({ solution, residuals }): RunEvent[] => [
        ...residuals.map((found) => ({ kind: 'live-residuals', ...found }) as const),
        ...(solution ? [{ kind: 'solution', solution, origin: 'live' } as const] : []),
      ]),
    ),
  );
}
