import { existsSync, readdirSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import PQueue from 'p-queue';
import { InputError, isInputError } from '../base/input-error.js';
import { pack, unpack } from '../base/packing.js';
import type { StreamName } from '../base/records.js';
import { rename } from '../base/rename.js';
import { type Contents, encode, fingerprintOf, type Sums, SUMS_KEY } from './integrity/contents.js';
import {
  DamagedStore,
  describeDamage,
  FORMAT_KEY,
  inspect,
  type Inspection,
} from './integrity/inspection.js';
import { ORIGIN_KEYS, writeOrigin, writeSeal } from './integrity/side-files.js';
import { causeOf, type LevelDb, openingFailure, openLevel, requireUnlocked } from './open-level.js';

const STORE_FORMAT = 3;
export const STORE_FOLDER = 'store';
/** A mended store that is about to take the place of the damaged one. */
export const MENDED_FOLDER = `${STORE_FOLDER}.mended`;
/** A write is synced if none was for this long, so the seal is never far behind. */
const SYNC_MS = 1000;

export type Table =
  | 'meta'
  | 'segment'
  | 'arc'
  | 'orbits'
  | 'findings'
  | 'residuals'
  | `residuals/${number}`
  | 'solution'
  | `inbox/${StreamName}`;

/** Whether a folder with these entries is a run's store, even a damaged one. */
export const isStore = (path: string, names: readonly string[]): boolean =>
  basename(path).split('.')[0] === STORE_FOLDER &&
  names.some((name) => /^(CURRENT|LOCK|MANIFEST-\d+|SEAL-.|\d+\.ldb)$/.test(name));

export const holdsRun = (folder: string): boolean =>
  [STORE_FOLDER, MENDED_FOLDER].some((name) => {
    try {
      return isStore(name, readdirSync(join(folder, name)));
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'EACCES';
    }
  });

/** Without a value, a removal. */
export interface Change {
  readonly table: Table;
  readonly key: number | string;
  readonly value?: unknown;
}

const keyOf = (table: Table, key: number | string): string =>
  `${table}/${typeof key === 'number' ? String(key).padStart(10, '0') : key}`;

/** Tables of checked values in a Level database. A read sees every write that was asked for before it. */
export class Database {
  private readonly turns = new PQueue({ concurrency: 1 });
  private readonly contents: Contents;
  private readonly origin: Record<string, unknown>;
  /** Unset while the store has format 1. */
  private writes?: number;
  private syncedAtMs = performance.now();
  private isSynced = true;
  private failure?: Error;

  private constructor(
    private readonly folder: string,
    private readonly level: LevelDb,
    readonly inspection: Inspection,
  ) {
    this.contents = inspection.contents;
    this.origin = { ...inspection.origin };
    this.writes = inspection.writes;
  }

  /** Throws a DamagedStore unless every value is as it was written. */
  static async open(folder: string, name = STORE_FOLDER): Promise<Database> {
    const [path, mended] = [join(folder, name), join(folder, MENDED_FOLDER)];
    try {
      if (name === STORE_FOLDER && !existsSync(path) && existsSync(mended)) await rename(mended, path);
      await mkdir(path, { recursive: true });
      await requireUnlocked(path);
      const inspection = await inspect(path);
      const { format = STORE_FORMAT, faults, writes = 0 } = inspection;
      if (!(Number.isInteger(format) && format >= 1 && format <= STORE_FORMAT)) {
        const known = `this version of ebbflow reads formats 1 to ${STORE_FORMAT}`;
        throw InputError.at(folder, undefined, `the store has format ${format}, and ${known}`);
      }
      // The inspection holds no lock, so another process may have come to write meanwhile.
      if (faults.length > 0) {
        await requireUnlocked(path);
        throw new DamagedStore(folder, inspection);
      }
      const level = await openLevel(path);
      const sums: Buffer | undefined = await level.get(SUMS_KEY);
      if (!sums || unpack<Sums>(sums).writes <= writes) return new Database(folder, level, inspection);
      await level.close();
      throw InputError.at(folder, undefined, 'another process is using this run');
    } catch (error) {
      throw isInputError(error) ? error : openingFailure(folder, error);
    }
  }

  /** Whether it has sums, as format 1 has not. */
  get isSealed(): boolean {
    return this.writes !== undefined;
  }

  /** Brings a new store, or one of an earlier format, to today's by a single write, and renews the side files. */
  async seal(): Promise<void> {
    const wasSealed = this.isSealed;
    for (const key of ORIGIN_KEYS) this.origin[key] = await this.read(key);
    await this.change(() => writeSeal(this.level.location, (this.writes ??= 0), { anew: !wasSealed }));
    if ((await this.read(FORMAT_KEY)) !== STORE_FORMAT)
      await this.writeKeys([[FORMAT_KEY, STORE_FORMAT]], true);
    await this.change(() => writeOrigin(this.level.location, this.origin));
  }

  async close(): Promise<void> {
    // Without this last write the store is as a kill would leave it, which is no loss.
    await this.change(async () => (this.isSynced ? undefined : this.commit([], true))).catch(() => undefined);
    await this.level.close();
  }

  /** All of the changes or none, after those of earlier calls. */
  write(changes: readonly Change[], { sync = false }: { sync?: boolean } = {}): Promise<void> {
    return this.writeKeys(
      changes.map(({ table, key, value }) => [keyOf(table, key), value]),
      sync,
    );
  }

  writeKeys(values: readonly (readonly [string, unknown])[], sync = false): Promise<void> {
    const encodeNow = (key: string, value: unknown): Buffer =>
      this.isSealed ? encode(key, value) : Buffer.from(pack(value).buffer);
    const stored = values.map(([key, value]) => ({
      key,
      value: value === undefined ? undefined : encodeNow(key, value),
    }));
    const origin = values.filter(([key]) => this.isSealed && ORIGIN_KEYS.includes(key));
    return this.change(async () => {
      // The copy comes first, so that it never knows fewer files than the log rests on.
      if (origin.length > 0)
        await writeOrigin(this.level.location, Object.assign(this.origin, Object.fromEntries(origin)));
      await this.commit(stored, sync || performance.now() - this.syncedAtMs > SYNC_MS);
    });
  }

  get<T>(table: Table, key: number | string): Promise<T | undefined> {
    return this.read(keyOf(table, key));
  }

  /** Of a table whose keys are counters. */
  async *all<T>(table: Table): AsyncGenerator<[number, T]> {
    for (const [key] of await this.sizes(table)) {
      const value = await this.get<T>(table, key);
      if (value !== undefined) yield [key, value];
    }
  }

  /** The counters in a table, in order, each with the bytes of its value. */
  sizes(table: Table): Promise<[number, number][]> {
    return this.inTurn(async () =>
      this.contents
        .keys()
        .filter((key) => key.startsWith(`${table}/`))
        .toSorted()
        .map((key) => [Number(key.slice(table.length + 1)), this.contents.get(key)!.bytes]),
    );
  }

  /** The first or last counter in a table. */
  async edge(table: Table, which: 'first' | 'last'): Promise<number | undefined> {
    return (await this.sizes(table)).at(which === 'first' ? 0 : -1)?.[0];
  }

  async count(table: Table): Promise<number> {
    return ((await this.edge(table, 'last')) ?? -1) + 1;
  }

  /** Frees the room of a key's earlier values, which LevelDB might otherwise keep for good. */
  compact(table: Table, key: number): Promise<void> {
    return this.change(() => this.level.compactRange(keyOf(table, key), keyOf(table, key)));
  }

  /** For damage that shows while the store is open. No InputError, since a run may go on after one of those. */
  damage(fault: string): Error {
    return new Error(`${this.folder}: ${describeDamage([fault])}. The same command mends it where it can`);
  }

  private inTurn<T>(task: () => Promise<T>): Promise<T> {
    return this.turns.add(task) as Promise<T>;
  }

  private read<T>(key: string): Promise<T | undefined> {
    return this.inTurn(async () => {
      const written = this.contents.get(key);
      if (!written) return undefined;
      const stored: Buffer | undefined = await this.level.get(key).catch((error: unknown) => {
        const { code, message } = causeOf(error);
        throw code === 'LEVEL_CORRUPTION' ? this.damage(`${key}: ${message}`) : error;
      });
      if (!stored) throw this.damage(`${key} is lost`);
      if (fingerprintOf(key, stored)?.checksum !== written.checksum)
        throw this.damage(`the checksum of ${key} is wrong`);
      return unpack<T>(stored);
    });
  }

  /** Once one has failed so do all later ones: LevelDB would accept them, and lose them behind the torn record. */
  private change(task: () => Promise<void>): Promise<void> {
    return this.inTurn(async () => {
      if (this.failure) throw this.failure;
      await task().catch((error: unknown) => {
        const { code, message } = causeOf(error);
        const advice = 'Once there is room, the same command goes on from what is stored';
        throw (this.failure =
          code === 'LEVEL_CORRUPTION'
            ? this.damage(message)
            : new Error(`${this.folder}: the store cannot be written (${message}). ${advice}`, {
                cause: error,
              }));
      });
    });
  }

  private async commit(changes: readonly { key: string; value?: Buffer }[], sync: boolean): Promise<void> {
    const earlier = changes.map(({ key }) => [key, this.contents.get(key)] as const);
    for (const { key, value } of changes) this.contents.set(key, value && fingerprintOf(key, value));
    const sums: Sums | undefined =
      this.writes === undefined ? undefined : { writes: ++this.writes, parts: this.contents.parts };
    const operations = [...changes, ...(sums ? [{ key: SUMS_KEY, value: encode(SUMS_KEY, sums) }] : [])].map(
      ({ key, value }) => (value ? ({ type: 'put', key, value } as const) : ({ type: 'del', key } as const)),
    );
    await this.level.batch(operations, { sync }).catch((error: unknown) => {
      for (const [key, value] of earlier) this.contents.set(key, value);
      throw error;
    });
    this.isSynced = sync;
    if (!sync) return;
    if (sums) await writeSeal(this.level.location, sums.writes);
    this.syncedAtMs = performance.now();
  }
}
