import type { SourceItem } from '../base/records.js';
import { keepingDoubts } from '../formats/warn.js';
import { filesAmong, type InputPaths } from '../jobs/shared/guard-outputs.js';
import { inputRules } from '../jobs/shared/input/input-rules.js';
import { type FileListing, filesForAnyJob } from '../jobs/shared/input/mission-files.js';
import { burnTimesOf, flownRecords, planSimulation } from '../jobs/simulate/plan.js';
import type { OptionInputs } from '../options/declare.js';
import { FORCE_OPTIONS } from '../options/force-options.js';
import { INPUT_OPTIONS } from '../options/run-options.js';
import { MISSION_OPTIONS } from '../options/simulate-options.js';
import type { BodyName } from '../physics/bodies/facts.js';
import type { GravityField } from '../physics/field.js';
import { fileSource } from '../streams/files/file-source.js';
import { emitWarning, settingsFrom, type Warnings } from '../options/program-options.js';

/** The key of what a source knows of its files. A copy made by spreading keeps it, and it is no export. */
export const LISTING = Symbol('listing');

/** Records of the ranging and both orbits, merged by time. Unless it `pushes`, they are pulled, so none pile up. */
export interface Source {
  /** The time that it is expected to cover, in seconds past J2000. */
  readonly span: { readonly start: number; readonly end: number };
  readonly simulated: boolean;
  /** What its records orbit, and so the scale of their times. Unset where the source does not say. */
  readonly body?: BodyName;
  /** The names of A and B, where the input names its mission. */
  readonly spacecraft?: readonly [string, string];
  /** False where an orbit is missing, so that it serves `check` only. Unset where only its records tell. */
  readonly hasOrbits?: boolean;
  /** True where records come whether or not they are asked for. A job then calls `read` as soon as it is started. */
  readonly pushes?: boolean;
  readonly [LISTING]?: FileListing & { readonly epochs?: number; readonly doubts?: ReadonlySet<string> };
  /** What it reads, so that no run writes over that. */
  readonly paths?: InputPaths;
  /** In batches. It may leave out what lies before `from`. */
  read(from?: number): AsyncIterable<readonly SourceItem[]>;
}

const FILE_OPTIONS = { ...INPUT_OPTIONS, kernel: FORCE_OPTIONS.kernel } as const;
export type FileOptions = OptionInputs<typeof FILE_OPTIONS> & Warnings;

/** Level-1B or CSV files, or folders that hold them, as `ebbflow replay` reads them. Ranging alone serves `check`. */
export async function fromFiles(
  paths: string | readonly string[],
  { onWarning = emitWarning, ...options }: FileOptions = {},
): Promise<Source> {
  const settings = settingsFrom(FILE_OPTIONS, options);
  const doubts = new Set<string>();
  const rules = await inputRules(settings, keepingDoubts(onWarning, doubts));
  const listing = await filesForAnyJob([paths].flat(), rules);
  const source = fileSource(listing.files, rules);
  const { span, simulated, spacecraft, hasOrbits, epochs } = source;
  return {
    span,
    simulated,
    body: settings.body,
    spacecraft,
    hasOrbits,
    [LISTING]: { ...listing, epochs, doubts },
    paths: { files: filesAmong(FILE_OPTIONS, settings), records: [paths].flat() },
    read: (from = -Infinity) => source.read(from),
  };
}

export type SimulationOptions = OptionInputs<typeof MISSION_OPTIONS> & Warnings;

/** The mission of `ebbflow simulate`, flown on this thread as it is read, a day at a time. */
export async function simulate({ onWarning = emitWarning, ...options }: SimulationOptions = {}): Promise<
  Source & { readonly truth: GravityField; readonly burns: readonly { start: number; end: number }[] }
> {
  const simulation = await planSimulation(settingsFrom(MISSION_OPTIONS, options), onWarning);
  const { start, duration, model } = simulation;
  return {
    truth: model.field,
    burns: burnTimesOf(simulation),
    paths: { files: filesAmong(MISSION_OPTIONS, options) },
    span: { start, end: start + duration },
    simulated: true,
    hasOrbits: true,
    read: () => flownRecords(simulation),
  };
}
