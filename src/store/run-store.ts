// The run's Level database. docs/store.md describes its keys and values.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Level } from 'level';
import { InputError } from '../base/input-error.js';
import { pack, unpack } from '../base/packing.js';
import type { Arc } from '../base/records.js';
import type { Solution } from '../estimator/solution.js';
import { type ArcFindings, type LoggedSegment, type SegmentSummary, summaryOf } from './summaries.js';

export const STORE_FORMAT = 1;
export const STORE_FOLDER = 'store';

type Table = 'meta' | 'segment' | 'arc' | 'findings' | 'residuals' | 'solution';

const keyOf = (table: Table, index: number | string): string =>
  `${table}/${typeof index === 'number' ? String(index).padStart(10, '0') : index}`;

export interface LogEntry {
  readonly segment: LoggedSegment;
  readonly findings?: ArcFindings;
}

async function openDatabase(folder: string): Promise<Level<string, Uint8Array>> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw InputError.unreadable(folder, error);
  });
  // Arcs are noise to a compressor.
  const database = new Level<string, Uint8Array>(join(folder, STORE_FOLDER), {
    valueEncoding: 'view',
    compression: false,
  });
  try {
    await database.open();
  } catch (error) {
    const cause = ((error as Error).cause ?? error) as Error & { code?: string };
    if (cause.code === 'LEVEL_LOCKED')
      throw InputError.at(folder, undefined, 'another process is using this run');
    throw new Error(`${folder}: the store cannot be opened: ${cause.message}`, { cause: error });
  }
  return database;
}

export class RunStore {
  private constructor(
    readonly folder: string,
    private readonly database: Level<string, Uint8Array>,
  ) {}

  /** Makes the run's folder and store if they are not there. Only one process can hold a store. */
  static async open(folder: string): Promise<RunStore> {
    const store = new RunStore(folder, await openDatabase(folder));
    const format = await store.meta<number>('format');
    if (format === undefined) await store.putMeta('format', STORE_FORMAT);
    else if (format !== STORE_FORMAT) {
      await store.close();
      throw InputError.at(
        folder,
        undefined,
        `the store has format ${format}, and this version of ebbflow reads format ${STORE_FORMAT}`,
      );
    }
    return store;
  }

  close(): Promise<void> {
    return this.database.close();
  }

  meta<T>(name: string): Promise<T | undefined> {
    return this.get('meta', name);
  }

  /** Once this resolves, it and all that was written before it is on the disk. */
  putMeta(name: string, value: unknown): Promise<void> {
    return this.database.put(keyOf('meta', name), pack(value), { sync: true });
  }

  /** One batch: a segment is stored with its arc, its flags and its end, where the input resumes, or not at all. */
  append(segment: LoggedSegment, arc: Arc | undefined): Promise<void> {
    return this.putAll(segment.index, { segment, arc });
  }

  putFindings(index: number, findings: ArcFindings, residuals: Float32Array | undefined): Promise<void> {
    return this.putAll(index, { findings, residuals });
  }

  arc(index: number): Promise<Arc | undefined> {
    return this.get('arc', index);
  }

  /** By epoch of the segment's arc, from the latest pass. */
  residuals(index: number): Promise<Float32Array | undefined> {
    return this.get('residuals', index);
  }

  async entry(index: number): Promise<LogEntry | undefined> {
    const segment = await this.get<LoggedSegment>('segment', index);
    return segment && { segment, findings: await this.get('findings', index) };
  }

  async *entries(): AsyncGenerator<LogEntry> {
    for await (const [index, segment] of this.all<LoggedSegment>('segment')) {
      yield { segment, findings: segment.arc && (await this.get('findings', index)) };
    }
  }

  /** Up to the first arc that has not been looked at yet. */
  async *summaries(): AsyncGenerator<SegmentSummary> {
    for await (const { segment, findings } of this.entries()) {
      if (segment.arc && !findings) return;
      yield summaryOf(segment, findings);
    }
  }

  /** Solutions are numbered from 0, in the order in which they were made. */
  putSolution(index: number, solution: Solution): Promise<void> {
    return this.putAll(index, { solution });
  }

  solution(index: number): Promise<Solution | undefined> {
    return this.get('solution', index);
  }

  async count(table: 'segment' | 'solution'): Promise<number> {
    const [last] = await this.database.keys({ ...this.range(table), reverse: true, limit: 1 }).all();
    return last === undefined ? 0 : Number(last.slice(table.length + 1)) + 1;
  }

  private range(table: Table): { gt: string; lt: string } {
    // '0' follows '/'.
    return { gt: `${table}/`, lt: `${table}0` };
  }

  private async *all<T>(table: Table): AsyncGenerator<[number, T]> {
    for await (const [key, value] of this.database.iterator(this.range(table)))
      yield [Number(key.slice(table.length + 1)), unpack<T>(value)];
  }

  private async get<T>(table: Table, index: number | string): Promise<T | undefined> {
    const value: Uint8Array | undefined = await this.database.get(keyOf(table, index));
    return value && unpack<T>(value);
  }

  private putAll(index: number, values: Partial<Record<Table, unknown>>): Promise<void> {
    const present = Object.entries(values).filter(([, value]) => value !== undefined);
    return this.database.batch(
      present.map(([table, value]) => ({
        type: 'put',
        key: keyOf(table as Table, index),
        value: pack(value),
      })),
    );
  }
}
