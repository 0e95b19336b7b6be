import { InputError } from '../../../base/input-error.js';
import type { SampledFile } from '../../../formats/data-file.js';
import { CSV_OPTIONS } from '../../../options/input-options.js';
import type { InputCommandOptions } from '../../../options/run-options.js';
import type { Sky } from '../../../physics/sky.js';
import { toIso } from '../../../physics/time.js';
import type { Obstacle } from '../../../store/mend.js';
import type { RunSettings, RunStore } from '../../../store/run-store.js';
import { fileSource } from '../../../streams/files/file-source.js';
import { findFiles } from '../../../streams/files/find-files.js';
import { obstacleToRereading, resumeFiles } from '../../../streams/files/resume-files.js';
import type { OpenInput } from '../../../streams/source.js';
import type { FrontEnd } from '../front-end.js';
import { describeSettings, STORED_INPUT } from '../run-folder.js';
import { type InputOptions, type InputRules, inputRules } from './input-rules.js';
import { openLiveInput } from './live-input.js';
import { type Opening, takeBack } from './opening.js';
import { openStoredInput, storedRunAmong } from './stored-input.js';

/** A run's records. They are opened against its store, which knows what was read before. */
export interface RunInput {
  readonly title: string;
  /** What of it shapes the result. */
  readonly settings: RunSettings;
  open(store: RunStore, opening: Opening): Promise<OpenInput>;
  /** Asked when the store has lost records. Without it they count as given only once. */
  readonly obstacleToRereading?: Obstacle;
}

/** `find` lists the files of a run that does not wait for more, and refuses what it cannot use. */
export async function runInput(
  named: readonly string[],
  options: InputCommandOptions & Pick<InputOptions, 'forces'>,
  find: (inputs: readonly string[], rules: InputRules) => Promise<SampledFile[]>,
  frontEnd: FrontEnd,
): Promise<RunInput & { readonly files: readonly SampledFile[]; readonly sky: Sky }> {
  const { say, warn } = frontEnd;
  const inputs = named.length > 0 ? named : options.input;
  if (inputs.length === 0 && (options.follow || !options.listen))
    throw new InputError('give a file or folder to read; only --listen can do without');
  // Notes wait until the run begins, so that a refusal stands alone.
  const notes: string[] = [];
  const rules = await inputRules(options, warn, (note) => notes.push(note), frontEnd.progress);
  const { window, sky } = rules;
  const live = options.follow || options.listen;
  const title = inputs.join(', ') || 'Live feed';
  const stored = live ? undefined : await storedRunAmong(inputs, rules, options.out);
  const settings = describeSettings(
    ['body', 'timeScale', 'from', 'follow', 'ranging', ...Object.keys(CSV_OPTIONS)],
    {
      ...options,
      body: sky.body.name,
      timeScale: rules.csv.timeScale,
      from: window.from === undefined ? undefined : toIso(window.from),
      ranging: options.ranging ?? 'kbr',
      follow: live ? 'on (or --listen)' : 'off',
    },
  );
  // A mistyped folder is refused, not waited for.
  if (live) await findFiles(inputs, () => undefined);
  const files = live || stored ? [] : await find(inputs, rules);
  const obstacle: Obstacle = async (known) => (stored ? undefined : obstacleToRereading(known, files));
  async function open(store: RunStore, opening: Opening): Promise<OpenInput> {
    const allowance = options.allowanceSeconds;
    for (const note of notes.splice(0)) say(note);
    if (live) return openLiveInput(inputs, options, { ...rules, say }, store, opening);
    await takeBack(store, opening, allowance, async () => obstacle(await store.input.get()));
    if (stored) return openStoredInput(stored, store, rules, options.observable);
    const read = await resumeFiles(store, files, window, allowance, warn);
    return { source: fileSource(read, rules), files: () => read.map(({ path }) => path) };
  }
  return {
    ...{ title, sky, files, open },
    settings: stored ? { ...settings, input: STORED_INPUT } : settings,
    obstacleToRereading: live ? undefined : obstacle,
  };
}
