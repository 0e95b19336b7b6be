import { Readable } from 'node:stream';
import { defer, finalize, type Observable } from 'rxjs';
import type { SourceItem } from '../base/records.js';
import { handledLater } from '../base/tasks.js';
import type { Source } from './sources.js';

/** Goes on with one and the same reading, however often it is called. */
export type Read = (from: number) => AsyncIterable<readonly SourceItem[]>;

type Batch = readonly SourceItem[];

/** Like `for await`, it takes a plain list of batches too. */
function begin(source: Source, from: number): AsyncIterator<Batch> {
  const batches = source.read(from);
  return (Symbol.asyncIterator in batches ? batches : Readable.from(batches))[Symbol.asyncIterator]();
}

/**
 * Ties one reading of the source to each subscription to a job. A job takes a while to open its store and threads,
 * so the reading of a source that pushes begins before that. It ends with the job, though the source be silent.
 */
export function withReading<T>(source: Source, job: (read: Read) => Observable<T>): Observable<T> {
  return defer(() => {
    let batches = source.pushes ? begin(source, -Infinity) : undefined;
    const read: Read = (from) => ({ [Symbol.asyncIterator]: () => (batches ??= begin(source, from)) });
    return defer(() => job(read)).pipe(finalize(() => handledLater(Promise.resolve(batches?.return?.()))));
  });
}
