// The main job, from any source of records.
import { isInputError } from '../base/input-error.js';
import type { Problem } from '../estimator/problem.js';
import { type GravityField, rescale } from '../moon/field.js';
import { Sky } from '../moon/sky.js';
import { EstimateStage, LIVE_SHARE } from '../streams/estimate-stage.js';
import { GroundTrack } from '../streams/ground-track.js';
import { Ledger } from '../streams/ledger.js';
import { Run } from '../streams/run.js';
import type { RunInfo } from '../streams/run-view.js';
import type { Source } from '../streams/source.js';
import { WorkerPool } from '../streams/worker-pool.js';
import { headOf, writeEstimate } from './estimate-results.js';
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

export interface EstimateInput {
  readonly source: Source;
  readonly title: string;
  readonly reference?: GravityField;
  /** Settings of the source that shape the result. */
  readonly settings?: RunSettings;
  /** Writes further results. */
  conclude?(): Promise<void>;
}

export async function estimate(
  { source, title, reference, ...input }: EstimateInput,
  options: EstimateOptions,
): Promise<void> {
  const problem = await loadProblem(options);
  const { prior } = problem;
  const sky = new Sky(problem.kernels);
  const info: RunInfo = {
    mode: 'replay',
    title,
    simulated: source.simulated,
    hasTrack: true,
    span: source.span,
    observable: options.observable,
    degree: options.degree,
    frame: sky.description.frame,
    prior,
    reference: reference && rescale(reference, prior),
  };
  const settings = { ...settingsOf(options, problem), ...input.settings };
  const memory = requireMemory(problem, threadsOf(options), options.maxMemory);
  const pool = new WorkerPool(threadsOf(options), options.algebra);
  const store = await openRun(options.out ?? (await newRunFolder('replay')), 'replay', settings);
  const ground = new GroundTrack(sky);
  const ledger = new Ledger(store, ground);
  try {
    say(
      `Run ${store.folder}: degree ${options.degree}, about ${gigabytes(memory)} of memory, ${pool.threads} threads, ${pool.algebraName}`,
    );
    await store.putMeta('head', headOf(info, sky, settings));
    const stage = new EstimateStage(problem, pool, ledger, {
      passes: options.passes,
      liveShare: LIVE_SHARE[options.headless ? 'unwatched' : 'watched'],
    });
    const run = new Run({
      info,
      source,
      preprocessing: preprocessingOf(options, true),
      ledger,
      stage,
      ground,
      speed: speedOf(options),
    });
    await present(run, options, async () => {
      const { converged } = stage.estimation;
      const solution = stage.result!;
      if (!converged && options.passes === undefined)
        warn(`the passes have not converged after ${solution.pass}`);
      await input.conclude?.();
      await writeEstimate({
        ledger,
        info,
        problem,
        settings,
        solution,
        converged,
        algebra: pool.algebraName,
      });
    });
  } catch (error) {
    // Where the data gave no solution, the tables tell why.
    if (isInputError(error)) await writeTables(ledger);
    throw error;
  } finally {
    await pool.close();
    await store.close();
  }
}
