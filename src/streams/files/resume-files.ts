// Which files a run reads when it goes on, and how far its log must go back for new ones.
import { resolve } from 'node:path';
import { InputError } from '../../base/input-error.js';
import { sizeOf } from '../../formats/archive/archive.js';
import type { DataFile } from '../../formats/data-file.js';
import { DAY, toIso } from '../../physics/time.js';
import type { RunStore } from '../../store/run-store.js';
import { FileIndex } from './file-index.js';
import { type InputFile, spanOf, type TimeWindow } from './file-source.js';
import { rewind, segmentsBefore } from '../../store/rewind.js';
import { reachWith, WARM_UP } from '../source.js';
import { replaces } from './twin-files.js';
import { hasScaledStamps } from '../../formats/csv-records.js';

interface KnownFile extends InputFile {
  readonly bytes: number;
}

interface KnownInput {
  readonly files: readonly KnownFile[];
  readonly to?: number;
  /** Set if the log began with records from elsewhere. */
  readonly partial?: true;
}

/** By content, so that a file may move. */
const identityOf = ({ stream, start, bytes }: KnownFile): string => `${stream} ${start} ${bytes}`;
const byIdentity = (files: readonly KnownFile[]): Map<string, KnownFile> =>
  new Map(files.toReversed().map((file) => [identityOf(file), file]));

/** Whatever its times are read as. */
const isCopy = (known: KnownFile, other: KnownFile): boolean =>
  known.stream === other.stream &&
  (resolve(other.path) === known.path ||
    (known.bytes === other.bytes && known.start === (other.conversion ?? other).start));

/** A file that an earlier version, which took all times as they stood, has read otherwise than it would be now. */
async function misreadFile(
  known: readonly KnownFile[],
  present: readonly KnownFile[],
): Promise<KnownFile | undefined> {
  for (const file of known) {
    if (file.timeScale !== undefined || !file.csv) continue;
    const copy = present.find((other) => isCopy(file, other));
    if (copy?.conversion) return file;
    if (copy) continue;
    // A file that is not given again is taken to be like the new ones.
    if (present.some(({ conversion }) => conversion)) return file;
    if ((await sizeOf(file.path)) === file.bytes && (await hasScaledStamps(file.path, file.csv))) return file;
  }
  return undefined;
}

const withSizes = (files: readonly DataFile[]): Promise<KnownFile[]> =>
  Promise.all(files.map(async (file) => ({ ...file, bytes: (await sizeOf(file.path))! })));

async function notGivenAgain(
  known: readonly KnownFile[],
  present: readonly KnownFile[],
): Promise<Record<'there' | 'gone', KnownFile[]>> {
  const [there, gone]: KnownFile[][] = [[], []];
  const [identities, paths] = [byIdentity(present), new Set(present.map(({ path }) => resolve(path)))];
  const index = new FileIndex(present);
  for (const file of known) {
    // A file that has grown, was mended or is a better twin takes the place of what it was.
    if (
      identities.has(identityOf(file)) ||
      paths.has(file.path) ||
      index.beside(file).some((other) => replaces(other, file))
    )
      continue;
    ((await sizeOf(file.path)) === file.bytes ? there : gone).push(file);
  }
  return { there, gone };
}

/** Why reading a run's files again would not give the log that it had, if there is a reason. */
export async function obstacleToRereading(
  input: object | undefined,
  given: readonly DataFile[],
): Promise<string | undefined> {
  const known = input as KnownInput | undefined;
  if (!known || known.partial) return 'it does not know the files of all its records';
  const [gone] = (await notGivenAgain(known.files, await withSizes(given))).gone;
  if (gone) return `${gone.path} is no longer there`;
  const late = known.files.find(({ lateBefore }) => lateBefore !== undefined);
  return late && `records of ${late.path} came late, and would now be used`;
}

/** The given files and those that the run had before, with the log taken back as far as new records reach. */
export async function resumeFiles(
  store: RunStore,
  given: readonly DataFile[],
  { to }: TimeWindow,
  allowance: number,
  warn: (message: string) => void,
): Promise<InputFile[]> {
  const refusal = (cause: string): InputError => InputError.at(store.folder, undefined, cause);
  const present = await withSizes(given);
  let logged = await segmentsBefore(store, Infinity);
  const stored = (await store.isEmpty()) ? undefined : ((await store.input.get()) as KnownInput | undefined);
  const partial = stored ? stored.partial : logged.count > 0 || undefined;
  let known = stored ?? { files: [], to };
  const misread = await misreadFile(known.files, present);
  if (misread) {
    const chosen = present.find(
      (file) => isCopy(misread, file) && file.conversion && !file.statesScale,
    )?.conversion;
    if (chosen) {
      const change = `--time-scale was ${chosen.to} and is now ${chosen.from}`;
      throw refusal(`holds a run with other settings: ${change}. Give another --out`);
    }
    const cause = `an earlier version did not convert the times of ${misread.path}`;
    for (const file of known.files) {
      if (
        present.some((other) => isCopy(file, other)) ||
        (!file.csv && (await sizeOf(file.path)) === file.bytes)
      )
        continue;
      throw refusal(`${cause}. Give all the run's files again, ${file.path} too, or another --out`);
    }
    warn(`${store.folder}: ${cause}, so the run is made anew from its files`);
    await rewind(store, 0);
    logged = { count: 0, end: -Infinity };
    known = { files: known.files.filter((file) => !present.some((other) => isCopy(file, other))), to };
  }
  if ((to ?? Infinity) < Math.min(known.to ?? Infinity, logged.end)) {
    throw refusal(`holds a run that reaches ${toIso(logged.end)}, beyond --to. Give another --out`);
  }

  const before = byIdentity(known.files);
  const added = byIdentity(present.filter((file) => !before.has(identityOf(file))));
  const files: KnownFile[] = present.map((file) => ({
    ...file,
    lateBefore: before.get(identityOf(file))?.lateBefore,
  }));
  const { there, gone } = await notGivenAgain(known.files, present);
  files.push(...there);
  const goneAfter = (time: number): KnownFile[] =>
    gone.filter((file) => (file.end ?? file.start + DAY) > time - WARM_UP && file.start < (to ?? Infinity));
  const unread = (await store.finishedAt.get()) === logged.end ? [] : goneAfter(logged.end);
  for (const { path } of unread) warn(`${path}: is no longer there, so the run goes on without it`);

  const firstNew = Math.min(
    spanOf([...added.values()]).start,
    (to ?? Infinity) > (known.to ?? Infinity) ? known.to! : Infinity,
  );
  const kept = await segmentsBefore(store, firstNew, reachWith(allowance));
  const [missed] = goneAfter(kept.end);
  let input = files;
  if (kept.count < logged.count && missed) {
    warn(
      `${missed.path}: is no longer there, so the arcs up to ${toIso(logged.end)} stay as they are, and new records before then are late`,
    );
    input = files.map((file) => (added.has(identityOf(file)) ? { ...file, lateBefore: logged.end } : file));
  } else if (firstNew < Infinity) await rewind(store, kept.count);
  // The sample of a file's head has served by now, and is not stored.
  await store.input.put({
    files: [...input, ...gone].map((file) => ({ ...file, path: resolve(file.path), head: undefined })),
    to,
    partial,
  } satisfies KnownInput);
  return input;
}
