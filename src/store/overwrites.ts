// Which files a job writes over or removes, and whether a path leads to one of them.
import { open, realpath, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { FOLDER as CHECKPOINTS_FOLDER } from './checkpoint-files.js';
import { STORE_FOLDER } from './database.js';
import { FOLDER as NORMALS_FOLDER } from './normals-folder.js';
import { draftOf } from './result-files.js';
import { RESULT_FILES } from './result-names.js';

export type ResultKind = keyof typeof RESULT_FILES;

export interface Output {
  readonly path: string;
  readonly kind?: ResultKind;
  /** It may be a folder, which then goes with all that it holds. */
  readonly isCleared?: boolean;
}

/** Of the results that may be written into a folder of records. */
const BEGINNINGS: Partial<Record<ResultKind, string>> = {
  solution: 'begin_of_head',
  flags: 'time,stream,reason,',
  arcs: 'start,end,epochs,',
  events: 'start,end,stream,kind,size,',
  alarms: 'start,end,stream,kind,state,',
  exclusions: 'start [',
  summary: '{',
};

export const fileOutputs = (path: string, kind?: ResultKind): Output[] => [
  { path, kind },
  { path: draftOf(path), kind },
];

export const resultOutputs = (folder: string, kinds: readonly ResultKind[]): Output[] =>
  kinds.flatMap((kind) => fileOutputs(join(folder, RESULT_FILES[kind]), kind));

/** The folders that a run keeps for itself, and clears as it sees fit. */
export function runFolders(folder: string, withNormals: boolean): string[] {
  const normals = join(folder, NORMALS_FOLDER);
  return [
    join(folder, STORE_FOLDER),
    join(folder, CHECKPOINTS_FOLDER),
    ...(withNormals ? [normals, draftOf(normals)] : []),
  ];
}

/** The same for every path to a file or folder, through links of either kind. Undefined where there is none. */
export async function identityOf(path: string): Promise<string | undefined> {
  const entry = await stat(path, { bigint: true }).catch(() => undefined);
  // Some network drives number no file.
  return entry && (entry.ino === 0n ? realpath(path) : `${entry.dev}:${entry.ino}`);
}

/** Those of a file and of all that holds it: its archive, if it is a member of one, and the folders above. */
export async function identitiesAround(path: string): Promise<string[]> {
  const real = await realpath(path).catch(() => path);
  const [own, parent] = [await identityOf(real), dirname(real)];
  return [...(own === undefined ? [] : [own]), ...(parent === real ? [] : await identitiesAround(parent))];
}

/** Whether a file holds nothing, or what the same job wrote there before. */
export async function isEarlierResult({ path, kind }: Output): Promise<boolean> {
  const beginning = kind && BEGINNINGS[kind];
  const file = beginning && (await open(path).catch(() => undefined));
  if (!file) return false;
  const { buffer, bytesRead } = await file.read(Buffer.alloc(beginning.length)).finally(() => file.close());
  return beginning.startsWith(buffer.toString('latin1', 0, bytesRead));
}
