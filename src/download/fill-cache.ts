import { mkdir, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError, isInputError } from '../base/input-error.js';
import { CHECKSUM_LIST, filesOfDay, type RemoteFile, type Wanted } from './archive.js';
import { CacheSource, type SourceOptions } from './cache-source.js';
import { dropChecksumList, loadChecksumList } from './checksum-list.js';
import { OtherCopy } from './checksums.js';
import type { Outcome } from './fetch-file.js';
import { Withheld } from './transfer.js';

export interface CacheOptions extends SourceOptions {
  onProgress(fraction: number, label: string): void;
}

export interface CacheReport {
  fetched: number;
  cached: number;
  /** Of those, the files for which no checksum is known. */
  unchecked: number;
  /** Days' files and logs that the archive does not have. */
  readonly absent: string[];
  readonly failures: string[];
}

/** After so many files in a row have failed, the server is taken to be out of reach. */
const MOST_FAILURES_IN_A_ROW = 3;

const wayOut = ({ message, path, hex }: OtherCopy): string =>
  `${message}. Either the server holds another copy, or the published sum is wrong. The file is kept aside as ${path}; if you trust it, repeat the command with --accept ${hex}`;

async function prepare(cache: string): Promise<void> {
  try {
    // A cache that is made inside a checkout stays out of its commits.
    if (await mkdir(cache, { recursive: true })) await writeFile(join(cache, '.gitignore'), '*\n');
  } catch (error) {
    throw InputError.unreadable(cache, error);
  }
}

async function bringAll(
  source: CacheSource,
  wanted: readonly Wanted[],
  options: CacheOptions,
): Promise<CacheReport> {
  const report: CacheReport = { fetched: 0, cached: 0, unchecked: 0, absent: [], failures: [] };
  let unlisted = 0;

  async function bring({ what, candidates }: Wanted, done: number): Promise<void> {
    const show = (share: number): void => options.onProgress((done + share) / wanted.length, what);
    show(0);
    let withheld: Error | undefined;
    for (const file of candidates) {
      const outcome = await source.get(file, show).catch((error: Error): Outcome => {
        // Some servers answer 403, or with a page, for what they do not have.
        if (file.isUnlisted && error instanceof Withheld) return 'absent';
        const hasStandIn = error instanceof Withheld && !file.checksum && file !== candidates.at(-1);
        if (!file.isAssumed && !hasStandIn) throw error;
        if (hasStandIn) withheld = error;
        options.warn(error.message);
        return 'absent';
      });
      if (outcome === 'absent' && (file.checksum || file.isRequired))
        throw new Error(`${source.addressOf(file)}: the server has no such file`);
      if (outcome === 'absent') continue;
      report[outcome]++;
      if (!file.checksum) report.unchecked++;
      if (file.isUnlisted) unlisted++;
      return;
    }
    if (withheld) throw withheld;
    report.absent.push(what);
  }

  let failedInARow = 0;
  for (let i = 0; i < wanted.length && failedInARow < MOST_FAILURES_IN_A_ROW; i++) {
    try {
      await bring(wanted[i], i);
      failedInARow = 0;
    } catch (error) {
      if (isInputError(error)) throw error;
      report.failures.push(error instanceof OtherCopy ? wayOut(error) : (error as Error).message);
      failedInARow = error instanceof OtherCopy ? 0 : failedInARow + 1;
    }
  }
  if (unlisted > 0) {
    await dropChecksumList(source);
    options.warn(
      `${source.addressOf(CHECKSUM_LIST)}: the list of checksums lacks ${unlisted} of the files, so only their lengths are checked`,
    );
  }
  return report;
}

/** Brings the named files and the days into the cache. One file that fails does not stop the rest. */
export async function fillCache(
  named: readonly RemoteFile[],
  days: readonly string[],
  options: CacheOptions,
): Promise<CacheReport> {
  await prepare(options.cache);
  const source = new CacheSource(options);
  try {
    const wanted: Wanted[] = named.map((file) => ({ what: basename(file.place), candidates: [file] }));
    if (days.length > 0) {
      const show = (): void => options.onProgress(0, basename(CHECKSUM_LIST.place));
      const list = await loadChecksumList(source, days, options.warn, show);
      wanted.push(...days.flatMap((day) => filesOfDay(day, list)));
    }
    return await bringAll(source, wanted, options);
  } finally {
    await source.close();
  }
}
