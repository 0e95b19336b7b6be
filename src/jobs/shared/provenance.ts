// What a result was made from, so that someone else can make it again.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { VERSION } from '../../base/version.js';
import { fileHolding } from '../../formats/archive/archive.js';
import type { RunStore } from '../../store/run-store.js';

export interface InputFile {
  readonly path: string;
  readonly bytes: number;
  /** Of the file as it lies on the disk, as `sha256sum` gives it. */
  readonly sha256: string;
}

type Noted = InputFile & { readonly changedMs: number };

const NOTE = 'note/inputs';

/** Undefined for what is gone, or is no plain file. A pipe has given what it had. */
async function checked(path: string, known?: Noted): Promise<Noted | undefined> {
  const entry = await stat(path).catch(() => undefined);
  if (!entry?.isFile()) return undefined;
  if (known?.bytes === entry.size && known.changedMs === entry.ctimeMs) return known;
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return { path, bytes: entry.size, sha256: hash.digest('hex'), changedMs: entry.ctimeMs };
}

const withoutTime = ({ path, bytes, sha256 }: Noted): InputFile => ({ path, bytes, sha256 });
const onDisk = (paths: readonly string[]): string[] =>
  [...new Set(paths.map((path) => resolve(fileHolding(path))))].sort();

export async function checksumsOf(paths: readonly string[]): Promise<InputFile[]> {
  const files: InputFile[] = [];
  for (const path of onDisk(paths)) files.push(...[(await checked(path)) ?? []].flat().map(withoutTime));
  return files;
}

/** A run's inputs, with an archive in the place of its members. One that it has read and that is gone stays, unless it has only moved. */
export async function noteInputs(store: RunStore, paths: readonly string[]): Promise<InputFile[]> {
  const earlier = new Map((await store.meta<Noted[]>(NOTE))?.map((file) => [file.path, file]));
  const present: Noted[] = [];
  for (const path of onDisk(paths)) present.push(...[(await checked(path, earlier.get(path))) ?? []].flat());
  const [names, sums] = [
    new Set(present.map(({ path }) => path)),
    new Set(present.map(({ sha256 }) => sha256)),
  ];
  const files = [...present];
  for (const file of earlier.values())
    if (!names.has(file.path) && !sums.has(file.sha256) && !(await stat(file.path).catch(() => undefined)))
      files.push(file);
  await store.putMeta(NOTE, files);
  return files.map(withoutTime);
}

/** For the head of a solution's file, which has no room for the list. The sum is that of the sorted checksums, one on a line. */
export function provenanceLines(inputs: readonly InputFile[]): Record<string, string> {
  const sums = inputs.map(({ sha256 }) => `${sha256}\n`).sort();
  const sum = createHash('sha256').update(sums.join('')).digest('hex');
  return {
    software: `ebbflow ${VERSION}`,
    ...(inputs.length > 0 && {
      input_files: `${inputs.length}, listed in summary.json, with the joint sha256 ${sum}`,
    }),
  };
}
