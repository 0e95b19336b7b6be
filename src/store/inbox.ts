import { bookedAt, perStream, type SourceItem, type StreamName, streamOf, STREAMS } from '../base/records.js';
import { RowTable, type StoredRows } from '../base/row-table.js';
import { Signal } from '../base/signal.js';
import { Arrivals } from './arrivals.js';
import type { Change, Database } from './database.js';
import { FIRM_END } from './rewind.js';
import type { RunStore } from './run-store.js';
import PQueue from 'p-queue';

/** Unread records of a stream on disk, some days' worth. Beyond it senders wait, unless a stream has run dry. */
const BACKLOG_LIMIT = 100_000;
const STATE = 'inbox';

/** A stream's last record so far: its time, its sender, and where that one's records start. */
export interface Newest {
  readonly time: number;
  readonly sender: string;
  readonly start: number;
}

/** The rows of a followed file that have been taken in. */
export interface FileRows {
  readonly start: number;
  readonly end: number;
  readonly checksum: string;
}

export interface TakenFile extends FileRows {
  readonly sender: string;
  readonly stream: StreamName;
  readonly rows: number;
}

interface InboxState {
  /** The number of each stream's next batch. */
  readonly next: Record<StreamName, number>;
  /** Whether a sender has said that no more will come. */
  readonly ended: boolean;
  readonly simulated: boolean;
  /** Unset if an earlier version began it, which took all times as they stood. */
  readonly convertsTimes?: true;
  readonly spacecraft?: readonly [string, string];
  readonly newest?: Partial<Record<StreamName, Newest>>;
  /** See Arrivals. */
  readonly leads?: Partial<Record<StreamName, number>>;
}

/** A sender's records, of which it has sent `first` before these. */
export interface Delivery {
  readonly sender: string;
  readonly first: number;
  readonly items: readonly SourceItem[];
  readonly simulated: boolean;
  readonly spacecraft?: readonly [string, string];
  /** Where the sender is a file: with these. */
  readonly file?: FileRows;
}

/**
 * Records that have arrived live, on disk and by stream, until the arc log holds them. The pipeline reads from
 * here at its own pace, so a stream that is ahead piles up on disk and not in memory.
 */
export class Inbox {
  /** Fires when records have arrived or been read, or the inbox has ended. */
  readonly changed = new Signal();
  readonly arrivals: Record<StreamName, Arrivals>;
  private lastArrivalMs = performance.now();
  private lastHeldMs = -Infinity;
  private heldBack = 0;
  /** Only of this process: a backlog that it found is read at once anyway. */
  private readonly backlog = perStream(() => 0);
  private readonly read: Record<StreamName, { key: number; time: number }[]> = perStream(() => []);
  private readonly cursor: Record<StreamName, number>;
  private readonly turns = new PQueue({ concurrency: 1 });
  private closed = false;

  private constructor(
    private readonly database: Database,
    private state: InboxState,
    oldest: Record<StreamName, number>,
    /** Where the log ended when it was opened. */
    private readonly frontier?: number,
  ) {
    this.cursor = oldest;
    this.arrivals = perStream((stream) => new Arrivals(state.leads?.[stream]));
  }

  /** The inbox of a run that has finished takes records again. */
  static async open(store: RunStore): Promise<Inbox> {
    const { database, finishedAt } = store;
    const state = (await database.get<InboxState>('meta', STATE)) ?? {
      next: perStream(() => 0),
      ended: false,
      simulated: false,
      convertsTimes: true,
    };
    const oldest = { ...state.next };
    for (const stream of STREAMS)
      oldest[stream] = Math.min(
        oldest[stream],
        (await database.edge(`inbox/${stream}`, 'first')) ?? Infinity,
      );
    const last = await store.entry((await store.count('segment')) - 1);
    const inbox = new Inbox(database, state, oldest, last?.segment.until);
    if (state.ended && (await finishedAt.get()) !== undefined) await inbox.commit({ ...state, ended: false });
    return inbox;
  }

  get simulated(): boolean {
    return this.state.simulated;
  }

  get spacecraft(): InboxState['spacecraft'] {
    return this.state.spacecraft;
  }

  /** How long nothing has arrived. A sender that is held back is not idle. */
  get idleMs(): number {
    return this.heldBack > 0 ? 0 : performance.now() - this.lastArrivalMs;
  }

