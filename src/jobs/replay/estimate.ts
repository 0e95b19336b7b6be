// The main job, from any source of records.
import { catchError, type Observable } from 'rxjs';
import { isInputError } from '../../base/input-error.js';
import { isIterative } from '../../estimator/driver/schedule.js';
import { Estimator } from '../../estimator/estimator.js';
import type { Warn } from '../../formats/bytes.js';
import { type EstimateOptions, speedOf } from '../../options/run-options.js';
import type { RunEvent } from '../../run/events.js';
import { Flow } from '../../run/flow.js';
import { followRelief } from '../../run/follow-relief.js';
import { GroundTrack } from '../../run/ground-track.js';
import { Ledger } from '../../run/ledger.js';
import { type RunParts, storedRun } from '../../run/run.js';
import { LIVE_BUDGET } from '../../run/solve-live.js';
import { storedEstimate } from '../../run/stored-estimate.js';
import { warnOfSampling } from '../../run/warn-of-sampling.js';
import { holding } from '../../streams/holding.js';
import { epochsIn } from '../../streams/source.js';
import type { FrontEnd } from '../shared/front-end.js';
import { present } from '../shared/present.js';
import { writeTables } from '../shared/report.js';
import { type EstimateInput, infoOf, type Plan, planEstimate } from './plan.js';
import { openResources, type Resources } from './resources.js';
import { headOf, writeResults } from './results.js';

async function partsOf(plan: Plan, resources: Resources, warn: Warn): Promise<RunParts> {
  const { input, options, problem, preprocessing, relief } = plan;
  const { pool, store, source, queue } = resources;
  const info = infoOf(plan, source);
  const ground = new GroundTrack(plan.sky);
  const ledger = await Ledger.open(store, ground, source.live);
  const estimator = await Estimator.create(problem, pool, {
    epochs: epochsIn(source),
    evaluator: queue?.evaluator,
  });
  const flow = new Flow(estimator.arcsAhead, speedOf(options));
  // An iterative run's dense live solution is a small one, which costs little.
  const isWatched = !options.headless || (isIterative(options) && estimator.liveForm === 'dense');
  const settings = {
    passes: options.passes,
    liveBudget: LIVE_BUDGET[estimator.liveForm][isWatched ? 'watched' : 'unwatched'],
    liveDegree: options.liveDegree,
    refinePeriod: input.refinePeriod,
    waitWhilePaused: () => flow.clock.waitWhilePaused(),
  };
  const estimate = await storedEstimate(estimator, ledger, settings, warn);
  const subscribers = [
    ...estimate.subscribers,
    warnOfSampling(problem.settings),
    writeResults(plan, resources, ledger, info, warn),
    ...(relief ? [followRelief(relief)] : []),
  ];
  return {
    ...estimate,
    subscribers,
    info,
    head: headOf(plan, info),
    source,
    preprocessing,
    flow,
    ground,
    workers$: queue?.workers$,
  };
}

export const estimateField = (
  input: EstimateInput,
  given: EstimateOptions,
  frontEnd: FrontEnd,
): Observable<RunEvent> =>
  holding(async (hold) => {
    const plan = await planEstimate(input, given, frontEnd.warn);
    const parts = await partsOf(plan, await openResources(plan, frontEnd, hold), frontEnd.warn);
    return present(storedRun(parts), plan.options, frontEnd, plan.relief).pipe(
      catchError(async (error: unknown) => {
        // Where the data gave no solution, the tables tell why.
        if (isInputError(error) && parts.log.length > 0) await writeTables(parts.log);
        throw error;
      }),
    );
  });
