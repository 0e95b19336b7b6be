// Where files of one stream overlap, one of them serves at a time. Their records are never interleaved, since
// the files may differ in range bias or in sampling.
// Unless their ranges were equal, a new arc starts where the other file takes over.
import {
  type DataRecord,
  PHASE_BREAK_FLAG,
  perStream,
  setAside,
  type SourceItem,
} from '../../base/records.js';
import { shortName } from '../../formats/archive/archive.js';
import type { DataFile } from '../../formats/data-file.js';
import { GAP_IN_STEPS, LONGEST_STEP } from '../../operators/sampling.js';
import { FileIndex } from './file-index.js';

interface Origin {
  readonly file: DataFile;
  /** The time of the file's next record, or the record's own before a gap. */
  readonly servesUntil: number;
}

interface Serving extends Origin {
  readonly record: DataRecord;
  /** The file whose range was last seen to equal this one's. */
  agreesWith?: DataFile;
}

type Batches = AsyncIterable<readonly SourceItem[]>;

const isRecord = (item: SourceItem): item is DataRecord => item.kind !== 'set-aside';

/** For one reading of the files: each goes through `mark`, and their merged records through `resolve`. */
export class Overlaps {
  private readonly origins = new WeakMap<SourceItem, Origin>();
  private readonly serving = perStream<Serving | undefined>(() => undefined);
  private readonly names = new Map<DataFile, string>();
  private readonly index: FileIndex<DataFile>;

  constructor(private readonly files: readonly DataFile[]) {
    this.index = new FileIndex(files);
  }

  mark(file: DataFile, batches: Batches): Batches {
    const others = this.index.beside(file);
    if (others.length === 0) return batches;
    this.names.set(file, shortName(file.path));
    return this.marked(file, others, batches);
  }

  resolve(merged: Batches): Batches {
    return this.files.some((file) => this.index.beside(file).length > 0) ? this.resolved(merged) : merged;
  }

  /** A batch waits for the next, which tells how its last record goes on. */
  private async *marked(file: DataFile, others: readonly DataFile[], batches: Batches): Batches {
    const isNearOther = (time: number): boolean =>
      others.some(({ start, end = start }) => time > start - LONGEST_STEP && time < end + LONGEST_STEP);
    let held: SourceItem[] = [];
    let last: DataRecord | undefined;
    let step = LONGEST_STEP;
    const settle = (next: number): void => {
      if (!last || !isNearOther(last.time)) return;
      this.origins.set(last, {
        file,
        servesUntil: next - last.time <= GAP_IN_STEPS * step ? next : last.time,
      });
    };
    for await (const batch of batches) {
      const records = batch.filter(isRecord);
      for (const record of records) {
        settle(record.time);
        if (last && record.time > last.time) step = Math.min(record.time - last.time, LONGEST_STEP);
        last = record;
      }
      if (records.length > 0) yield held.splice(0);
      held = held.concat(batch);
    }
    settle(Infinity);
    yield held;
  }

  private async *resolved(merged: Batches): Batches {
    for await (const batch of merged) yield batch.map((item) => (isRecord(item) ? this.judge(item) : item));
  }

  private judge(record: DataRecord): SourceItem {
    const origin = this.origins.get(record);
    const serving = this.serving[record.kind];
    if (!origin) return record;
    const isOther = serving !== undefined && serving.file !== origin.file;
    if (isOther && record.time <= serving.servesUntil) {
      const own = serving.record;
      if (own.kind === 'ranging' && record.kind === 'ranging' && own.time === record.time)
        serving.agreesWith = own.range === record.range ? origin.file : undefined;
      return setAside(
        record,
        'duplicate',
        `${this.names.get(origin.file)} overlaps ${this.names.get(serving.file)}`,
      );
    }
    const agrees = isOther && serving.agreesWith === origin.file;
    this.serving[record.kind] = {
      ...origin,
      record,
      agreesWith: agrees ? serving.file : isOther ? undefined : serving?.agreesWith,
    };
    const biasMayChange = isOther && !agrees && record.time - serving.record.time < LONGEST_STEP;
    return biasMayChange && record.kind === 'ranging'
      ? { ...record, flags: record.flags | PHASE_BREAK_FLAG }
      : record;
  }
}
