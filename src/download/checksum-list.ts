// The archive's list of the days' checksums. Its name holds its date, so it may go while the files stay.
import { readFile, rm } from 'node:fs/promises';
import { CHECKSUM_LIST, type ChecksumList, filesOfDay, parseChecksumList } from './archive.js';
import type { CacheSource } from './cache-source.js';
import { OtherCopy } from './checksums.js';
import { Withheld } from './transfer.js';

export const dropChecksumList = (source: CacheSource): Promise<void> =>
  rm(source.pathOf(CHECKSUM_LIST), { force: true });

const namesAll = (list: ChecksumList, days: readonly string[]): boolean =>
  days.flatMap((day) => filesOfDay(day, list)).every(({ candidates }) => candidates[0].checksum);

/**
 * Only a list that seems whole stays in the cache. Another copy than the known one serves too, with a warning,
 * since a list can only hold a day back.
 */
export async function loadChecksumList(
  source: CacheSource,
  days: readonly string[],
  warn: (message: string) => void,
  onProgress: () => void,
): Promise<ChecksumList> {
  const address = source.addressOf(CHECKSUM_LIST);
  const outcome = await source.get(CHECKSUM_LIST, onProgress).catch((error: unknown) => {
    if (error instanceof Withheld || error instanceof OtherCopy) return error;
    throw error;
  });
  const isThere = outcome === 'cached' || outcome === 'fetched';
  const path = outcome instanceof OtherCopy ? outcome.path : isThere && source.pathOf(CHECKSUM_LIST);
  const list = parseChecksumList(path ? await readFile(path, 'latin1') : '');
  if (outcome instanceof OtherCopy && list.seemsWhole) {
    warn(
      `${outcome.message}. The days are checked against this copy, which is kept aside as ${outcome.path}; --accept ${outcome.hex} makes it the known one`,
    );
    return list;
  }
  if (outcome instanceof OtherCopy) await rm(outcome.path);
  // A copy that was cut between two lines shows only by what it lacks.
  if (list.seemsWhole && (outcome === 'fetched' || namesAll(list, days))) return list;
  await dropChecksumList(source);
  if (outcome === 'cached') return loadChecksumList(source, days, warn, onProgress);
  const cause = outcome instanceof Withheld ? `${outcome.message};` : `${address}:`;
  warn(
    list.sums.size > 0
      ? `${cause} the list of checksums is cut short, so of the days that it lacks only the lengths are checked`
      : `${cause} no list of checksums is there, so only the days' lengths are checked`,
  );
  return list;
}
