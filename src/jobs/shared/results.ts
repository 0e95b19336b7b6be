// The result files that `check` and `replay` share.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import PQueue from 'p-queue';
import { EMPTY, filter, ignoreElements, merge, type Observable, skip } from 'rxjs';
import type { Exclusion } from '../../base/intervals.js';
import { type StreamName, STREAMS, type TimeScale } from '../../base/records.js';
import { median } from '../../base/statistics.js';
import type { Monitor } from '../../monitor/monitor.js';
import type { EventKind } from '../../monitor/stream-events.js';
import { alarmsCsv, eventsCsv, exclusionsCsv } from '../../monitor/tables.js';
import { toIso } from '../../physics/time.js';
import type { RunEvent } from '../../run/events.js';
import { type Gap, rangingGaps } from '../../store/gaps.js';
import { arcsCsv, flagsCsv, writeResult, writeSummary } from '../../store/result-files.js';
import { RESULT_FILES } from '../../store/result-names.js';
import type { RunStore } from '../../store/run-store.js';
import type { RecordCount, SegmentSummary } from '../../store/summaries.js';
import { Tally } from '../../store/tally.js';
import { paced } from '../../streams/paced.js';

/** How every summary.json begins. */
export interface RecordSummary {
  readonly records: Record<StreamName, RecordCount>;
  readonly arcs: number;
  readonly gaps: readonly Gap[];
  /** The instrument's, in the observable's SI unit: the median of the arcs that show it. */
  readonly noise?: number;
  /** m RMS between the range and the orbits: the median of the arcs. Only from a check with both orbits. */
  readonly orbitAgreement?: number;
  /** How many there are of each kind. */
  readonly events: Partial<Record<EventKind, number>>;
  /** Those whose cause is gone do not count. */
  readonly alarms: { readonly raised: number; readonly active: number };
  readonly exclusions: readonly Exclusion[];
  /** Set while a live run still reads. */
  readonly running?: true;
}

/** What a job adds to that. */
export interface Conclusions {
  readonly summary: object;
  /** Whether no more records will come. */
  readonly isFinal: boolean;
  linesOf(records: RecordSummary): string[];
  /** What the report ends with. */
  readonly lastLines?: readonly string[];
  isFlawed(records: RecordSummary): boolean;
}

/** A live run rewrites its files in this fraction of the time, and at most about every two seconds. */
const CURRENT = { share: 0.05, leastCostMs: 100 } as const;
const GAPS_LISTED = 3;

export const readSummary = async <Summary extends RecordSummary>(folder: string): Promise<Summary> =>
  JSON.parse(await readFile(join(folder, RESULT_FILES.summary), 'utf8')) as Summary;

const medianOf = (values: readonly number[]): number | undefined =>
  values.length > 0 ? median(values) : undefined;

function describe({ records, gaps, events, alarms }: RecordSummary): string[] {
  const lines = STREAMS.filter((stream) => records[stream].read > 0).map((stream) => {
    const { read, used, setAside } = records[stream];
    const reasons = Object.entries(setAside).map(([reason, count]) => `, ${count} ${reason}`);
    return `${stream}: ${read} read, ${used} used${reasons.join('')}`;
  });
  const listed = gaps
    .slice(0, GAPS_LISTED)
    .map(({ start, end }) => `${Math.round((end - start) / 60)} min from ${toIso(start)}`);
  const rest = gaps.length > GAPS_LISTED ? `; ${RESULT_FILES.summary} has them all` : '';
  if (gaps.length > 0)
    lines.push(
      `${gaps.length} ${gaps.length === 1 ? 'gap' : 'gaps'} in the ranging: ${listed.join(', ')}${rest}`,
    );
  const kinds = Object.entries(events).map(([kind, count]) => `${count} ${kind}`);
  if (kinds.length > 0) lines.push(`Events: ${kinds.join(', ')}`);
  if (alarms.raised > 0) lines.push(`Alarms: ${alarms.raised} raised, ${alarms.active} still active`);
  return lines;
}

