// The main job, from any source of records.
import { isInputError } from '../base/input-error.js';
import type { Problem } from '../estimator/problem.js';
import { type GravityField, rescale } from '../moon/field.js';
import { Sky } from '../moon/sky.js';
import { exportNormals } from '../store/normals-folder.js';
import { EstimateStage, LIVE_SHARE } from '../streams/estimate-stage.js';
import { GroundTrack } from '../streams/ground-track.js';
import { Ledger } from '../streams/ledger.js';
import { Run } from '../streams/run.js';
import type { RunInfo } from '../streams/run-view.js';
import type { Source } from '../streams/source.js';
import { WorkerPool } from '../streams/worker-pool.js';
import { headOf, writeEstimate } from './estimate-results.js';
import { describeManoeuvres, loadManoeuvres } from './load-manoeuvres.js';
import { loadProblem } from './load-problem.js';
import { gigabytes, requireMemory } from './memory-check.js';
import { present, speedOf } from './present.js';
import { writeTables } from './report.js';
import { describeSettings, digest, newRunFolder, openRun, type RunSettings } from './run-folder.js';
import {
  ARC_OPTIONS,
  MODEL_OPTIONS,
  preprocessingOf,
  type EstimateOptions,
  threadsOf,
} from './run-options.js';
import type { OpenInput, RunInput } from './run-input.js';
import { connectQueue } from './run-queue.js';
import { say, warn } from './terminal.js';

function settingsOf(options: EstimateOptions, { prior, kernels }: Problem): RunSettings {
  return describeSettings([...Object.keys({ ...MODEL_OPTIONS, ...ARC_OPTIONS }), 'observable'], {
    ...options,
    prior: `degree ${prior.degree}, checksum ${digest([prior.c, prior.s, Float64Array.of(prior.gm, prior.radius)])}`,
    priorDegree: prior.degree,
    kernel:
      kernels.length === 0
        ? 'none'
        : `checksum ${digest(kernels.toSorted((a, b) => a.target - b.target).map(({ records }) => records))}`,
  });
}

export interface EstimateInput extends RunInput {
  readonly reference?: GravityField;
  /** Seconds between the later passes of an endless run. */
  readonly refinePeriod?: number;
  /** Writes further results. */
  conclude?(): Promise<void>;
}

function infoOf(
  { title, reference }: EstimateInput,
  { simulated, span }: Source,
  { prior, settings }: Problem,
  sky: Sky,
): RunInfo {
  const { observable, degree } = settings;
  return {
    mode: 'replay',
    title,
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

export async function estimate(input: EstimateInput, options: EstimateOptions): Promise<void> {
  const problem = await loadProblem(options);
  const sky = new Sky(problem.kernels);
  const manoeuvres = await loadManoeuvres(options);
  const settings = { ...settingsOf(options, problem), ...describeManoeuvres(manoeuvres), ...input.settings };
  const memory = requireMemory(problem, threadsOf(options), options.maxMemory);
  const connection = await connectQueue(options);
  const pool = new WorkerPool(threadsOf(options), options.algebra);
  const store = await openRun(options.out ?? (await newRunFolder('replay')), 'replay', settings);
  const ground = new GroundTrack(sky);
  const ledger = new Ledger(store, ground);
  let opened: OpenInput | undefined;
  try {
    opened = await input.open(store);
    const { source } = opened;
    say(
      `Run ${store.folder}: degree ${options.degree}, about ${gigabytes(memory)} of memory, ${pool.threads} threads, ${pool.algebraName}`,
    );
    const queue = await connection?.open(store.folder);
    const info = infoOf(input, source, problem, sky);
    await store.putMeta('head', headOf(info, sky, settings));
    const { passes, headless } = options;
    const stage = new EstimateStage(problem, pool, ledger, {
      passes,
      liveShare: LIVE_SHARE[headless ? 'unwatched' : 'watched'],
      refinePeriod: input.refinePeriod,
      evaluator: queue?.evaluator,
      warn,
    });
    const run = new Run({
      info,
      source,
      preprocessing: preprocessingOf(options, true, manoeuvres),
      ledger,
      stage,
      ground,
      speed: speedOf(options),
      workers$: queue?.workers$,
    });
    await present(run, options, async () => {
      const { converged } = stage.estimation;
      const solution = stage.result!;
      if (!converged && passes === undefined) warn(`the passes have not converged after ${solution.pass}`);
      await input.conclude?.();
      if (options.export)
        await exportNormals(store.folder, stage.estimation, { simulated: info.simulated, frame: info.frame });
      await writeEstimate({
        ledger,
        info,
        problem,
        settings,
        solution,
        converged,
        algebra: pool.algebraName,
        queue: queue?.costs(),
      });
    });
  } catch (error) {
    // Where the data gave no solution, the tables tell why.
    if (isInputError(error) && ledger.length > 0) await writeTables(ledger);
    throw error;
  } finally {
    await opened?.close?.();
    await connection?.close();
    await pool.close();
    await store.close();
  }
}
