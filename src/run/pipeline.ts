import { type Observable, tap } from 'rxjs';
import type { Arc } from '../base/records.js';
import { type EstimationState, STREAMING } from '../estimator/driver/state.js';
import type { Estimator } from '../estimator/estimator.js';
import { collectSegments } from '../operators/collect-segments.js';
import { inTurns } from '../operators/in-turns.js';
import { preprocess, type Preprocessing } from '../operators/preprocess.js';
import type { Source } from '../streams/source.js';
import { accumulate } from './accumulate.js';
import type { Analysis, RunEvent } from './events.js';
import type { Flow } from './flow.js';
import { type ArcLog, isHeldOut, logSegments } from './log-segments.js';
import { beginsPeriod, refine, type RefineSettings } from './refine.js';
import { type LiveSettings, solveLive } from './solve-live.js';

export interface Pipeline<A> {
  readonly source: Pick<Source, 'read' | 'live'>;
  readonly preprocessing: Preprocessing;
  readonly log: ArcLog;
  readonly flow: Flow;
  readonly analysis: Analysis<A>;
  /** Logged arcs that start after this are analysed again. By default, those that were never assessed. */
  readonly analysedUntil?: number;
}

/** Every run: from records to events. It goes on from where the log ends, and unsubscribing stops it. */
export function pipeline<A>({
  source,
  preprocessing,
  log,
  flow,
  analysis,
  analysedUntil,
}: Pipeline<A>): Observable<RunEvent<A>> {
  return flow.pull(source, log.frontier).pipe(
    preprocess(preprocessing, log.frontier), // order, test for faults, synchronise, close arcs
    collectSegments(log.frontier), // every record is accounted for
    logSegments(log, flow, analysedUntil), // each arc takes credit,
    analysis,
    flow.returnCredit(), // and its assessment gives that back
  );
}

/** The analysis that gives a gravity field. An endless run goes through it once for each period. */
export function estimate(
  estimator: Estimator,
  log: ArcLog,
  options: EstimateSettings,
  first: EstimationState = STREAMING,
): Analysis {
  let state = first;
  const staysOut = ({ time }: Arc): boolean =>
    options.holdOut !== undefined && isHeldOut(log.starts.lastIndexOf(time), options.holdOut);
  return inTurns(beginsPeriod(options.refinePeriod, estimator), (events$, isLast) =>
    events$.pipe(
      accumulate(estimator, staysOut), // arcs in, assessments out
      solveLive(estimator, state, log, options), // live solutions, as time allows
      refine(estimator, state, log, options, isLast), // later passes, as more solutions
      tap((event) => event.kind === 'stage' && (state = event.state ?? state)), // where the next period begins
    ),
  );
}

export type EstimateSettings = LiveSettings & RefineSettings;
