import { defer, mergeMap, type Observable } from 'rxjs';
import { estimateField } from '../jobs/replay/estimate.js';
import { takeBack } from '../jobs/shared/input/opening.js';
import type { RunInput } from '../jobs/shared/input/run-input.js';
import { supervise } from '../jobs/shared/station.js';
import { BODY_OPTIONS } from '../options/body-options.js';
import type { OptionInputs } from '../options/declare.js';
import { ESTIMATE_OPTIONS, REPLAY_OPTIONS } from '../options/run-options.js';
import { TOPOGRAPHY_OPTIONS } from '../options/topography-options.js';
import type { RunEvent as PipelineEvent } from '../run/events.js';
import { frontEndOf, type RunControls } from './front-end.js';
import type { OwnOperator } from './operators.js';
import { publicSolution, type Solution } from '../jobs/shared/public-solution.js';
import { obstacleIn, PROGRAM_INPUT, requireMission, settingsFor } from './source-rules.js';
import { LISTING, type Source } from './sources.js';
import { withReading } from './with-reading.js';

const { headless: _headless, ...OPTIONS } = {
  ...BODY_OPTIONS,
  ...ESTIMATE_OPTIONS,
  reference: REPLAY_OPTIONS.reference,
  ...TOPOGRAPHY_OPTIONS,
};

export interface RunOptions extends OptionInputs<typeof OPTIONS>, OwnOperator, RunControls {}

export interface ReplayOptions extends RunOptions {
  /** Hears of each live solution, and of that of each pass. */
  readonly onSolution?: (solution: Solution) => void;
}

/** Later versions may add kinds. */
export type RunEvent =
  | { readonly kind: 'solution'; readonly solution: Solution }
  | Extract<PipelineEvent, { kind: 'segment' | 'status' | 'correlation' | 'event' | 'alarm' }>;

/**
 * The job of `ebbflow replay` on any source, as a cold Observable: the store and result files in `out`, later
 * passes, and resuming. Unsubscribing stops the run, and the same call with the same `out` goes on from there.
 */
export function observeRun(source: Source, given: RunOptions = {}): Observable<RunEvent> {
  const { operator, onWarning: _warn, onDashboard, signal: _signal, ...flags } = given;
  const frontEnd = frontEndOf(given);
  return defer(() => {
    const options = { ...settingsFor(source, OPTIONS, flags), headless: !onDashboard };
    requireMission(source, options.observable);
    return withReading(source, (read) => {
      const { span, simulated, spacecraft, paths } = source;
      const open: RunInput['open'] = async (store, opening) => {
        await takeBack(store, opening, options.allowanceSeconds, obstacleIn(source));
        const { files = [], doubts = [] } = source[LISTING] ?? {};
        for (const text of doubts) opening.station.doubts.add(text);
        return {
          source: { span, simulated, spacecraft, hasOrbits: true, read },
          files: () => files.map(({ path }) => path),
        };
      };
      const input = { ...PROGRAM_INPUT, reference: options.reference, paths, operator, open };
      return supervise(frontEnd, (station) => estimateField(input, options, station), { mayRevise: false });
    });
  }).pipe(
    mergeMap((event): RunEvent[] => {
      if (event.kind === 'warning') frontEnd.warn(event.message);
      if (event.kind === 'solution') return [{ kind: 'solution', solution: publicSolution(event.solution) }];
      const { kind } = event;
      const isPublic =
        kind === 'segment' ||
        kind === 'status' ||
        kind === 'correlation' ||
        kind === 'event' ||
        kind === 'alarm';
      return isPublic ? [event] : [];
    }),
  );
}

/** Runs `observeRun` to its end, and gives the final solution. */
export async function replay(
  source: Source,
  { onSolution, signal, ...options }: ReplayOptions = {},
): Promise<Solution> {
  // A callback that throws stops the run as the signal does, so that all is free when this rejects.
  const failed = new AbortController();
  let last!: Solution;
  await observeRun(source, {
    ...options,
    signal: signal ? AbortSignal.any([signal, failed.signal]) : failed.signal,
  }).forEach((event) => {
    try {
      if (event.kind !== 'solution') return;
      last = event.solution;
      onSolution?.(last);
    } catch (error) {
      failed.abort(error);
    }
  });
  return last;
}