  get ended(): boolean {
    return this.state.ended;
  }

  /** Whether no more will be read from it. */
  get isOver(): boolean {
    return this.closed || this.ended;
  }

  get isClosed(): boolean {
    return this.closed;
  }

  get hasEverHeld(): boolean {
    return STREAMS.some((stream) => this.state.next[stream] > 0);
  }

  /** How long no sender has been held back. */
  get unhinderedMs(): number {
    return this.heldBack > 0 ? 0 : performance.now() - this.lastHeldMs;
  }

  /** Earlier releases did not note it, so the end of their log stands in. */
  newestOf(stream: StreamName): Newest | undefined {
    const { state, frontier: time } = this;
    return (
      state.newest?.[stream] ?? (time === undefined ? undefined : { time, sender: '', start: -Infinity })
    );
  }

  /** Undefined for one that an earlier release has read. */
  fileOf(sender: string): Promise<FileRows | undefined> {
    return this.database.get('meta', `file/${sender}`);
  }

  /** Whether the stream has batches that were not read yet. */
  hasUnread(stream: StreamName): boolean {
    return this.cursor[stream] < this.state.next[stream];
  }

  /** How many records of a sender are stored, or were. */
  async received(sender: string): Promise<number> {
    return (await this.database.get<number>('meta', `sender/${sender}`)) ?? 0;
  }

  /** Resolves to the sender's count once the records are on the disk. Those that it had sent before are passed over. */
  async deliver({ sender, first, items, simulated, spacecraft, file }: Delivery): Promise<number> {
    this.heldBack++;
    while (!this.closed && this.isFullFor(items)) {
      await this.changed.wait();
      this.lastHeldMs = performance.now();
    }
    this.heldBack--;
    this.lastArrivalMs = performance.now();
    return this.turns.add(async () => {
      const received = await this.received(sender);
      if (first > received) throw new RangeError(`the next record is number ${received}, not ${first}`);
      if (first + items.length <= received) return received;
      if (this.state.ended) throw new RangeError('the input has been ended');
      if (!this.state.convertsTimes && items.some(({ tag }) => tag !== undefined))
        throw new RangeError(
          'these times need converting, and an earlier version began the run without that; give the run another --out',
        );
      const tables = perStream((stream) => new RowTable(stream));
      const added = items.slice(received - first);
      for (const item of added) tables[streamOf(item)].push(item);
      const next = { ...this.state.next };
      const filled = STREAMS.filter((stream) => tables[stream].length > 0);
      const newest = { ...this.state.newest };
      for (const stream of filled) {
        const { time } = added.findLast((item) => streamOf(item) === stream)!;
        newest[stream] = { time: file?.end ?? time, sender, start: file?.start ?? time };
        this.arrivals[stream].note(file && { added: file.end - added[0].time, whole: file.end - file.start });
      }
      await this.commit(
        {
          ...this.state,
          next,
          newest,
          leads: perStream((stream) => this.arrivals[stream].lead),
          simulated: this.state.simulated || simulated,
          spacecraft: this.state.spacecraft ?? spacecraft,
        },
        [
          ...filled.map((stream): Change => ({
            table: `inbox/${stream}`,
            key: next[stream]++,
            value: tables[stream].stored(),
          })),
          { table: 'meta', key: `sender/${sender}`, value: first + items.length },
          ...(file ? [{ table: 'meta', key: `file/${sender}`, value: file } as const] : []),
        ],
      );
      for (const stream of filled) this.backlog[stream] += tables[stream].length;
      return first + items.length;
    }) as Promise<number>;
  }

  /** No more will come: the streams end once they are read. */
  end(): Promise<void> {
    return this.turns.add(() => this.commit({ ...this.state, ended: true }));
  }

  /** The streams end at once. */
  close(): void {
    this.closed = true;
    this.changed.notify();
  }

  /** The time of the oldest record that it holds; undefined if it ends empty. Waits for a first record. */
  async firstTime(): Promise<number | undefined> {
    while (!this.closed && !this.ended && !STREAMS.some((stream) => this.hasUnread(stream)))
      await this.changed.wait();
    const batches = await Promise.all(STREAMS.map((stream) => this.batch(stream, this.cursor[stream])));
    const times = batches.flatMap((items) => (items.length > 0 ? bookedAt(items[0]) : []));
    return times.length > 0 ? Math.min(...times) : undefined;
  }

