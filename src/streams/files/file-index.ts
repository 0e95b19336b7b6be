import { perStream, type StreamName } from '../../base/records.js';
import type { DataFile } from '../../formats/data-file.js';

interface Entry<F> {
  readonly file: F;
  /** Its place among the files as they were given. */
  readonly rank: number;
  /** The latest end of it and the files that start before it. */
  readonly reach: number;
}

/** Finds files by their time. Setting each of thousands against all the others would take minutes. */
export class FileIndex<F extends DataFile> {
  private readonly entries = perStream((): Entry<F>[] => []);

  constructor(files: readonly F[]) {
    for (const [rank, file] of [...files.entries()].sort(([, a], [, b]) => a.start - b.start)) {
      const entries = this.entries[file.stream];
      entries.push({
        file,
        rank,
        reach: Math.max(entries.at(-1)?.reach ?? -Infinity, file.end ?? file.start),
      });
    }
  }

  /** The files of a stream that reach into the time from `from` to `to`, in the order in which they were given. */
  within(stream: StreamName, from: number, to: number = from): F[] {
    const entries = this.entries[stream];
    let [low, high] = [0, entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entries[middle].file.start <= to) low = middle + 1;
      else high = middle;
    }
    const found: Entry<F>[] = [];
    for (let i = low - 1; i >= 0 && entries[i].reach >= from; i--)
      if ((entries[i].file.end ?? entries[i].file.start) >= from) found.push(entries[i]);
    return found.sort((a, b) => a.rank - b.rank).map(({ file }) => file);
  }

  /** The other files of its stream that overlap it. */
  beside(file: DataFile): F[] {
    const { stream, start, end = start } = file;
    return this.within(stream, start, end).filter((other) => other !== file);
  }
}
