import { createHash } from 'node:crypto';
import { InputError } from '../../base/input-error.js';
import type { Problem } from '../../estimator/problem.js';
import type { ListedManoeuvre } from '../../formats/manoeuvre-list.js';
import { flagOf } from '../../options/declare.js';
import { holdsRun } from '../../store/database.js';
import { DamagedStore } from '../../store/integrity/inspection.js';
import { mend, type Obstacle } from '../../store/mend.js';
import { outputFolder } from '../../store/result-files.js';
import { type RunSettings, RunStore } from '../../store/run-store.js';

/** Stands for a file's content, so that the file may move. */
export function digest(arrays: readonly Float64Array[]): string {
  const hash = createHash('sha256');
  for (const array of arrays) hash.update(array);
  return hash.digest('hex').slice(0, 12);
}

export function describeSettings(
  names: readonly string[],
  options: Readonly<Record<string, unknown>>,
): RunSettings {
  return Object.fromEntries(
    names.map((name) => [name, options[name] === undefined ? 'default' : String(options[name]) || 'none']),
  );
}

/** For a run's settings: by content, so that the file may move. */
export function describeManoeuvres(listed: readonly ListedManoeuvre[]): { manoeuvres: string } {
  const checksum = digest(
    listed.map(({ start, end, written, after }) =>
      Float64Array.of(...(written ?? [start, end]), ...(after ? [after.craft, after.mass] : [])),
    ),
  );
  return { manoeuvres: listed.length === 0 ? 'none' : `${listed.length}, checksum ${checksum}` };
}

/** For a run's settings: by content, so that the files may move. */
export const describePrior = ({ prior, kernels }: Problem): RunSettings => ({
  prior: `degree ${prior.degree}, checksum ${digest([prior.c, prior.s, Float64Array.of(prior.gm, prior.radius)])}`,
  priorDegree: String(prior.degree),
  kernel:
    kernels.length === 0
      ? 'none'
      : `checksum ${digest(kernels.toSorted((a, b) => a.target - b.target).map(({ records }) => records))}`,
});

export const STORED_INPUT = 'a stored run';

interface Made {
  readonly command: string;
  readonly settings: RunSettings;
}

function requireSame(folder: string, earlier: Made, { command, settings }: Made): void {
  // What a run of an earlier release had, where it knew no choice
  const had: RunSettings = {
    ranging: 'kbr',
    truth: 'none',
    prior: 'none',
    ...(settings.input === STORED_INPUT && { input: 'files' }),
    jumpsPerDay: 'default',
    holdOut: 'default',
    ...earlier.settings,
  };
  // A run that has read files may go on with a program's records, and the other way round.
  const has: RunSettings =
    earlier.settings.input === STORED_INPUT ? { input: 'files', ...settings } : settings;
  const changes = Object.keys(had)
    .filter((name) => name in has && had[name] !== has[name])
    .map((name) => `${flagOf(name)} was ${had[name]} and is now ${has[name]}`);
  if (earlier.command === command && changes.length === 0) return;
  const cause =
    earlier.command === command
      ? `holds a run with other settings: ${changes.join('; ')}`
      : `holds a run of ${earlier.command}`;
  throw InputError.at(folder, undefined, `${cause}. Give another --out`);
}

const madeBeforeDamage = ({ inspection }: DamagedStore): Made | undefined =>
  inspection.origin?.['meta/settings'] as Made | undefined;

/** Those of the run in a folder, if one has begun there. A damaged store is left for `openRun` to mend. */
export async function storedSettings(folder: string | undefined): Promise<RunSettings | undefined> {
  if (folder === undefined || !holdsRun(folder)) return undefined;
  let store: RunStore | undefined;
  try {
    store = await RunStore.open(folder);
    return (await store.isEmpty()) ? undefined : (await store.settings.get())?.settings;
  } catch (error) {
    if (error instanceof DamagedStore) return madeBeforeDamage(error)?.settings;
    throw error;
  } finally {
    await store?.close();
  }
}

const GIVEN_ONCE: Obstacle = async () => 'its records came from a source that may not give them again';

/**
 * Opens a run's store, and mends it if it is damaged. One that holds a run already must have been made by the
 * same command and settings.
 */
export async function openRun(
  out: string | undefined,
  command: string,
  settings: RunSettings,
  warn: (message: string) => void,
  obstacle: Obstacle = GIVEN_ONCE,
): Promise<RunStore> {
  const folder = await outputFolder(out, command);
  const made = { command, settings };
  const store = await RunStore.open(folder).catch(async (error: unknown) => {
    if (!(error instanceof DamagedStore)) throw error;
    const earlier = madeBeforeDamage(error);
    if (earlier) requireSame(folder, earlier, made);
    warn(await mend(folder, error.inspection, obstacle));
    return RunStore.open(folder);
  });
  try {
    const earlier = (await store.isEmpty()) ? undefined : await store.settings.get();
    if (earlier) requireSame(folder, earlier, made);
    await store.database.seal();
    if (!earlier) await store.settings.put(made);
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}
