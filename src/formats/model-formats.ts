// The formats of gravity models, and which of them a file has.
import { InputError, isInputError } from '../base/input-error.js';
import { listArchive } from './archive/archive.js';
import type { Warn } from './bytes.js';
import { COF } from './cof.js';
import { GFC } from './gfc.js';
import { GSM } from './gsm.js';
import { A_MODEL, knownFile } from './known-files.js';
import { LIMITS } from './limits.js';
import { type LineBatch, readLines } from './lines.js';
import type { ModelFormat } from './model-format.js';
import { isRow, PLAIN } from './model-plain.js';
import { SHADR } from './shadr.js';
import { quiet } from './warn.js';

/** The surest mark first, since the free text of one format may quote the header of another. */
const MODEL_FORMATS: readonly ModelFormat[] = [GFC, GSM, COF, SHADR, PLAIN];
const MARKS = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(
  MODEL_FORMATS.map(({ mark }) => mark),
);
const MODELS_NAMED = 10;

export interface Head {
  readonly format: ModelFormat;
  readonly headerLines: readonly string[];
}

/** Takes from `batches` as many as a header may fill, and gives them back as `taken`. */
export async function findHead(
  batches: AsyncIterator<LineBatch>,
): Promise<{ head?: Head; taken: LineBatch[] }> {
  const taken: LineBatch[] = [];
  for (let count = 0; count < LIMITS.headerLines;) {
    const next = await batches.next();
    if (next.done) break;
    taken.push(next.value);
    count += next.value.lines.length;
  }
  const lines = taken.flatMap((batch) => batch.lines).slice(0, LIMITS.headerLines);
  for (const format of MODEL_FORMATS) {
    const last = lines.findIndex(format.recognises);
    if (last >= 0) return { head: { format, headerLines: lines.slice(0, last + 1) }, taken };
  }
  return { taken };
}

/** For a file in whose first lines `findHead` found none. */
export function notAModel(path: string, taken: readonly LineBatch[]): InputError {
  const firstRow = taken[0]?.lines.findIndex(isRow) ?? -1;
  const cause =
    firstRow < 0
      ? `found no ${MARKS}`
      : `line ${firstRow + 1} looks like a row of coefficients, but no line above it gives GM and radius as plain numbers`;
  return InputError.at(path, undefined, `is not a gravity model: ${cause}`);
}

/** For a file whose reading has failed: what it is, if that is known and no model. */
export async function otherThanModel(path: string): Promise<InputError | undefined> {
  const known = await knownFile(path);
  return known && known.cause !== A_MODEL
    ? InputError.at(path, undefined, `is not a gravity model: it ${known.cause}`)
    : undefined;
}

async function beginsAsModel(path: string): Promise<boolean> {
  const batches = readLines(path, quiet);
  try {
    return (await findHead(batches)).head !== undefined;
  } catch (error) {
    // Such as an image, whose "lines" are too long
    if (isInputError(error)) return false;
    throw error;
  } finally {
    await batches.return(undefined);
  }
}

async function modelsAmong(paths: readonly string[]): Promise<string[]> {
  const models: string[] = [];
  for (const path of paths) if (await beginsAsModel(path)) models.push(path);
  return models;
}

/** Whether a file is a gravity model, or an archive with one. */
export const holdsModel = async (path: string): Promise<boolean> =>
  (await modelsAmong((await listArchive(path, quiet)) ?? [path])).length > 0;

/** The path itself, or for an archive that of its one model. */
export async function modelAt(path: string, warn: Warn): Promise<string> {
  const members = await listArchive(path, warn);
  if (!members) return path;
  const models = await modelsAmong(members);
  if (models.length === 1) return models[0];
  const more = models.length > MODELS_NAMED ? ', …' : '';
  const cause =
    models.length === 0
      ? `is an archive with no gravity model among its ${members.length} files`
      : `holds ${models.length} gravity models; choose one by its path: ${models.slice(0, MODELS_NAMED).join(', ')}${more}`;
  throw InputError.at(path, undefined, cause);
}
