// The main job, from any source of records.
import { catchError, mergeMap, type Observable, pipe } from 'rxjs';
import { isInputError } from '../../base/input-error.js';
import { chooseEstimator } from '../../estimator/choose-estimator.js';
import { forecast } from '../../estimator/iterative/forecast.js';
import { isIterative } from '../../estimator/iterative/rungs.js';
import { type Problem, skyOf } from '../../estimator/problem.js';
import { WorkerPool } from '../../estimator/threads/worker-pool.js';
import type { Subscriber } from '../../operators/notify.js';
import type { Preprocessing } from '../../operators/preprocess.js';
import { ARC_OPTIONS, preprocessingOf } from '../../options/arc-options.js';
import { MODEL_OPTIONS } from '../../options/model-options.js';
import { type EstimateOptions, REPLAY_OPTIONS, speedOf, threadsOf } from '../../options/run-options.js';
import { describeStepLimits, withStoredStepLimits } from '../../options/step-limits.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { type GravityField, rescale } from '../../physics/field.js';
import type { Sky } from '../../physics/sky.js';
import { Checkpoints } from '../../run/checkpoints.js';
import { type Conclusion, ofKind, type RunEvent } from '../../run/events.js';
import { Flow } from '../../run/flow.js';
import { followRelief } from '../../run/follow-relief.js';
import { GroundTrack } from '../../run/ground-track.js';
import { ladderCheckpoints } from '../../run/ladder-checkpoints.js';
import { Ledger } from '../../run/ledger.js';
import { estimate } from '../../run/pipeline.js';
import type { RunInfo } from '../../run/run-view.js';
import { storedRun } from '../../run/run.js';
import { LIVE_SHARE } from '../../run/solve-live.js';
import { warnOfSampling } from '../../run/warn-of-sampling.js';
import { exportNormals } from '../../store/normals-folder.js';
import type { RunSettings } from '../../store/run-store.js';
import { holding } from '../../streams/holding.js';
import { epochsIn, type Source } from '../../streams/source.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardRun, type InputPaths } from '../shared/guard-outputs.js';
import type { RunInput } from '../shared/input/run-input.js';
import { gigabytes, requireMemory } from '../shared/memory-check.js';
import { loadManoeuvres } from '../shared/model/load-manoeuvres.js';
import { readModelFor } from '../shared/model/load-model.js';
import { loadProblem } from '../shared/model/load-problem.js';
import { loadRelief } from '../shared/model/load-relief.js';
import { present } from '../shared/present.js';
import { writeTables } from '../shared/report.js';
import {
  describeManoeuvres,
  describeSettings,
  digest,
  openRun,
  storedSettings,
} from '../shared/run-folder.js';
import { connectQueue } from './queue-connection.js';
import { headOf, writeEstimate } from './results.js';
import { solverFor } from './solver.js';

function settingsOf(options: EstimateOptions, { prior, kernels, eop }: Problem): RunSettings {
  return describeSettings(
    [...Object.keys({ ...MODEL_OPTIONS, ...ARC_OPTIONS }), 'observable', 'body', 'eop'],
    {
      ...options,
      ...describeStepLimits(options),
      prior: `degree ${prior.degree}, checksum ${digest([prior.c, prior.s, Float64Array.of(prior.gm, prior.radius)])}`,
      priorDegree: prior.degree,
      body: bodyOf(options).name,
      // The series grows by the day, so a newer file may take the place of the first.
      eop: eop ? 'given' : 'none',
      kernel:
        kernels.length === 0
          ? 'none'
          : `checksum ${digest(kernels.toSorted((a, b) => a.target - b.target).map(({ records }) => records))}`,
    },
  );
}

export interface EstimateInput extends RunInput {
  /** A model to compare with, or its file. */
  readonly reference?: GravityField | string;
  readonly operator?: Preprocessing['operator'];
  /** Seconds between the later passes of an endless run. */
  readonly refinePeriod?: number;
  /** The share of the time that live solves may take while someone watches, if not the usual one. */
  readonly liveShare?: number;
  /** What it reads, beside the files that the options name. */
  readonly paths?: InputPaths;
  /** Writes further results. */
  conclude?(): Promise<void>;
}

