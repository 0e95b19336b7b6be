import { filter, mergeMap, type MonoTypeOperatorFunction, Observable } from 'rxjs';
import type { EstimationState } from '../estimator/driver/state.js';
import type { Estimator, Snapshot } from '../estimator/estimator.js';
import { notify } from '../operators/notify.js';
import { type RunEvent, waitingFor } from './events.js';

/** The fraction of the time that snapshots take while arcs or iterations go on, and that they may take in all. */
const TIME_BUDGET = { steady: 0.02, total: 0.045 } as const;
/** Until one has been timed. The matrix has 4 bytes for the square of the unknowns. */
const GUESSED_BYTES_A_MS = 500_000;
/** A snapshot counts as at least this dear, which spaces small ones by a second. One this cheap is always affordable. */
const LEAST_COST_MS = 20;

/** The streaming pass is saved without its solve, so only a later one is worth a snapshot of its own. */
const endsLaterPass = ({ phase, pass }: EstimationState): boolean =>
  (phase === 'done' && pass > 1) || (phase === 'linearising' && pass > 2);

/**
 * Adds snapshots of the estimator, which stands still for them: now and then while arcs stream in or iterations go on,
 * at the end of the input, and after each later pass. It begins in the `first` state.
 */
export function offerSnapshots(
  estimator: Pick<Estimator, 'snapshot' | 'extent' | 'liveRevision'>,
  first: EstimationState,
): MonoTypeOperatorFunction<RunEvent> {
  const started = performance.now();
  let last = { state: first, revision: estimator.extent.revision, live: estimator.liveRevision };
  let [state, hasInputEnded, askedAt, spentMs] = [first, false, started, 0];
  const costMs = { state: LEAST_COST_MS, matrix: (4 * estimator.extent.unknowns ** 2) / GUESSED_BYTES_A_MS };

  function isDue(event: RunEvent): boolean {
    if (event.kind === 'stage') state = event.state ?? state;
    hasInputEnded ||= event.kind === 'input-ended';
    const [now, isSaved] = [performance.now(), last.revision === estimator.extent.revision];
    const cost = Math.max(LEAST_COST_MS, isSaved && event.kind === 'stage' ? costMs.state : costMs.matrix);
    if (event.kind === 'input-ended' || (event.kind === 'stage' && event.state && endsLaterPass(event.state)))
      return isSaved || cost <= 2 * LEAST_COST_MS || spentMs + cost < TIME_BUDGET.total * (now - started);
    const goesOn =
      event.kind === 'stage'
        ? event.stage.ladder?.iteration
        : !hasInputEnded &&
          (event.kind === 'assessment' || (event.kind === 'solution' && estimator.liveRevision > 0));
    return Boolean(goesOn) && now - askedAt > cost / TIME_BUDGET.steady;
  }

  const offer = (during: 'stream' | 'pass'): Observable<RunEvent> =>
    new Observable((subscriber) => {
      askedAt = Infinity;
      const give = async (snapshot: Snapshot): Promise<void> => {
        const [since, before] = [performance.now(), last];
        last = { state: snapshot.state, revision: snapshot.revision, live: estimator.liveRevision };
        if (last.state !== before.state || last.revision !== before.revision || last.live !== before.live) {
          const { waitUntil, settled } = waitingFor();
          subscriber.next({ kind: 'snapshot', during, snapshot, waitUntil });
          await settled();
          spentMs += costMs[last.revision === before.revision ? 'state' : 'matrix'] =
            performance.now() - since;
        }
        askedAt = performance.now();
        subscriber.complete();
      };
      estimator.snapshot(state, give).catch((error: unknown) => subscriber.error(error));
    });

  return notify((events$) =>
    events$.pipe(
      filter(isDue),
      mergeMap(({ kind }) => offer(kind === 'stage' ? 'pass' : 'stream')),
    ),
  );
}
