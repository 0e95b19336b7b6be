// A program's own records as a source.
import { setMaxListeners } from 'node:events';
import { inspect } from 'node:util';
import { map, Observable, type Observer, type Unsubscribable } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { type DataRecord, type SourceItem, STREAMS } from '../base/records.js';
import { handledLater } from '../base/tasks.js';
import { unlessAborted } from '../base/unless-aborted.js';
import { isPlausibleTime, recordOf } from '../formats/level1b-rows.js';
import { buffered } from '../streams/buffered.js';
import { mergeByTime } from '../streams/merge-by-time.js';
import type { Source } from './sources.js';

/** An Observable of records or of lists of them, from any copy of RxJS. */
export interface RecordObservable {
  subscribe(observer: Observer<DataRecord | Iterable<DataRecord>>): Unsubscribable;
}

export type RecordList = Iterable<DataRecord> | AsyncIterable<DataRecord> | RecordObservable;

export interface RecordSpan {
  /** The time that the records are expected to cover, in seconds past J2000. */
  readonly start: number;
  readonly end: number;
  readonly simulated?: boolean;
  /** Whether they hold both orbits. By default `check` looks at the first day of them. */
  readonly hasOrbits?: boolean;
}

const BATCH_SIZE = 2048;

const isIterable = (value: unknown): value is Iterable<DataRecord> => Symbol.iterator in Object(value);
const isAsyncIterable = (value: unknown): value is AsyncIterable<DataRecord> =>
  Symbol.asyncIterator in Object(value);
const isObservable = (value: unknown): value is RecordObservable =>
  typeof Object(value).subscribe === 'function';

/** A copy, so that the program may use its object again. */
function checked(record: DataRecord): SourceItem {
  if (typeof record !== 'object' || record === null || Array.isArray(record) || record instanceof Promise) {
    const shown = inspect(record, {
      depth: 0,
      maxArrayLength: 3,
      maxStringLength: 40,
      breakLength: Infinity,
    });
    throw new InputError(`a record must be an object with a kind and a time, not ${shown}`);
  }
  const { kind, time } = record;
  if (!STREAMS.includes(kind))
    throw new InputError(`a record's kind must be one of ${STREAMS.join(', ')}, not ${String(kind)}`);
  if (typeof time !== 'number' || !isPlausibleTime(time))
    throw new InputError(
      `a record's time must be seconds past J2000 in the years 1990 to 2100, not ${String(time)}`,
    );
  const values =
    record.kind === 'ranging'
      ? [record.range, record.rate, record.acceleration, record.flags]
      : [record.x, record.y, record.z];
  const row = recordOf(kind, [time, ...values]);
  return typeof row === 'string'
    ? { kind: 'set-aside', time, stream: kind, reason: 'malformed', detail: row }
    : row;
}

async function* inBatches(records: Iterable<DataRecord>): AsyncGenerator<SourceItem[]> {
  const batch: SourceItem[] = [];
  for (const record of records) if (batch.push(checked(record)) === BATCH_SIZE) yield batch.splice(0);
  yield batch;
}

/** The next record may be long in coming, so none is kept back for a batch, and an abort does not wait for it. */
async function* singly(
  records: AsyncIterable<DataRecord>,
  signal: AbortSignal,
): AsyncGenerator<SourceItem[]> {
  const iterator = records[Symbol.asyncIterator]();
  let isDone = false;
  try {
    while (!isDone) {
      signal.throwIfAborted();
      const next = await unlessAborted(iterator.next(), signal);
      if (next.done) isDone = true;
      else yield [checked(next.value)];
    }
  } finally {
    if (!isDone) handledLater(Promise.resolve(iterator.return?.()));
  }
}

const emittedBy = (records$: RecordObservable): Observable<SourceItem[]> =>
  new Observable<DataRecord | Iterable<DataRecord>>((subscriber) => records$.subscribe(subscriber)).pipe(
    map((value) =>
      typeof value === 'object' && isIterable(value) ? Array.from(value, checked) : [checked(value)],
    ),
  );

const pushes = (list: RecordList): list is RecordObservable => !isIterable(list) && !isAsyncIterable(list);

/** Subscribes to the Observables at once. `return` unsubscribes at once too, where a generator's would wait for a record. */
function merged(lists: readonly RecordList[]): AsyncIterableIterator<SourceItem[]> {
  const ending = new AbortController();
  // Each list listens, and there may be any number of them.
  setMaxListeners(0, ending.signal);
  const lanes = lists.map((list) => {
    const batches = pushes(list)
      ? buffered(emittedBy(list), ending)
      : isAsyncIterable(list)
        ? singly(list, ending.signal)
        : inBatches(list);
    return { start: -Infinity, open: () => batches };
  });
  const batches = mergeByTime(lanes);
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () =>
      batches.next().catch((error: unknown) => {
        ending.abort(error);
        throw error;
      }),
    return() {
      ending.abort();
      return batches.return(undefined);
    },
  };
}

/**
 * A program's own records: an Observable, or a list of lists, each of which is an iterable, an async iterable or an
 * Observable. Each must be in time order, and may hold one kind of record or all three.
 */
export function fromRecords(records: RecordObservable | readonly RecordList[], span: RecordSpan): Source {
  const lists = isObservable(records) ? [records] : records;
  if (!Array.isArray(lists) || !lists.every((list) => !pushes(list) || isObservable(list)))
    throw new InputError('fromRecords takes a list of lists of records, such as [records], or an Observable');
  const { start, end, simulated = false, hasOrbits } = { ...span };
  if (!(isPlausibleTime(start) && isPlausibleTime(end) && start < end))
    throw new InputError('start and end must be seconds past J2000, and the end the later one');
  return {
    span: { start, end },
    simulated,
    hasOrbits,
    pushes: lists.some(pushes),
    read: () => merged(lists),
  };
}
