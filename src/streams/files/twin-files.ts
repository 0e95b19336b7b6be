// A day that is there twice counts once.
import { isInputError } from '../../base/input-error.js';
import type { Warn } from '../../formats/bytes.js';
import { type SampledFile, type DataFile, readRecords } from '../../formats/data-file.js';

/** How far a file may reach beyond its twin: a step of coarser sampling, but never much of its span. */
const TOLERANCE = { seconds: 30, share: 0.01 };
/** The better first */
const PRODUCTS = ['KBR1C', 'KBR1B', 'GNI1B', 'GNV1B', 'CSV'];

const lengthOf = ({ start, end = start }: DataFile): number => end - start;

/** Whether `kept` makes `other` needless. A short file within a long one is no twin: it may fill a gap. */
export function replaces(kept: DataFile, other: DataFile): boolean {
  const tolerance = Math.min(TOLERANCE.seconds, TOLERANCE.share * lengthOf(other));
  return (
    kept.stream === other.stream &&
    kept.start <= other.start + tolerance &&
    (kept.end ?? kept.start) >= (other.end ?? other.start) - tolerance &&
    2 * lengthOf(other) >= lengthOf(kept)
  );
}

/** The better first: by product, then by version. */
export const byMerit = (a: SampledFile, b: SampledFile): number =>
  PRODUCTS.indexOf(a.product) - PRODUCTS.indexOf(b.product) ||
  b.version - a.version ||
  (a.lacks?.length ?? 0) - (b.lacks?.length ?? 0);

/** Those of the files, given with the better first, that no better one replaces. */
export function withoutTwins(ranked: readonly SampledFile[], warn: Warn): SampledFile[] {
  const kept: SampledFile[] = [];
  for (const file of ranked) {
    const twin = kept.find((other) => replaces(other, file));
    if (!twin) kept.push(file);
    // The archive holds every orbit in both frames, so that is no news.
    else if (twin.frame === file.frame)
      warn(`${file.path}: covers the same time as ${twin.path}; passed over`);
  }
  return kept;
}

async function countRecords(file: SampledFile): Promise<number> {
  let count = 0;
  try {
    for await (const items of readRecords(file, () => undefined, false))
      count += items.filter(({ kind }) => kind === file.stream).length;
  } catch (error) {
    if (!isInputError(error)) throw error;
  }
  return count;
}

/** Of two copies of equal merit one may be cut short whatever its header says, so their records are counted. */
export async function bestFiles(files: readonly SampledFile[], warn: Warn): Promise<SampledFile[]> {
  const counts = new Map<SampledFile, number>();
  for (const file of files) {
    const isCopy = (other: SampledFile): boolean =>
      other !== file && byMerit(file, other) === 0 && (replaces(file, other) || replaces(other, file));
    counts.set(file, files.some(isCopy) ? await countRecords(file) : 0);
  }
  const kept = new Set(
    withoutTwins(
      files.toSorted((a, b) => byMerit(a, b) || counts.get(b)! - counts.get(a)!),
      warn,
    ),
  );
  return files.filter((file) => kept.has(file));
}
