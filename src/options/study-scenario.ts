import { basename, dirname, resolve } from 'node:path';
import { z } from 'zod';
import { InputError, isInputError } from '../base/input-error.js';
import { flagOf, resolveOptions } from './declare.js';
import {
  builtInScenario,
  builtInScenarios,
  isFile,
  readJsonObject,
  scenarioOptions,
} from './scenario-file.js';
import { PRIOR_NAMES, STUDY_RUN_OPTIONS, type StudyRunOptions } from './study-options.js';

/** Options as they were written, by their camel-case names. */
type Written = Readonly<Record<string, unknown>>;

export interface ScenarioRun {
  readonly name: string;
  readonly own: Written;
  readonly options: StudyRunOptions;
}

export interface Scenario {
  readonly file: string;
  readonly title: string;
  readonly description: string;
  readonly shared: Written;
  readonly runs: readonly ScenarioRun[];
}

const RUNS_ERROR = 'a study needs "runs": a list of objects, each with a "name" and its options';
const LAYOUT = z.looseObject({
  title: z.string({ error: '"title" must be text' }).optional(),
  description: z.string({ error: '"description" must be text' }).optional(),
  runs: z
    .array(
      z.looseObject(
        { name: z.string({ error: RUNS_ERROR }).min(1, { error: RUNS_ERROR }) },
        { error: RUNS_ERROR },
      ),
      { error: RUNS_ERROR },
    )
    .min(1, { error: RUNS_ERROR }),
});

export const builtInStudies = (): string[] =>
  builtInScenarios().filter((name) => 'runs' in readJsonObject(builtInScenario(name)));

function locate(given: string): string {
  if (isFile(given)) return given;
  const names = builtInStudies();
  if (names.includes(given)) return builtInScenario(given);
  throw InputError.at(given, undefined, `neither a file nor one of the studies ${names.join(', ')}`);
}

/** Names the run in any complaint about the input. */
export function inRun(file: string, name: string, error: unknown): unknown {
  return isInputError(error) ? InputError.at(file, undefined, `run "${name}": ${error.message}`) : error;
}

/** Names and values, as a scenario spells them. */
export const inWords = (options: Written): [string, string][] =>
  Object.entries(options).map(([name, value]) => [flagOf(name).slice('--'.length), String(value)]);

/** A run's options win over the scenario's, and `overrides` over both. All are checked before any work is done. */
export function readStudy(given: string, overrides: Written): Scenario {
  const file = locate(given);
  const layout = LAYOUT.safeParse(readJsonObject(file));
  if (!layout.success) throw InputError.at(file, undefined, layout.error.issues[0].message);
  const { title = basename(file, '.json'), description = '', runs, ...rest } = layout.data;
  const shared = { ...scenarioOptions(file, rest, STUDY_RUN_OPTIONS), ...overrides };

  function runOf({ name, ...content }: (typeof runs)[number], index: number): ScenarioRun {
    if (runs.findIndex((run) => run.name === name) < index)
      throw InputError.at(file, undefined, `two runs are named "${name}"`);
    const written = Object.entries(scenarioOptions(file, content, STUDY_RUN_OPTIONS));
    const own = Object.fromEntries(written.filter(([option]) => !(option in overrides)));
    try {
      const options = resolveOptions(STUDY_RUN_OPTIONS, { ...shared, ...own });
      if (!PRIOR_NAMES.includes(options.prior) && !('prior' in overrides))
        options.prior = resolve(dirname(file), options.prior);
      return { name, own, options };
    } catch (error) {
      throw inRun(file, name, error);
    }
  }
  return { file, title, description, shared, runs: runs.map(runOf) };
}
