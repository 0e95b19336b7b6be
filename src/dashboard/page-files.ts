import { readdir, readFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { builtFile } from '../base/built-file.js';

export interface PageFile {
  readonly type: string;
  readonly body: Buffer;
}

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** The built page by URL path. It is read once, so no request ever names a file on disk. */
export async function loadPageFiles(): Promise<ReadonlyMap<string, PageFile>> {
  const folder = dirname(builtFile('dashboard/page/index.html'));
  const files = new Map<string, PageFile>();
  for (const name of await readdir(folder)) {
    const type = TYPES[extname(name)] ?? 'application/octet-stream';
    files.set(name === 'index.html' ? '/' : `/${name}`, { type, body: await readFile(join(folder, name)) });
  }
  return files;
}
