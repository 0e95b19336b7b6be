// What a run keeps: its log, and what derives from it. docs/store.md describes the keys and values.
import PQueue from 'p-queue';
import type { Arc } from '../base/records.js';
import type { Solution } from '../estimator/solution.js';
import type { GravityField } from '../physics/field.js';
import { type Change, Database, type Table } from './database.js';
import { DamagedStore } from './integrity/inspection.js';
import type { KeptOrbit, SegmentContent } from './logged-records.js';
import {
  type ArcFindings,
  type LoggedSegment,
  type RunInfo,
  type SegmentSummary,
  summaryOf,
} from './summaries.js';
import { heldAt, isBeforePasses, LIVE_SLOT, SLOTS } from './superseded.js';
import { type StoredSolution, surplusOf, thinned } from './thin-solution.js';

/** In `meta` once the log was taken back or lost: the run's settings and files hold, even if the log is empty. */
export const BEGUN = 'begun';

/** Every option that shapes the result, by its name, as text. */
export type RunSettings = Readonly<Record<string, string>>;

/** One value that a run keeps. */
export interface Kept<T> {
  get(): Promise<T | undefined>;
  put(value: T): Promise<void>;
}

export interface LogEntry {
  readonly segment: LoggedSegment;
  readonly findings?: ArcFindings;
}

const residualsIn = (slot: number = 0): Table => (slot === 0 ? 'residuals' : `residuals/${slot}`);

export class RunStore {
  readonly settings = this.kept<{ command: string; settings: RunSettings }>('settings');
  readonly info = this.kept<RunInfo>('info');
  /** Of the solution's file. */
  readonly head = this.kept<RunSettings>('head');
  /** The files read so far. */
  readonly input = this.kept<object>('input');
  /** Where the log ended when the run was last done. */
  readonly finishedAt = this.kept<number>('finishedAt');
  /** See RunInfo. */
  readonly unrevised = this.kept<GravityField>('note/unrevised');
  private solutions = 0;
  private readonly thinning = new PQueue({ concurrency: 1 });

  private constructor(
    readonly folder: string,
    readonly database: Database,
  ) {}

