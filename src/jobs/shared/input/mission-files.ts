import { InputError, isInputError } from '../../../base/input-error.js';
import { ORBIT_STREAMS } from '../../../base/records.js';
import { type Heading, isAbout, type SampledFile } from '../../../formats/data-file.js';
import { inspectFile } from '../../../formats/record-formats.js';
import { catalogue } from '../../../streams/files/catalogue.js';
import { looksEcliptic, orbitFault, withTrueFrame } from '../../../streams/files/orbit-checks.js';
import { craftOf, pairFindings } from '../../../streams/files/pair-checks.js';
import { doubt, type Warn } from '../../../formats/bytes.js';
import { fileSource } from '../../../streams/files/file-source.js';
import type { Source } from '../../../streams/source.js';
import { csvOptionsOf, type InputOptions, type InputRules, inputRules, requireSky } from './input-rules.js';
import type { BodyName } from '../../../physics/bodies/facts.js';
import { findFiles } from '../../../streams/files/find-files.js';
import { shiftFinding } from '../../../streams/files/shift-check.js';

const missingCraft = (files: readonly SampledFile[]): string[] =>
  ORBIT_STREAMS.filter((wanted) => !files.some(({ stream }) => stream === wanted)).map(craftOf);

const noOrbitOf = (inputs: readonly string[], craft: string): string =>
  `${inputs.join(', ')}: holds no orbit file (GNI1B, GNV1B, OEM, Horizons or CSV) of spacecraft ${craft} for the time of the ranging`;

function warnOfEcliptic(files: readonly SampledFile[], { roughSky, warn }: InputRules): void {
  const file = files.find(
    (candidate) => isAbout(candidate, roughSky.body) && looksEcliptic(candidate, roughSky),
  );
  if (file)
    doubt(
      warn,
      `${file.path}: the orbit would be polar if its frame were the ecliptic, but is not in ICRF, the frame in which it is read`,
    );
}

/** A time shift is the cause of any other doubt whether the ranging follows the orbits. */
async function timeDoubts(files: SampledFile[], rules: InputRules, others: string[]): Promise<string[]> {
  const shift = await shiftFinding(files, rules.window, rules.timeBias);
  return shift === undefined ? others : [shift];
}

async function usableFiles(inputs: readonly string[], rules: InputRules): Promise<SampledFile[]> {
  const files = await catalogue(inputs, rules);
  for (const file of files) rules.requireUsable(file);
  return files;
}

async function requirePair(files: SampledFile[], rules: InputRules): Promise<void> {
  const { faults, doubts } = pairFindings(files);
  if (faults.length > 0) throw new InputError(faults[0]);
  for (const finding of await timeDoubts(files, rules, doubts)) doubt(rules.warn, finding);
  warnOfEcliptic(files, rules);
}

/** The files of the inputs, which must hold the ranging and both orbits of a mission about the body. */
export async function missionFiles(inputs: readonly string[], rules: InputRules): Promise<SampledFile[]> {
  const files = await usableFiles(inputs, rules);
  const [craft] = missingCraft(files);
  if (craft) throw new InputError(noOrbitOf(inputs, craft));
  await requirePair(files, rules);
  return files;
}

export interface FileListing {
  readonly files: readonly SampledFile[];
  /** Where an orbit is missing: what a job that needs both refuses the files with. */
  readonly noOrbit?: string;
}

/** As `missionFiles`, for a job that is not known yet, and may be a check of the ranging alone. */
export async function filesForAnyJob(inputs: readonly string[], rules: InputRules): Promise<FileListing> {
  const files = await usableFiles(inputs, rules);
  const [craft] = missingCraft(files);
  await (craft ? warnOfFindings(inputs, files, rules) : requirePair(files, rules));
  return { files, noOrbit: craft && noOrbitOf(inputs, craft) };
}

export async function missionSource(
  inputs: readonly string[],
  options: InputOptions,
  warn: Warn,
  say?: Warn,
  progress?: InputRules['progress'],
): Promise<Source> {
  const rules = await inputRules(options, warn, say, progress);
  return fileSource(await missionFiles(inputs, rules), rules);
}

/** The body of the first file that tells one, by its mission or the size of its orbit. */
export async function bodyOfFiles(
  inputs: readonly string[],
  options: InputOptions,
): Promise<BodyName | undefined> {
  const wanted = ({ stream, body }: Heading): boolean => stream !== 'ranging' || body !== undefined;
  for (const { path } of await findFiles(inputs, () => undefined)) {
    // What is wrong with a file is reported when the files are listed.
    const streams = await inspectFile(path, csvOptionsOf(options), { wanted }).catch((error: unknown) => {
      if (isInputError(error)) return [];
      throw error;
    });
    const body = streams.find((file) => file.body)?.body;
    if (body) return body;
  }
  return undefined;
}

/**
 * For `check`, which takes any mission and only warns of what `missionFiles` refuses. With `onFrame`, CSV too is
 * read in the frame that its positions show.
 */
export async function filesToCheck(
  inputs: readonly string[],
  rules: InputRules,
  onFrame?: Warn,
): Promise<SampledFile[]> {
  const listed = await catalogue(inputs, rules);
  const files = onFrame ? listed.map((file) => withTrueFrame(file, rules.roughSky, onFrame)) : listed;
  for (const file of files) requireSky(file, rules);
  await warnOfFindings(inputs, files, rules);
  return files;
}

async function warnOfFindings(
  inputs: readonly string[],
  files: SampledFile[],
  rules: InputRules,
): Promise<void> {
  const missing = missingCraft(files);
  if (missing.length === 1) rules.warn(noOrbitOf(inputs, missing[0]));
  const orbitFaults = files.flatMap((file) => {
    const fault = orbitFault(file, rules.roughSky);
    return fault === undefined ? [] : `${file.path}: ${fault}`;
  });
  const { faults, doubts } = pairFindings(files);
  // What is wrong with an orbit shows again when it is set beside the others.
  const findings =
    orbitFaults.length > 0
      ? orbitFaults.slice(0, 1)
      : [...faults, ...(await timeDoubts(files, rules, doubts))];
  for (const finding of findings) doubt(rules.warn, finding);
  if (findings.length === 0) warnOfEcliptic(files, rules);
}
