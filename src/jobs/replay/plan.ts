// What an estimate is to do, read and checked before anything is opened for writing.
import type { Exclusion } from '../../base/intervals.js';
import { type Problem, skyOf } from '../../estimator/problem.js';
import { type Warn, withoutDoubts } from '../../formats/warn.js';
import type { Preprocessing } from '../../operators/preprocess.js';
import { ARC_OPTIONS, preprocessingOf, withFaultSearch } from '../../options/arc-options.js';
import { MODEL_OPTIONS } from '../../options/model-options.js';
import { type EstimateOptions, REPLAY_OPTIONS, threadsOf } from '../../options/run-options.js';
import { describeStepLimits, withStoredStepLimits } from '../../options/step-limits.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { type GravityField, rescale } from '../../physics/field.js';
import type { Relief } from '../../physics/relief/relief.js';
import type { Sky } from '../../physics/sky.js';
import type { RunInfo } from '../../run/run-view.js';
import type { RunSettings } from '../../store/run-store.js';
import type { Source } from '../../streams/source.js';
import { filesAmong, guardRun, type InputPaths } from '../shared/guard-outputs.js';
import type { RunInput } from '../shared/input/run-input.js';
import { requireMemory } from '../shared/memory-check.js';
import { loadExclusions } from '../shared/model/load-exclusions.js';
import { loadManoeuvres } from '../shared/model/load-manoeuvres.js';
import { readModelFor } from '../shared/model/load-model.js';
import { loadProblem } from '../shared/model/load-problem.js';
import { loadRelief } from '../shared/model/load-relief.js';
import { describeManoeuvres, describePrior, describeSettings, storedSettings } from '../shared/run-folder.js';
import { solverFor } from './solver.js';

export interface EstimateInput extends RunInput {
  /** A model to compare with, or its file. */
  readonly reference?: GravityField | string;
  readonly operator?: Preprocessing['operator'];
  /** Seconds between the later passes of an endless run. */
  readonly refinePeriod?: number;
  /** What it reads, beside the files that the options name. */
  readonly paths?: InputPaths;
  /** Writes further results. */
  conclude?(): Promise<void>;
}

export interface Plan {
  readonly input: EstimateInput;
  /** With what a stored run has settled. */
  readonly options: EstimateOptions;
  /** As the store keeps them. */
  readonly settings: RunSettings;
  readonly problem: Problem;
  readonly sky: Sky;
  readonly preprocessing: Preprocessing;
  /** Those of `--exclude`. */
  readonly listed: readonly Exclusion[] | 'none';
  /** What it reads beside the records. */
  readonly files: readonly string[];
  readonly reference?: GravityField;
  readonly relief?: Relief;
}

function settingsOf(options: EstimateOptions, problem: Problem): RunSettings {
  return describeSettings(
    [...Object.keys({ ...MODEL_OPTIONS, ...ARC_OPTIONS }), 'observable', 'body', 'eop', 'holdOut'],
    {
      ...options,
      ...describeStepLimits(options),
      ...describePrior(problem),
      body: bodyOf(options).name,
      // The series grows by the day, so a newer file may take the place of the first.
      eop: problem.eop ? 'given' : 'none',
    },
  );
}

export async function planEstimate(input: EstimateInput, given: EstimateOptions, warn: Warn): Promise<Plan> {
  const files = [...filesAmong(REPLAY_OPTIONS, given), ...(input.paths?.files ?? [])];
  await guardRun(given, { ...input.paths, files }, ['solution']);
  const stored = await storedSettings(given.out);
  const options = {
    ...withFaultSearch(withStoredStepLimits(given, stored), stored),
    solver: solverFor(given, stored),
  };
  const manoeuvres = await loadManoeuvres(options, warn);
  const problem = { ...(await loadProblem(options, warn, manoeuvres)), name: options.name };
  const reference =
    typeof input.reference === 'string'
      ? await readModelFor(problem, input.reference, withoutDoubts(warn), options.degree)
      : input.reference;
  const relief = await loadRelief(options, { degree: options.degree, radius: problem.prior.radius }, warn);
  requireMemory(problem, threadsOf(options), options.maxMemory);
  return {
    input,
    options,
    settings: { ...settingsOf(options, problem), ...describeManoeuvres(manoeuvres), ...input.settings },
    problem,
    sky: skyOf(problem),
    preprocessing: { ...preprocessingOf(options, true, manoeuvres), operator: input.operator },
    listed: await loadExclusions(options, warn),
    files,
    reference,
    relief,
  };
}

export function infoOf(
  { input, problem: { prior, settings }, sky, reference }: Plan,
  { simulated, span, spacecraft }: Pick<Source, 'simulated' | 'span' | 'spacecraft'>,
): RunInfo {
  return {
    mode: 'replay',
    body: sky.body.name,
    title: input.title,
    spacecraft,
    simulated,
    hasTrack: true,
    span,
    observable: settings.observable,
    degree: settings.degree,
    frame: sky.description.frame,
    prior,
    reference: reference && rescale(reference, prior),
  };
}
