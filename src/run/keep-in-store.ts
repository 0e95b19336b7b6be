import { EMPTY, filter, from, ignoreElements, map, mergeMap, type ObservableInput } from 'rxjs';
import { bytesOf, type Solution } from '../estimator/solution.js';
import type { Subscriber } from '../operators/notify.js';
import type { RunEvent } from './events.js';
import type { Ledger } from './ledger.js';

/** Live solutions take no more of the disk than this, but one is stored whenever the arcs have grown by this fraction. */
const LIVE_SOLUTIONS = { bytesAMs: 100, growth: 0.2 } as const;
/** One of fewer bytes is always stored. */
const SMALL_BYTES = 300_000;

/** Writes solutions and the arcs' findings, and answers with each segment that has changed. */
export function keepInStore(ledger: Ledger): Subscriber<RunEvent> {
  let stored = { arcs: 0, atMs: -Infinity };

  function isWorthKeeping(solution: Solution): boolean {
    const bytes = bytesOf(solution);
    const isAffordable = performance.now() - stored.atMs >= bytes / LIVE_SOLUTIONS.bytesAMs;
    return bytes < SMALL_BYTES || isAffordable || solution.arcs > (1 + LIVE_SOLUTIONS.growth) * stored.arcs;
  }

  return mergeMap((event): ObservableInput<RunEvent> => {
    if (event.kind === 'solution') {
      const { solution, origin } = event;
      if (origin === 'stored' || (origin === 'live' && !isWorthKeeping(solution))) return EMPTY;
      stored = { arcs: solution.arcs, atMs: performance.now() };
      return from(ledger.store.addSolution(solution)).pipe(ignoreElements());
    }
    const written =
      event.kind === 'live-residuals'
        ? ledger.noteLive(event)
        : (event.kind === 'assessment' || event.kind === 'revision') &&
          ledger.assess(event.arc, event.found, event.kind === 'revision');
    return from(written || EMPTY).pipe(
      filter((segment) => segment !== undefined),
      map((segment) => ({ kind: 'segment', segment })),
    );
  });
}
