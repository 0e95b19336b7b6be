// A followed file's rows go to the end of the inbox. Where they belong further back, the run must be revised instead.
import { createHash } from 'node:crypto';
import { InputError } from '../../base/input-error.js';
import type { Interval } from '../../base/intervals.js';
import { setAside, type SourceItem } from '../../base/records.js';
import { shortName } from '../../formats/archive/archive.js';
import { quiet, type Warn } from '../../formats/bytes.js';
import type { DataFile } from '../../formats/data-file.js';
import type { Sky } from '../../physics/sky.js';
import type { Inbox } from '../../store/inbox.js';
import { spacecraftOf } from '../files/file-source.js';
import { inertialRecords } from '../files/inertial-records.js';
import { sortRows } from '../files/sort-rows.js';
import type { Replacement } from './revise-inbox.js';

/** Rows to a synced write */
const DELIVERY_ROWS = 4096;
/** Seconds by which two files of one day may differ at their ends. */
const SLACK = 60;

/** Copies of a file have one name, so one that is renamed or there twice counts once. */
export const senderOf = ({ stream, start, product, version }: DataFile): string =>
  `file ${stream} ${start} ${product} ${version}`;

/** Counts a file's rows, and sums them up so that a change shows. */
class Progress {
  rows = 0;
  end = -Infinity;
  private readonly hash = createHash('sha256');
  private readonly numbers = new Float64Array(5);

  add(item: SourceItem): void {
    const { numbers } = this;
    if (item.kind === 'set-aside') numbers.fill(item.time);
    else if (item.kind === 'ranging')
      numbers.set([item.time, item.range, item.rate, item.acceleration, item.flags]);
    else numbers.set([item.time, item.x, item.y, item.z, 0]);
    this.hash.update(numbers);
    this.rows++;
    this.end = Math.max(this.end, item.time);
  }

  get checksum(): string {
    return this.hash.copy().digest('hex').slice(0, 16);
  }
}

export interface IntakeRules {
  readonly sky: Sky;
  /** Whether the file will grow no more. */
  readonly isFinal: boolean;
  readonly warn: Warn;
  /** Files that the run has had, and whose place this one takes. */
  readonly twins: readonly DataFile[];
}

/** A file that has come late, or in another version. `isShortened` if it has lost rows, as one that is being copied again has. */
export type Belated = Replacement & { readonly isShortened: boolean };

export class FileIntake {
  private readonly sender: string;

  constructor(
    private readonly file: DataFile,
    private readonly inbox: Inbox,
    private readonly rules: IntakeRules,
  ) {
    this.sender = senderOf(file);
  }

  /** Delivers the rows that the inbox lacks, unless the file is belated. */
  async take(): Promise<Belated | undefined> {
    const { file, inbox, sender } = this;
    const [received, known] = [await inbox.received(sender), await inbox.fileOf(sender)];
    const newest = inbox.newestOf(file.stream);
    const isNext = !newest || newest.sender === sender;
    // The days of an orbit overlap as a rule. The earlier one serves there, as in a finished folder.
    const overlaps = !isNext && file.start > newest.start + SLACK && (file.end ?? Infinity) > newest.time;
    const progress = new Progress();
    const items: SourceItem[] = [];
    let isBelated = false;
    try {
      for await (const batch of this.rows()) {
        for (const item of batch) {
          const isOld = progress.rows >= received && !isNext && item.time <= newest.time;
          isBelated ||= isOld && !overlaps && progress.rows === received;
          progress.add(item);
          isBelated ||=
            progress.rows === received && known !== undefined && known.checksum !== progress.checksum;
          if (isBelated || progress.rows <= received) continue;
          const isTwice = isOld && overlaps && item.kind !== 'set-aside';
          items.push(
            isTwice ? setAside(item, 'duplicate', `${shortName(file.path)} overlaps the file before`) : item,
          );
        }
        if (items.length >= DELIVERY_ROWS) await this.deliver(items.splice(0), progress);
      }
    } finally {
      await this.deliver(items, progress);
    }
    const isShortened = progress.rows < received;
    if (!isBelated && !(isShortened && known)) return undefined;
    const spans: Interval[] = [{ start: file.start, end: Math.max(progress.end, known?.end ?? -Infinity) }];
    for (const { start, end = start } of this.rules.twins) spans.push({ start, end });
    const { rows, end, checksum } = progress;
    return {
      ...{ sender, stream: file.stream, start: file.start, end, rows, checksum, isShortened },
      replaces: {
        start: Math.min(...spans.map((one) => one.start)),
        end: Math.max(...spans.map((one) => one.end)),
      },
      read: () => this.firstRows(rows),
    };
  }

  /** While a file grows it is bound to be shorter than its header says. */
  private rows(): AsyncIterable<readonly SourceItem[]> {
    const { sky, isFinal, warn } = this.rules;
    return inertialRecords(this.file, sky, isFinal ? warn : quiet, !isFinal);
  }

  /** What has been added since they were counted comes with the next look. */
  private firstRows(count: number): AsyncIterable<readonly SourceItem[]> {
    async function* first(batches: AsyncIterable<readonly SourceItem[]>): AsyncGenerator<SourceItem[]> {
      let left = count;
      for await (const batch of batches) {
        yield batch.slice(0, left);
        if ((left -= batch.length) <= 0) return;
      }
    }
    return sortRows(this.file.stream, first(this.rows()));
  }

  private async deliver(items: readonly SourceItem[], { rows, end, checksum }: Progress): Promise<void> {
    const { file, sender } = this;
    if (items.length === 0) return;
    const about = { simulated: file.simulated, spacecraft: spacecraftOf([file]) };
    await this.inbox
      .deliver({
        sender,
        first: rows - items.length,
        items,
        ...about,
        file: { start: file.start, end, checksum },
      })
      .catch((error: unknown) => {
        throw error instanceof RangeError ? InputError.at(file.path, undefined, error.message) : error;
      });
  }
}
