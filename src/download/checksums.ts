// The sums that a file must have, and what becomes of a copy that has another.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { rename } from '../base/rename.js';
import { sizeOf } from './transfer.js';

export interface Checksum {
  readonly algorithm: 'md5' | 'sha256';
  readonly hex: string;
  /** Of sound copies that other servers hold. */
  readonly alternatives?: readonly string[];
}

/** The server holds another copy than the one whose sum is known: it has sent the same bytes twice. */
export class OtherCopy extends Error {
  constructor(
    message: string,
    /** Where the copy is kept. */
    readonly path: string,
    readonly hex: string,
  ) {
    super(message);
  }
}

/** Hidden, so that a run on the folder passes it over. */
export const hiddenBeside = (path: string, ending: 'part' | 'unverified' | 'accepted'): string =>
  join(dirname(path), `.${basename(path)}.${ending}`);

/** Undefined for a file that is empty or not there. */
export async function sumOf(path: string, { algorithm }: Checksum): Promise<string | undefined> {
  if ((await sizeOf(path)) === 0) return undefined;
  const hash = createHash(algorithm);
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** The known sums of the file at `path`, and one that the user has accepted for it before. */
export async function trustedSums(path: string, { hex, alternatives = [] }: Checksum): Promise<string[]> {
  const accepted = await readFile(hiddenBeside(path, 'accepted'), 'utf8').catch(() => undefined);
  return [hex, ...alternatives, ...(accepted === undefined ? [] : [accepted.trim()])];
}

/** Gives `copy` the name `path`, and notes its sum, so that later downloads leave it there. */
export async function acceptCopy(copy: string, path: string, hex: string): Promise<void> {
  await writeFile(hiddenBeside(path, 'accepted'), `${hex}\n`);
  await rename(copy, path);
}