  /**
   * Makes the run's folder and store if they are not there. Only one process can hold a store.
   * One of format 1 keeps that format until it is sealed.
   */
  static async open(folder: string): Promise<RunStore> {
    const store = new RunStore(folder, await Database.open(folder));
    const { database } = store;
    try {
      if (database.inspection.format === undefined) await database.seal();
      const hole = database.isSealed ? undefined : await store.firstHole();
      if (hole) throw new DamagedStore(folder, { ...database.inspection, faults: [`${hole} is lost`] });
      store.solutions = await store.count('solution');
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.thinning.onIdle();
    await this.database.close();
  }

  meta<T>(name: string): Promise<T | undefined> {
    return this.database.get('meta', name);
  }

  /** Once this resolves, it and all that was written before it is on the disk. */
  putMeta(name: string, value: unknown): Promise<void> {
    return this.putMetas({ [name]: value });
  }

  /** All of them or none. */
  putMetas(values: Readonly<Record<string, unknown>>): Promise<void> {
    const changes = Object.entries(values).map(([key, value]): Change => ({ table: 'meta', key, value }));
    return this.database.write(changes, { sync: true });
  }

  /** One batch: a segment is stored with its arc, its flags and its end, where the input resumes, or not at all. */
  append(segment: LoggedSegment, arc: Arc | undefined, orbits?: readonly KeptOrbit[]): Promise<void> {
    return this.putAll(segment.index, { segment, arc, orbits });
  }

  putFindings(index: number, findings: ArcFindings, residuals: Float32Array | undefined): Promise<void> {
    return this.putAll(index, { findings, [residualsIn(findings.slot)]: residuals });
  }

  putLiveFindings(index: number, findings: ArcFindings, residuals: Float32Array): Promise<void> {
    return this.putAll(index, { findings, [residualsIn(LIVE_SLOT)]: residuals });
  }

  arc(index: number): Promise<Arc | undefined> {
    return this.database.get('arc', index);
  }

  async content(index: number): Promise<SegmentContent | undefined> {
    const segment = await this.database.get<LoggedSegment>('segment', index);
    return (
      segment && { segment, arc: await this.arc(index), orbits: await this.database.get('orbits', index) }
    );
  }

  /** By epoch of the segment's arc, from the latest pass, or from the one that held at a mission time. Until the first later pass, those in the live solution stand for the streaming pass's. */
  async residuals(index: number, time?: number): Promise<Float32Array | undefined> {
    const findings = await this.database.get<ArcFindings>('findings', index);
    if (!findings) return undefined;
    const isLive = findings.live && isBeforePasses(findings, time);
    return this.database.get(
      residualsIn(isLive ? LIVE_SLOT : (heldAt(findings, time) ?? findings).slot),
      index,
    );
  }

  async entry(index: number): Promise<LogEntry | undefined> {
    const segment = await this.database.get<LoggedSegment>('segment', index);
    return segment && { segment, findings: await this.database.get('findings', index) };
  }

  async *entries(): AsyncGenerator<LogEntry> {
    for await (const [index, segment] of this.database.all<LoggedSegment>('segment')) {
      yield { segment, findings: segment.arc && (await this.database.get('findings', index)) };
    }
  }

  /** Up to the first arc that has not been looked at yet. */
  async *summaries(): AsyncGenerator<SegmentSummary> {
    for await (const { segment, findings } of this.entries()) {
      if (segment.arc && !findings) return;
      yield summaryOf(segment, findings);
    }
  }

  /** Solutions are numbered from 0, in the order in which they were made. Old, large ones are thinned. */
  async addSolution(solution: Solution): Promise<void> {
    await Promise.all([this.putAll(this.solutions++, { solution }), this.thinning.add(() => this.thin())]);
  }

  latestSolution(): Promise<StoredSolution | undefined> {
    return this.solution(this.solutions - 1);
  }

  solution(index: number): Promise<StoredSolution | undefined> {
    return this.database.get('solution', index);
  }

  count(table: 'segment' | 'solution'): Promise<number> {
    return this.database.count(table);
  }

  /** Whether it has never held a record. */
  async isEmpty(): Promise<boolean> {
    return (await this.count('segment')) === 0 && !(await this.meta('inbox')) && !(await this.meta(BEGUN));
  }

  /** Takes back all but the first `kept` segments, the solutions that rest on them, and the `meta` entries named. */
  async truncate(kept: number, meta: readonly string[]): Promise<void> {
    const removals: Change[] = meta.map((key) => ({ table: 'meta', key }));
    const end = (await this.entry(kept - 1))?.segment.until ?? -Infinity;
    for (let key = (await this.count('segment')) - 1; key >= kept; key--) {
      for (const table of [
        'segment',
        'arc',
        'orbits',
        'findings',
        ...[...SLOTS, LIVE_SLOT].map((slot) => residualsIn(slot)),
      ] as const)
        removals.push({ table, key });
    }
    while (((await this.latestSolution())?.time ?? -Infinity) > end)
      removals.push({ table: 'solution', key: --this.solutions });
    const begun: Change[] = (await this.isEmpty()) ? [] : [{ table: 'meta', key: BEGUN, value: true }];
    await this.database.write([...removals, ...begun], { sync: true });
  }

  private async thin(): Promise<void> {
    for (const index of surplusOf(await this.database.sizes('solution'))) {
      const [solution, info] = await Promise.all([this.solution(index), this.info.get()]);
      await this.putAll(index, { solution: solution && thinned(solution, info?.reference) });
      await this.database.compact('solution', index);
    }
  }

  /** Format 1 has no sums, but the values of its log imply each other. */
  private async firstHole(): Promise<string | undefined> {
    const arcs = new Map(await this.database.sizes('arc'));
    let next = 0;
    for await (const [index, { arc }] of this.database.all<LoggedSegment>('segment')) {
      if (index !== next) return `segment ${next}`;
      if (arc && !arcs.has(index)) return `arc ${index}`;
      next++;
    }
    if ((await this.database.count('arc')) > next) return `segment ${next}`;
    return next > 0 && !(await this.settings.get()) ? 'meta/settings' : undefined;
  }

  private kept<T>(name: string): Kept<T> {
    return { get: () => this.meta(name), put: (value) => this.putMeta(name, value) };
  }

  private putAll(key: number, values: Partial<Record<Table, unknown>>): Promise<void> {
    return this.database.write(
      Object.entries(values).map(([table, value]) => ({ table: table as Table, key, value })),
    );
  }
}