const duration = (seconds: number): string =>
  seconds < 2 * 3600 ? `${Math.ceil(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;

function infoOf(
  title: string,
  reference: GravityField | undefined,
  { simulated, span, spacecraft }: Source,
  { prior, settings }: Problem,
  sky: Sky,
): RunInfo {
  const { observable, degree } = settings;
  return {
    mode: 'replay',
    body: sky.body.name,
    title,
    spacecraft,
    simulated,
    hasTrack: true,
    span,
    observable,
    degree,
    frame: sky.description.frame,
    prior,
    reference: reference && rescale(reference, prior),
  };
}

export function estimateField(
  input: EstimateInput,
  given: EstimateOptions,
  frontEnd: FrontEnd,
): Observable<RunEvent> {
  const { say, warn } = frontEnd;
  return holding(async (hold) => {
    const files = [...filesAmong(REPLAY_OPTIONS, given), ...(input.paths?.files ?? [])];
    await guardRun(given, { ...input.paths, files }, ['solution']);
    const stored = await storedSettings(given.out);
    const options = { ...withStoredStepLimits(given, stored), solver: solverFor(given, stored) };
    const manoeuvres = await loadManoeuvres(options, warn);
    const problem = await loadProblem(options, warn, manoeuvres);
    const reference =
      typeof input.reference === 'string'
        ? await readModelFor(problem, input.reference, warn, options.degree)
        : input.reference;
    const relief = await loadRelief(options, { degree: options.degree, radius: problem.prior.radius }, warn);
    const sky = skyOf(problem);
    const settings = {
      ...settingsOf(options, problem),
      ...describeManoeuvres(manoeuvres),
      ...input.settings,
    };
    requireMemory(problem, threadsOf(options), options.maxMemory);
    const pool = hold(new WorkerPool(threadsOf(options), options.algebra));
    const connection = hold(await connectQueue(options, frontEnd));
    const store = hold(await openRun(options.out, 'replay', settings, warn, input.obstacleToRereading));
    const { source } = hold(await input.open(store));
    const epochs = epochsIn(source);
    const memory = requireMemory({ ...problem, epochs }, pool.threads, options.maxMemory);
    say(
      `Run ${store.folder}: degree ${options.degree}, about ${gigabytes(memory)} of memory, ${isIterative(options) ? 'iterative, ' : ''}${pool.threads} threads, ${pool.algebraName}`,
    );
    if (isIterative(options) && !source.live) {
      const extent = { epochs, seconds: source.span.end - source.span.start };
      const { seconds, diskBytes } = forecast(problem.settings, extent, pool.threads, options.passes);
      say(
        `From the start it takes roughly ${duration(seconds)} at full speed, and ${gigabytes(diskBytes)} of disk`,
      );
    }
    const queue = hold(await connection?.open(store.folder));
    const info = infoOf(input.title, reference, source, problem, sky);
    await store.head.put(headOf(info, sky, settings));
    const ground = new GroundTrack(sky);
    const ledger = await Ledger.open(store, ground, source.live);
    const { estimator, dense, ladder } = await chooseEstimator(problem, pool, epochs, queue?.evaluator);
    const checkpoints = new Checkpoints(store, dense, warn);
    await checkpoints.restore(ledger.assessedUntil);
    ledger.analysedUntil = estimator.state.time;
    const latest = await store.latestSolution();
    const flow = new Flow(estimator.arcsAhead, speedOf(options));

    async function writeResults(conclusion: Conclusion): Promise<RunEvent> {
      if (!conclusion.converged && options.passes === undefined)
        warn(`the passes have not converged after ${conclusion.solution.pass}`);
      await input.conclude?.();
      if (options.export)
        await exportNormals(store.folder, dense, { simulated: info.simulated, frame: info.frame });
      const about = { ...sky.description, algebra: pool.algebraName, queue: queue?.costs(), settings };
      return writeEstimate(ledger, info, conclusion, about, relief);
    }
    const results: Subscriber<RunEvent> = pipe(
      ofKind<RunEvent, 'concluded'>('concluded'),
      mergeMap((conclusion) => conclusion.waitUntil(writeResults(conclusion))),
    );

    const run = storedRun({
      info,
      source,
      preprocessing: { ...preprocessingOf(options, true, manoeuvres), operator: input.operator },
      log: ledger,
      flow,
      analysis: estimate(estimator, ledger, {
        passes: options.passes,
        liveShare: options.headless ? LIVE_SHARE.unwatched : (input.liveShare ?? LIVE_SHARE.watched),
        solvedUntil: latest?.time,
        refinePeriod: input.refinePeriod,
        waitWhilePaused: () => flow.clock.waitWhilePaused(),
      }),
      subscribers: [
        warnOfSampling(problem.settings),
        checkpoints.subscriber,
        results,
        ...(relief ? [followRelief(relief)] : []),
        ...(ladder ? [await ladderCheckpoints(store, ladder, warn)] : []),
      ],
      latest,
      ground,
      workers$: queue?.workers$,
    });
    return present(run, options, frontEnd, relief).pipe(
      catchError(async (error: unknown) => {
        // Where the data gave no solution, the tables tell why.
        if (isInputError(error) && ledger.length > 0) await writeTables(ledger);
        throw error;
      }),
    );
  });
}
