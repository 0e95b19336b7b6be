import { readFile, stat } from 'node:fs/promises';
import { InputError } from '../base/input-error.js';
import type { PageFile } from './page-files.js';

const MAX_MEGABYTES = 64;
/** How each format begins, read as Latin-1. */
const SIGNATURES = { 'image/jpeg': /^\xff\xd8\xff/, 'image/png': /^\x89PNG/, 'image/webp': /^RIFF.{4}WEBP/s };
const SIGNATURE_BYTES = 12;

/** Reads a user's image. The browser decodes it. */
export async function loadBasemap(path: string): Promise<PageFile> {
  const unreadable = (error: unknown): never => {
    throw InputError.unreadable(path, error);
  };
  const stats = await stat(path).catch(unreadable);
  if (!stats.isFile() || stats.size > MAX_MEGABYTES * 1e6)
    throw InputError.at(path, undefined, `a basemap must be a file of at most ${MAX_MEGABYTES} MB`);
  const body = await readFile(path).catch(unreadable);
  const start = body.toString('latin1', 0, SIGNATURE_BYTES);
  const [type] = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start)) ?? [];
  if (!type) throw InputError.at(path, undefined, 'a basemap must be a JPEG, PNG or WebP image');
  return { type, body };
}