  /** A stream's records in the order of their arrival, each batch through `screen`. Can be read once. */
  async *records(
    stream: StreamName,
    screen: (items: SourceItem[]) => SourceItem[],
  ): AsyncGenerator<SourceItem[]> {
    while (!this.closed && (this.hasUnread(stream) || !this.ended)) {
      if (!this.hasUnread(stream)) {
        await this.changed.wait();
        continue;
      }
      const key = this.cursor[stream];
      const items = await this.batch(stream, key);
      this.cursor[stream]++;
      this.backlog[stream] = this.hasUnread(stream) ? Math.max(0, this.backlog[stream] - items.length) : 0;
      const screened = screen(items);
      this.read[stream].push({ key, time: Math.max(...screened.map(bookedAt)) });
      this.changed.notify();
      yield screened;
    }
  }

  /** All that it holds of a stream. For the time before it is read. */
  async *stored(stream: StreamName): AsyncGenerator<SourceItem[]> {
    for (let key = this.cursor[stream]; key < this.state.next[stream]; key++)
      yield await this.batch(stream, key);
  }

  /**
   * Puts other contents, by stream, in the place of all that it holds, and notes that the log is to keep only so many
   * segments. The last write makes all that valid. For the time before it is read or filled.
   */
  async rewrite(
    contents: readonly AsyncIterable<readonly SourceItem[]>[],
    firmSegments: number,
    files: readonly TakenFile[],
  ): Promise<void> {
    const [next, newest] = [{ ...this.state.next }, { ...this.state.newest }];
    const changes: Change[] = [{ table: 'meta', key: FIRM_END, value: firmSegments }];
    for (const [k, stream] of STREAMS.entries()) {
      const table = `inbox/${stream}` as const;
      for await (const items of contents[k]) {
        const rows = new RowTable(stream);
        for (const item of items) rows.push(item);
        if (rows.length > 0)
          await this.database.write([{ table, key: next[stream]++, value: rows.stored() }]);
      }
      for (const [key] of await this.database.sizes(table))
        if (key < this.state.next[stream] || key >= next[stream]) changes.push({ table, key });
    }
    for (const { sender, stream, rows, start, end, checksum } of files) {
      changes.push(
        { table: 'meta', key: `sender/${sender}`, value: rows },
        { table: 'meta', key: `file/${sender}`, value: { start, end, checksum } },
      );
      const last = this.newestOf(stream);
      if (!last || end >= last.time || sender === last.sender) newest[stream] = { time: end, sender, start };
      this.arrivals[stream].note({ added: end - start, whole: end - start });
    }
    Object.assign(this.cursor, this.state.next);
    await this.commit({ ...this.state, next, newest }, changes);
  }

  /** Removes the batches that were read and lie wholly before `time`. */
  async discardBefore(time: number): Promise<void> {
    const removals: Change[] = [];
    for (const stream of STREAMS) {
      const read = this.read[stream];
      // The screen may hold a batch's last record back until the next batch.
      while (read.length > 1 && Math.max(read[0].time, read[1].time) < time)
        removals.push({ table: `inbox/${stream}`, key: read.shift()!.key });
    }
    if (removals.length > 0) await this.database.write(removals);
  }

  private isFullFor(items: readonly SourceItem[]): boolean {
    return (
      STREAMS.every((stream) => this.hasUnread(stream)) &&
      items.some((item) => this.backlog[streamOf(item)] > BACKLOG_LIMIT)
    );
  }

  private async batch(stream: StreamName, key: number): Promise<SourceItem[]> {
    const stored = await this.database.get<StoredRows>(`inbox/${stream}`, key);
    if (!stored && key < this.state.next[stream])
      throw this.database.damage(`batch ${key} of inbox/${stream} is lost`);
    return stored ? RowTable.items(stream, stored) : [];
  }

  private async commit(state: InboxState, changes: readonly Change[] = []): Promise<void> {
    await this.database.write([...changes, { table: 'meta', key: STATE, value: state }], { sync: true });
    this.state = state;
    this.changed.notify();
  }
}