/** Writes one set of files at a time. */
export class Results {
  /** What a job can say before it has concluded anything. Without it summary.json waits for that. */
  interim?: object;
  private readonly turns = new PQueue({ concurrency: 1 });
  private isFinal = false;

  constructor(
    private readonly store: RunStore,
    private readonly monitor: Monitor,
    private readonly exclusions: readonly Exclusion[],
    private readonly timeScale: TimeScale,
  ) {}

  /** The report has the counts, the job's own lines, and where the files are. */
  report({ summary, isFinal, linesOf, lastLines = [], isFlawed }: Conclusions): Promise<RunEvent> {
    return this.inTurn(async () => {
      const records = await this.write(isFinal);
      await writeSummary(this.store.folder, { ...records, ...summary });
      const lines = [
        ...describe(records),
        ...linesOf(records),
        `Results: ${this.store.folder}`,
        ...lastLines,
      ];
      return { kind: 'report', lines, isFlawed: isFlawed(records) };
    });
  }

  async writeTables(isFinal: boolean): Promise<void> {
    await this.inTurn(() => this.write(isFinal));
  }

  /** A live run gives its `segment$`, and has all its files follow. Of any other only the alarms change after its end. */
  keepCurrent(segment$?: Observable<unknown>): Observable<never> {
    const { store, monitor } = this;
    const rewrite = async (): Promise<{ costMs: number }> => {
      const started = performance.now();
      if (this.isFinal) await writeResult(store.folder, 'alarms', alarmsCsv(monitor.book.all));
      else {
        // What the last passes have concluded stands until the next.
        const earlier = this.interim ?? (await readSummary(store.folder).catch(() => undefined));
        const records = await this.write(false);
        if (earlier) await writeSummary(store.folder, { ...records, ...earlier, ...records });
      }
      return { costMs: Math.max(CURRENT.leastCostMs, performance.now() - started) };
    };
    return merge(monitor.alarms$.pipe(skip(1)), segment$ ?? EMPTY).pipe(
      filter(() => segment$ !== undefined || this.isFinal),
      paced(CURRENT, () => this.inTurn(rewrite)),
      ignoreElements(),
    );
  }

  close(): Promise<void> {
    return this.turns.onIdle();
  }

  private inTurn<T>(task: () => Promise<T>): Promise<T> {
    return this.turns.add(task, { throwOnTimeout: true });
  }

  private async write(isFinal: boolean): Promise<RecordSummary> {
    const { store, monitor, exclusions } = this;
    await (isFinal ? monitor.conclude() : monitor.catchUp());
    const [tally, noises, agreements] = [new Tally(), [] as number[], [] as number[]];
    async function* counted(): AsyncGenerator<SegmentSummary> {
      for await (const segment of store.summaries()) {
        tally.add(segment);
        if (segment.arc?.noise !== undefined) noises.push(segment.arc.noise);
        if (segment.arc?.orbitAgreement !== undefined) agreements.push(segment.arc.orbitAgreement);
        yield segment;
      }
    }
    const gaps = await rangingGaps(store.summaries());
    await writeResult(store.folder, 'flags', flagsCsv(counted()));
    await writeResult(store.folder, 'arcs', arcsCsv(store.summaries()));
    await writeResult(store.folder, 'events', eventsCsv(monitor.events$.value));
    this.isFinal ||= isFinal;
    await writeResult(store.folder, 'alarms', alarmsCsv(monitor.book.all));
    if (exclusions.length > 0 || existsSync(join(store.folder, RESULT_FILES.exclusions)))
      await writeResult(store.folder, 'exclusions', exclusionsCsv(exclusions, this.timeScale));
    const events: RecordSummary['events'] = {};
    for (const { kind } of monitor.events$.value) events[kind] = (events[kind] ?? 0) + 1;
    const alarms = monitor.book.all.filter(({ withdrawn }) => !withdrawn);
    return {
      records: tally.records(),
      arcs: tally.arcs,
      gaps,
      noise: medianOf(noises),
      orbitAgreement: medianOf(agreements),
      events,
      alarms: { raised: alarms.length, active: alarms.filter(({ state }) => state === 'active').length },
      exclusions,
      running: isFinal ? undefined : true,
    };
  }
}
