// The main job, from any source of records.
import type { Observable } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import { isIterative } from '../../estimator/driver/schedule.js';
import { Estimator } from '../../estimator/estimator.js';
import { type EstimateOptions, speedOf } from '../../options/run-options.js';
import type { RunEvent } from '../../run/events.js';
import { Flow } from '../../run/flow.js';
import { followRelief } from '../../run/follow-relief.js';
import { GroundTrack } from '../../run/ground-track.js';
import { Ledger } from '../../run/ledger.js';
import { LIVE_BUDGET } from '../../run/solve-live.js';
import { storedEstimate } from '../../run/stored-estimate.js';
import { warnOfSampling } from '../../run/warn-of-sampling.js';
import { type Hold, holding } from '../../streams/holding.js';
import { epochsIn } from '../../streams/source.js';
import { attend, type Attended, type Begun } from '../shared/attend.js';
import type { Station } from '../shared/station.js';
import { type EstimateInput, infoOf, type Plan, planEstimate } from './plan.js';
import { describeCost, openResources, type Resources } from './resources.js';
import { headOf, writeResults } from './results.js';

async function partsOf(
  plan: Plan,
  resources: Resources,
  begun: Begun,
  { frontEnd: { say, warn }, doubts }: Station,
  hold: Hold,
): ReturnType<Attended['partsOf']> {
  const { input, options, problem, preprocessing, relief } = plan;
  const [{ pool, store, connection }, { source, info, exclusions }] = [resources, begun];
  if (!source.hasOrbits) throw new InputError(`${input.title}: does not hold both orbits`);
  for (const line of describeCost(plan, resources, source)) say(line);
  const queue = hold(await connection?.open(store.folder));
  const ground = new GroundTrack(plan.sky);
  const ledger = await Ledger.open(store, ground, source.live);
  const estimator = await Estimator.create(problem, pool, {
    epochs: epochsIn(source),
    evaluator: queue?.evaluator,
    keeper: queue?.keeper,
  });
  const flow = new Flow(estimator.arcsAhead, speedOf(options));
  // An iterative run's dense live solution is a small one, which costs little.
  const isWatched = !options.headless || (isIterative(options) && estimator.liveForm === 'dense');
  const settings = {
    passes: options.passes,
    holdOut: options.holdOut,
    inputDoubts: () => [...doubts].map((text) => ({ kind: 'input', text })),
    liveBudget: LIVE_BUDGET[estimator.liveForm][isWatched ? 'watched' : 'unwatched'],
    liveDegree: options.liveDegree,
    refinePeriod: input.refinePeriod,
    waitWhilePaused: () => flow.clock.waitWhilePaused(),
  };
  const estimate = await storedEstimate(estimator, ledger, settings, warn);
  const subscribers = [
    ...estimate.subscribers,
    warnOfSampling(problem.settings),
    writeResults(plan, begun, { ...resources, queue, flow }, warn),
    ...(relief ? [followRelief(relief)] : []),
  ];
  return {
    ...estimate,
    subscribers,
    info,
    head: headOf(plan, begun),
    source,
    preprocessing: { ...preprocessing, exclusions },
    flow,
    ground,
    workers$: queue?.workers$,
  };
}

/** One attempt at it. */
export const estimateField = (
  input: EstimateInput,
  given: EstimateOptions,
  station: Station,
): Observable<RunEvent> =>
  holding(async (hold) => {
    const { frontEnd, folder: out = given.out } = station;
    const plan = await planEstimate(input, { ...given, out }, frontEnd.warn);
    const resources = await openResources(plan, frontEnd, hold);
    const job: Attended = {
      ...plan,
      store: resources.store,
      infoOf: (source) => infoOf(plan, source),
      partsOf: (begun, holdForRun) => partsOf(plan, resources, begun, station, holdForRun),
    };
    return attend(job, station, hold);
  });
