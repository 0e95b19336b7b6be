// No job writes over what it reads. Each asks here before it does any work.
import { stat } from 'node:fs/promises';
import { InputError } from '../../base/input-error.js';
import { inspectFile } from '../../formats/record-formats.js';
import type { OptionSpecs } from '../../options/declare.js';
import {
  fileOutputs,
  identitiesAround,
  identityOf,
  isEarlierResult,
  type Output,
  type ResultKind,
  resultOutputs,
  runFolders,
} from '../../store/overwrites.js';
import { findFiles } from '../../streams/files/find-files.js';

export interface InputPaths {
  /** Models, kernels, scenarios and the like. */
  readonly files?: readonly string[];
  /** Files and folders that are searched for records. A job's own results may lie among them. */
  readonly records?: readonly string[];
}

/** The files that the options name to be read. */
export function filesAmong(specs: OptionSpecs, options: object): string[] {
  const values = options as Readonly<Record<string, string | string[] | undefined>>;
  return Object.entries(specs).flatMap(([name, { isPath, value }]) =>
    name === 'config' || (isPath && value === 'file') ? (values[name] ?? []) : [],
  );
}

/** Whether a file that was met in the search for records is no input, but was left by the same job. */
async function isOwn(found: string, output: Output): Promise<boolean> {
  if (!output.isCleared) return isEarlierResult(output);
  const streams = await inspectFile(found, { columns: [], orbitFrame: 'inertial' }).catch(() => []);
  return streams.length === 0;
}

async function guard(outputs: readonly Output[], { files = [], records = [] }: InputPaths): Promise<void> {
  const existing = new Map<string | undefined, Output>();
  for (const output of outputs) {
    const entry = await stat(output.path).catch(() => undefined);
    if (entry && (output.isCleared || entry.isFile())) existing.set(await identityOf(output.path), output);
  }
  if (existing.size === 0) return;

  const found = (await findFiles(records, () => undefined)).map(({ path }) => path);
  for (const [i, input] of [...files, ...found].entries()) {
    for (const identity of await identitiesAround(input)) {
      const output = existing.get(identity);
      if (!output || (i >= files.length && (await isOwn(input, output)))) continue;
      const where = output.path === input ? '' : ` as ${output.path}`;
      throw InputError.at(
        input,
        undefined,
        `is an input, and would be overwritten${where}. Give another --out`,
      );
    }
  }
}

/** For a job that writes one file, which begins as the result of this `kind` does. */
export const guardFile = (out: string, inputs: InputPaths, kind?: ResultKind): Promise<void> =>
  guard(fileOutputs(out, kind), inputs);

/** For a job that writes these results into a folder, and clears the `others`. Without `out` the folder is new. */
export async function guardFolder(
  out: string | undefined,
  inputs: InputPaths,
  kinds: readonly ResultKind[],
  others: readonly string[] = [],
): Promise<void> {
  if (out !== undefined)
    await guard([...resultOutputs(out, kinds), ...others.map((path) => ({ path, isCleared: true }))], inputs);
}

/** For a stored run, which writes its tables, its summary and these results. */
export async function guardRun(
  { out, export: exports = false }: { readonly out?: string; readonly export?: boolean },
  inputs: InputPaths,
  kinds: readonly ResultKind[] = [],
): Promise<void> {
  if (out !== undefined)
    await guardFolder(
      out,
      inputs,
      ['flags', 'arcs', 'events', 'alarms', 'exclusions', 'summary', ...kinds],
      runFolders(out, exports),
    );
}
