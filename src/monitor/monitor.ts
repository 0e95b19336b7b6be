import PQueue from 'p-queue';
import { BehaviorSubject, type Observable, Subject } from 'rxjs';
import type { Watch } from '../base/watch.js';
import type { RunStore } from '../store/run-store.js';
import type { ArcSummary } from '../store/summaries.js';
import { AlarmBook } from './alarm-book.js';
import { causeOf, Clusters } from './alarm-rules.js';
import type { Alarm, AlarmKind, Cause, Thresholds } from './alarms.js';
import { EventFinder } from './event-finder.js';
import type { StreamEvent } from './stream-events.js';

const THRESHOLDS = 'note/thresholds';
/** They go by the clock on the wall, so the log cannot tell them again. */
const WATCHED: readonly AlarmKind[] = ['silent', 'behind', 'unusable'];
/** Seconds after its end by which the cause of an alarm has been found. */
const FOUND_WITHIN = 6 * 3600;
/** The ids of release 89bed2d. */
const isOfEarlierRules = ({ id }: Alarm): boolean => /, (?:segment|time) /.test(id);

/** What the console and the metrics see of a monitor. */
export interface MonitorView {
  /** Both give all there are, on subscription and at each change. */
  readonly events$: Observable<readonly StreamEvent[]>;
  readonly alarms$: Observable<readonly Alarm[]>;
  /** The noise of the last arc that showed it. */
  readonly noise?: ArcSummary['noise'];
  /** How many messages the webhook has yet to get. */
  readonly unsent?: number;
  acknowledge(id: string): void;
}

export interface MonitorOptions {
  readonly thresholds: Thresholds;
  readonly hasWebhook: boolean;
}

/** Reads a run's log as it grows, and keeps its events and alarms. */
export class Monitor implements MonitorView {
  readonly events$ = new BehaviorSubject<readonly StreamEvent[]>([]);
  /** Each that is new or has grown. A resumed run gives the earlier ones again. */
  readonly event$ = new Subject<StreamEvent>();
  readonly alarms$: Observable<readonly Alarm[]>;
  noise?: number;
  /** The mission time that the run has reached, for the alarms that go by the clock on the wall. */
  time = 0;
  /** How many segments it has read. */
  private read = 0;
  private readonly events = new Map<string, StreamEvent>();
  private readonly finder = new EventFinder();
  private readonly clusters: readonly Clusters[];
  /** The ids of the alarms that the log has given cause for since it was opened. */
  private readonly confirmed = new Set<string>();
  private readonly readings = new PQueue({ concurrency: 1 });
  /** Unset until the run has said what it is. */
  private hasFixedField?: boolean;
  private readonly hasEarlierAlarms: boolean;

  private constructor(
    private readonly store: RunStore,
    readonly book: AlarmBook,
    readonly thresholds: Thresholds,
  ) {
    this.alarms$ = book.alarms$;
    this.clusters = [new Clusters('burst', thresholds), new Clusters('lost', thresholds)];
    this.hasEarlierAlarms = book.all.some(isOfEarlierRules);
  }

  /** Without options it only looks at the run, by the thresholds that the run had. */
  static async open(store: RunStore, options?: MonitorOptions): Promise<Monitor> {
    const stored = (await store.meta<Thresholds>(THRESHOLDS)) ?? {};
    const { thresholds = stored, hasWebhook = false } = options ?? {};
    if (JSON.stringify(thresholds) !== JSON.stringify(stored)) await store.putMeta(THRESHOLDS, thresholds);
    const book = await AlarmBook.open(store, { alarms: options !== undefined, messages: hasWebhook });
    const last = await store.entry((await store.count('segment')) - 1);
    return Object.assign(new Monitor(store, book, thresholds), { time: last?.segment.until ?? 0 });
  }

  get unsent(): number {
    return this.book.outbox.length;
  }

  acknowledge(id: string): void {
    this.book.acknowledge(id);
  }

  /** Reads on, up to the first arc that has not been looked at. */
  async catchUp(): Promise<void> {
    if (this.readings.size === 0) await this.readings.add(() => this.readOn());
    else await this.readings.onIdle();
  }

  /** The input has ended. What was under way ends there, and alarms whose cause is gone are withdrawn. */
  async conclude(): Promise<void> {
    await this.catchUp();
    this.note(
      this.finder.atEnd(),
      this.clusters.flatMap((clusters) => clusters.atEnd()),
    );
    for (const kind of ['silent', 'behind'] as const) this.watch({ kind, present: [] });
    this.withdrawBefore(Infinity);
    await this.book.settled();
  }

  /** Raises what is due, and clears all others of that kind that are no longer present. */
  watch({ kind, present }: Watch): void {
    const { time } = this;
    const active = this.book.all.filter((alarm) => alarm.kind === kind && alarm.state === 'active');
    const isOf = (alarm: Alarm, key: string): boolean => alarm.id.replace(/ #\d+$/, '') === `${kind} ${key}`;
    for (const alarm of active)
      if (!present.some(({ key }) => isOf(alarm, key)))
        this.put({ ...alarm, end: Math.max(time, alarm.start) });
    for (const { key, stream = null, text, isDue } of present) {
      if (!isDue || active.some((alarm) => isOf(alarm, key))) continue;
      const id = `${kind} ${key} #${this.book.all.filter((alarm) => isOf(alarm, key)).length + 1}`;
      this.put({ id, kind, stream, start: time, end: null, text });
    }
  }

  async close(): Promise<void> {
    this.readings.clear();
    await this.readings.onIdle();
    await this.book.settled();
  }

  private async readOn(): Promise<void> {
    const { store } = this;
    this.hasFixedField ??= (await store.info.get())?.hasResiduals ?? (this.read > 0 ? false : undefined);
    for (let entry; (entry = await store.entry(this.read)); this.read++) {
      const { segment, findings } = entry;
      if (segment.arc && !findings) return;
      const arc = this.hasFixedField && findings?.quality ? await store.arc(this.read) : undefined;
      const records = arc && { arc, residuals: await store.residuals(this.read) };
      this.noise = segment.arc?.noise ?? this.noise;
      this.note(
        this.finder.add({ segment, records }),
        this.clusters.flatMap((clusters) => clusters.add(segment)),
        !segment.trace && this.hasEarlierAlarms,
      );
      this.withdrawBefore(segment.from - FOUND_WITHIN);
    }
  }

  /** What an earlier release has judged by its own rules rings no second time. */
  private note(events: readonly StreamEvent[], causes: readonly Cause[], isJudged: boolean = false): void {
    for (const event of events) {
      this.events.set(event.id, event);
      this.event$.next(event);
    }
    if (events.length > 0)
      this.events$.next(
        [...this.events.values()].sort((a, b) => a.start - b.start || a.id.localeCompare(b.id)),
      );
    if (isJudged) return;
    for (const cause of [...events.flatMap((event) => causeOf(event, this.thresholds) ?? []), ...causes]) {
      this.confirmed.add(cause.id);
      this.put(cause);
    }
  }

  private withdrawBefore(time: number): void {
    for (const alarm of this.book.all) {
      if (this.confirmed.has(alarm.id) || alarm.withdrawn || (alarm.end ?? alarm.start) >= time) continue;
      if (!WATCHED.includes(alarm.kind) && !isOfEarlierRules(alarm))
        this.put({ ...alarm, end: alarm.end ?? alarm.start }, { withdrawn: true });
    }
  }

  private put({ id, kind, stream, start, end, text }: Cause, more?: Pick<Alarm, 'withdrawn'>): void {
    this.book.put({ id, kind, stream, start, end, text }, more);
  }
}
