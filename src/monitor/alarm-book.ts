import PQueue from 'p-queue';
import { BehaviorSubject, Subject } from 'rxjs';
import type { RunStore } from '../store/run-store.js';
import type { Alarm, AlarmChange, AlarmMessage, Cause } from './alarms.js';

const [ALARMS, OUTBOX] = ['note/alarms', 'note/webhook'];

/** Release 89bed2d kept no state, stream or end. */
type StoredAlarm = Pick<Alarm, 'id' | 'kind' | 'time' | 'text' | 'acknowledged'> & Partial<Alarm>;

const upgraded = (stored: StoredAlarm): Alarm => ({
  state: 'cleared',
  stream: null,
  start: stored.time,
  end: stored.time,
  ...stored,
});

/** A run's alarms, and the messages that its webhook has yet to get. Nobody hears of a change before it is on the disk. */
export class AlarmBook {
  /** In the order in which they were raised. */
  readonly alarms$: BehaviorSubject<readonly Alarm[]>;
  /** Errors if the store fails. */
  readonly change$ = new Subject<AlarmChange>();
  /** Oldest first. */
  readonly outbox: AlarmMessage[];
  private readonly alarms: Map<string, Alarm>;
  private readonly unsaved = { changes: [] as AlarmChange[], messages: [] as AlarmMessage[] };
  private readonly saves = new PQueue({ concurrency: 1 });

  private constructor(
    private readonly store: RunStore,
    private readonly keeps: { readonly alarms: boolean; readonly messages: boolean },
    stored: readonly StoredAlarm[],
    outbox: AlarmMessage[],
  ) {
    this.alarms = new Map(stored.map((alarm) => [alarm.id, upgraded(alarm)]));
    this.alarms$ = new BehaviorSubject<readonly Alarm[]>(this.all);
    this.outbox = outbox;
  }

  /** A book that keeps no alarms writes only when one is acknowledged. */
  static async open(store: RunStore, keeps: AlarmBook['keeps']): Promise<AlarmBook> {
    const [stored = [], outbox = []] = [
      await store.meta<StoredAlarm[]>(ALARMS),
      await store.meta<AlarmMessage[]>(OUTBOX),
    ];
    return new AlarmBook(store, keeps, stored, outbox);
  }

  get all(): Alarm[] {
    return [...this.alarms.values()];
  }

  /** Raises an alarm, clears it, or brings it up to date. */
  put(cause: Cause, more: Pick<Alarm, 'withdrawn'> = {}): void {
    const known = this.alarms.get(cause.id);
    const state = cause.end === null ? 'active' : 'cleared';
    // A resumed run goes through its log again, and a cause that had ended then is no news on the way to that end.
    if (known?.state === 'cleared' && !known.withdrawn && state === 'active') return;
    const alarm: Alarm = {
      ...cause,
      state,
      time: cause.start,
      acknowledged: known?.acknowledged ?? false,
      ...more,
    };
    const fields = ['state', 'end', 'text', 'stream', 'withdrawn'] as const;
    if (known && fields.every((name) => known[name] === alarm[name])) return;
    this.alarms.set(alarm.id, alarm);
    if (!known && state === 'cleared') {
      this.tell({ alarm: { ...alarm, state: 'active', end: null }, isPast: true });
      this.tell({ alarm, isPast: true });
    } else if (known?.state !== state) this.tell({ alarm });
    this.save(this.keeps.alarms);
  }

  acknowledge(id: string): void {
    const alarm = this.alarms.get(id);
    if (!alarm || alarm.acknowledged) return;
    this.alarms.set(id, { ...alarm, acknowledged: true });
    this.save(true);
  }

  /** The webhook has got the oldest message. */
  markSent(): void {
    this.outbox.shift();
    this.save(true);
  }

  /** Resolves once all is saved and told. */
  settled(): Promise<void> {
    return this.saves.onIdle();
  }

  private tell(change: AlarmChange): void {
    const { id, kind, state, stream, start, end, text } = change.alarm;
    this.unsaved.changes.push(change);
    if (this.keeps.messages) this.unsaved.messages.push({ id, kind, state, stream, start, end, text });
  }

  /** One write at a time, and at most one waiting. */
  private save(isWritten: boolean): void {
    if (isWritten && this.saves.size > 0) return;
    const write = async (): Promise<void> => {
      const [alarms, changes, messages] = [
        this.all,
        this.unsaved.changes.splice(0),
        this.unsaved.messages.splice(0),
      ];
      const values = { [ALARMS]: alarms, [OUTBOX]: [...this.outbox, ...messages] };
      if (isWritten) await this.store.putMetas(values);
      this.outbox.push(...messages);
      this.alarms$.next(alarms);
      for (const change of changes) this.change$.next(change);
    };
    this.saves.add(write).catch((error: unknown) => this.change$.error(error));
  }
}
