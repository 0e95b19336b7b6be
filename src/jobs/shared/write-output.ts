import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../base/input-error.js';
import { topographyFiles } from '../../formats/topography.js';
import { writeWhole } from '../../store/result-files.js';
import { guardFile } from './guard-outputs.js';

/** For a job that reads a model, and perhaps a second one and a topography. */
export async function guardOutput(
  model: string,
  {
    out,
    reference,
    topography,
  }: { readonly out?: string; readonly reference?: string; readonly topography?: string },
): Promise<void> {
  if (out === undefined) return;
  const shape = topography === undefined ? [] : await topographyFiles(topography);
  await guardFile(out, { files: [model, reference ?? [], shape].flat() });
}

/** Makes the file's folder if need be. */
export async function writeOutput(
  path: string,
  parts: Iterable<string | Uint8Array> | AsyncIterable<string>,
): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeWhole(path, parts);
  } catch (error) {
    throw InputError.unreadable(path, error);
  }
}
