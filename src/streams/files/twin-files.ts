// A day that is there twice counts once.
import type { Warn } from '../../formats/bytes.js';
import type { DataFile, SampledFile } from '../../formats/data-file.js';
import { RECORD_FORMATS, soundRecords } from '../../formats/record-formats.js';
import { FileIndex } from './file-index.js';

/** How far a file may reach beyond its twin: a step of coarser sampling, but never much of its span. */
const TOLERANCE = { seconds: 30, share: 0.01 };
/** The better first */
const PRODUCTS = RECORD_FORMATS.flatMap(({ products }) => products);

const lengthOf = ({ start, end = start }: DataFile): number => end - start;
const declaredLengthOf = ({ start, declaredEnd = start }: DataFile): number => declaredEnd - start;

/**
 * Whether `kept` makes `other` needless. A short file within a long one is no twin, since it may fill a gap, unless
 * its header shows it to be a copy that was cut off.
 */
export function replaces(kept: DataFile, other: DataFile): boolean {
  const tolerance = Math.min(TOLERANCE.seconds, TOLERANCE.share * lengthOf(other));
  return (
    kept.stream === other.stream &&
    kept.start <= other.start + tolerance &&
    (kept.end ?? kept.start) >= (other.end ?? other.start) - tolerance &&
    2 * Math.max(lengthOf(other), declaredLengthOf(other)) >= lengthOf(kept)
  );
}

/** The better first: by product, then by version. */
export const byMerit = (a: SampledFile, b: SampledFile): number =>
  PRODUCTS.indexOf(a.product) - PRODUCTS.indexOf(b.product) ||
  b.version - a.version ||
  (a.lacks?.length ?? 0) - (b.lacks?.length ?? 0);

/** Those of the files, given with the better first, that no better one replaces. */
export function withoutTwins(ranked: readonly SampledFile[], warn: Warn): SampledFile[] {
  const index = new FileIndex(ranked);
  const kept = new Set<SampledFile>();
  for (const file of ranked) {
    const twin = index.beside(file).find((other) => kept.has(other) && replaces(other, file));
    if (!twin) kept.add(file);
    // The archive holds every orbit in both frames, so that is no news.
    else if (twin.frame === file.frame || !twin.mission || !file.mission)
      warn(`${file.path}: covers the same time as ${twin.path}; passed over`);
  }
  return [...kept];
}

/** Of two copies of equal merit one may be cut short whatever its header says, so their records are counted. */
export async function bestFiles(files: readonly SampledFile[], warn: Warn): Promise<SampledFile[]> {
  const index = new FileIndex(files);
  const counts = new Map<SampledFile, number>();
  for (const file of files) {
    const isCopy = (other: SampledFile): boolean =>
      byMerit(file, other) === 0 && (replaces(file, other) || replaces(other, file));
    let count = 0;
    if (index.beside(file).some(isCopy)) for await (const { length } of soundRecords(file)) count += length;
    counts.set(file, count);
  }
  const ranked = files.toSorted((a, b) => byMerit(a, b) || counts.get(b)! - counts.get(a)!);
  const kept = new Set(withoutTwins(ranked, warn));
  return files.filter((file) => kept.has(file));
}
