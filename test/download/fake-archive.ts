// An archive of one day, on loopback.
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { CHECKSUM_LIST } from '#dist/download/archive.js';
import { fillCache } from '#dist/download/fill-cache.js';
import { scratchFolder } from '../support/command.js';

export const DAY = '2012_03_01';
export const NAMES = [`kbr1c_${DAY}_x_04.asc`, `gni1b_${DAY}_a_04.asc`, `gnv1b_${DAY}_b_04.asc`];
export const content = Object.fromEntries(NAMES.map((name) => [name, randomBytes(30_000)]));
export const pathOf = (name: string) => `/grail/grail-l-lgrs-3-cdr-v1/grail_0101/level_1b/${DAY}/${name}`;

export const sumOf = (bytes, algorithm = 'sha256') => createHash(algorithm).update(bytes).digest('hex');

export const LIST = `/${CHECKSUM_LIST.path}`;

/** A file, or what answers in its place. */
export let files: Map<string, Buffer | ((response, request) => void)>;
/** What happens to the next requests for the ranging file. */
export let mishaps: ((response, rest: Buffer) => void)[];
export let ranges: (string | undefined)[];
export let mirror: string;
export let archivePort: number;
let scratch: (name: string) => string;
let runs = 0;

export function serve(request, response) {
  const { url, headers } = request;
  const whole = files.get(url);
  if (!whole) return response.writeHead(404).end();
  if (typeof whole === 'function') return whole(response, request);
  const from = Number(/\d+/.exec(headers.range ?? '0')[0]);
  response.statusCode = from > 0 ? 206 : 200;
  if (from > 0) response.setHeader('content-range', `bytes ${from}-${whole.length - 1}/${whole.length}`);
  const isRanging = url === pathOf(NAMES[0]);
  if (isRanging) ranges.push(headers.range);
  if (from >= whole.length)
    return response.writeHead(416, { 'content-range': `bytes */${whole.length}` }).end();
  const mishap = isRanging ? mishaps.shift() : undefined;
  return mishap ? mishap(response, whole.subarray(from)) : response.end(whole.subarray(from));
}

export const answer = (status: number) => (response) => response.writeHead(status).end();
export const redirect = (location: string) => (response) => response.writeHead(302, { location }).end();

/** Call at the top of a test file. Each test then finds the archive whole. Gives the file's scratch folder. */
export function serveArchive() {
  const server = createServer(serve);
  beforeAll(async () => {
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    archivePort = server.address().port;
    mirror = `http://127.0.0.1:${archivePort}`;
  });
  const pin = CHECKSUM_LIST.checksum.hex;
  afterAll(() => {
    CHECKSUM_LIST.checksum.hex = pin;
    server.close().closeAllConnections();
  });
  beforeEach(() => {
    const list = NAMES.map(
      (name) => `${sumOf(content[name], 'md5')}  grail_0101\\level_1b\\${DAY}\\${name.toUpperCase()}\r\n`,
    );
    files = new Map([
      ...NAMES.map((name) => [pathOf(name), content[name]]),
      [`/${CHECKSUM_LIST.path}`, Buffer.from(list.join(''))],
    ]);
    // This archive's list takes the place of the real one.
    CHECKSUM_LIST.checksum.hex = sumOf(files.get(LIST));
    mishaps = [];
    ranges = [];
  });
  return (scratch = scratchFolder());
}

export async function fill({
  cache = scratch(`cache-${runs++}`),
  retries = 1,
  days = [DAY],
  named = [],
  ...rest
} = {}) {
  const warnings: string[] = [];
  const options = { cache, mirror, retries, pauseMs: 1, stallMs: 1000, onProgress: () => undefined };
  const report = await fillCache(named, days, {
    ...options,
    environment: {},
    ...rest,
    warn: (message) => warnings.push(message),
  });
  const folder = join(cache, 'level_1b', DAY);
  const whole = NAMES.filter(
    (name) => existsSync(join(folder, name)) && readFileSync(join(folder, name)).equals(content[name]),
  );
  return { ...report, cache, folder, whole, warnings };
}
