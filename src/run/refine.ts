import {
  catchError,
  concat,
  defer,
  EMPTY,
  type MonoTypeOperatorFunction,
  type Observable,
  of,
  tap,
} from 'rxjs';
import type { Doubt } from '../base/doubt.js';
import { InputError, isInputError } from '../base/input-error.js';
import type { EstimationState, FinalState } from '../estimator/driver/state.js';
import type { Estimator } from '../estimator/estimator.js';
import { type Solution, withDoubts } from '../estimator/solution.js';
import type { ArcArchive } from '../estimator/system/normal-system.js';
import { toIso } from '../physics/time.js';
import { RESULT_FILES } from '../store/result-names.js';
import { type Gate, pulledSingly } from '../streams/pulled.js';
import { assessmentOf } from './accumulate.js';
import { type LogEvent, type RunEvent, type Stage, waitingFor } from './events.js';
import { type ArcLog, isHeldOut } from './log-segments.js';

export interface RefineSettings {
  /** As `--passes` counts them. By default, until they converge. */
  readonly passes?: number;
  /** Every so many arcs one stays out of the solution, which then predicts it. */
  readonly holdOut?: number;
  /** Those that the estimator cannot know of. */
  inputDoubts?(): readonly Doubt[];
  /** Seconds. An endless run makes its later passes whenever mission time reaches a multiple of this. */
  readonly refinePeriod?: number;
  /** Returns a promise while the run is paused. */
  waitWhilePaused?(): Promise<void> | undefined;
}

/** Periods count from the midnight before J2000. */
const MIDNIGHT = -43_200;

/** Tells the first arc of each new period. It must see every event once. */
export function beginsPeriod(
  period: number | undefined,
  estimator: Pick<Estimator, 'extent'>,
): (event: LogEvent) => boolean {
  let lastStart = estimator.extent.last.start;
  return (event) => {
    if (event.kind !== 'arc' || period === undefined) return false;
    const [before, now] = [lastStart ?? event.time, event.time].map((time) =>
      Math.floor((time - MIDNIGHT) / period),
    );
    lastStart = event.time;
    return now > before;
  };
}

/**
 * Once its source has ended, goes on from the `first` state over the logged arcs until the passes converge:
 * revisions and a solution for each pass, then the conclusion. Unless this `isLast`, too few data are only a warning,
 * since more will come.
 *
 *     in    A B |
 *     out   A B (solving) S - A′ B′ S′ (concluded) |
 */
export function refine(
  estimator: Pick<Estimator, 'refine' | 'extent' | 'snapshot' | 'hasGrownSince'>,
  first: EstimationState,
  log: Pick<ArcLog, 'arcs' | 'starts'>,
  { passes, holdOut, inputDoubts, waitWhilePaused }: RefineSettings,
  isLast: () => boolean = () => true,
): MonoTypeOperatorFunction<RunEvent> {
  let state = first;
  const stage = (phase: Stage['phase'], progress: number): RunEvent => ({
    kind: 'stage',
    stage: { phase, pass: state.pass, progress, ...(phase === 'streaming' && { ladder: undefined }) },
  });

  async function* laterPasses(firstUnfit: string): AsyncGenerator<RunEvent> {
    if (estimator.extent.arcs === 0) throw new InputError(`no arc is fit for use: ${firstUnfit}`);
    if (!isLast() && !estimator.hasGrownSince(state)) return;
    yield stage('solving', 1);
    let solution!: Solution;
    const archive: ArcArchive = (wanted, use) => log.arcs((start) => wanted.has(start), use);
    // An endless run's log has the next period's first arcs already.
    const starts = log.starts.filter((start) => isLast() || start < estimator.extent.last.end);
    const given = starts.filter((_, place) => !isHeldOut(place, holdOut));
    const heldOut = new Set(starts.filter((_, place) => isHeldOut(place, holdOut)));
    for await (const step of estimator.refine(state, archive, { passes, given, heldOut })) {
      if (step.kind === 'solution') {
        solution = step.solution.field.doubts
          ? withDoubts(step.solution, inputDoubts?.() ?? [])
          : step.solution;
        yield { ...step, solution };
      } else if (step.kind === 'live-residuals') yield step;
      else if (step.kind === 'intake') yield stage('solving', step.progress);
      else if (step.kind === 'state') {
        ({ state } = step);
        yield {
          kind: 'stage',
          stage: { pass: state.pass, ...(step.ladder && { ladder: step.ladder }) },
          state,
        };
      } else {
        yield {
          kind: 'revision',
          arc: step.arc,
          found: assessmentOf(step.arc, step.outcome, heldOut.has(step.arc.time)),
        };
        yield stage(step.progress < 1 ? 'refining' : 'solving', step.progress);
      }
    }
    // No arc is added until this ends, so the snapshot holds.
    const snapshot = await estimator.snapshot(state, (taken) => taken);
    const { waitUntil, settled } = waitingFor();
    yield { kind: 'concluded', solution, ending: (state as FinalState).ending, snapshot, waitUntil };
    await settled();
  }

  function unlessEarly(error: unknown): Observable<RunEvent> {
    if (isLast() || !isInputError(error)) throw error;
    return of({
      kind: 'warning',
      message: `no later passes at ${toIso(estimator.extent.last.end)}: ${error.message}`,
    });
  }

  return (events$) =>
    defer(() => {
      let firstUnfit: string | undefined;
      const cause = (): string => firstUnfit ?? `${RESULT_FILES.flags} says why each record was set aside`;
      const gate: Gate<RunEvent> = ({ kind }) =>
        kind === 'revision' || kind === 'stage' ? waitWhilePaused?.() : undefined;
      return concat(
        events$.pipe(
          tap((event) => {
            if (event.kind === 'assessment' && !event.found.quality)
              firstUnfit ??= `in the arc from ${toIso(event.arc.time)}, ${event.found.dropped[0].detail}`;
          }),
        ),
        pulledSingly(() => laterPasses(cause()), gate).pipe(catchError(unlessEarly)),
        defer(() => (isLast() ? EMPTY : of(stage('streaming', 0)))),
      );
    });
}
