import { stat } from 'node:fs/promises';
import { InputError, isInputError } from '../../base/input-error.js';
import type { SourceItem } from '../../base/records.js';
import { fileHolding } from '../../formats/archive/archive.js';
import { onceEach, quiet } from '../../formats/bytes.js';
import type { DataFile, SampledFile } from '../../formats/data-file.js';
import type { OtherFile } from '../../formats/other-files.js';
import { ofOneInstrument } from '../files/instruments.js';
import { streamsIn } from '../files/catalogue.js';
import { type Reading, spacecraftOf } from '../files/file-source.js';
import { sumUpClutter, whyUnused } from '../files/passed-over.js';
import { findFiles, type FoundFile } from '../files/find-files.js';
import type { Inbox } from '../../store/inbox.js';
import { inertialRecords } from '../files/inertial-records.js';
import { byMerit, withoutTwins } from '../files/twin-files.js';
import { isWholeHead } from '../../formats/head-sample.js';

/** A file waits this long after it appears, and after an earlier one of its stream has last grown. */
const SETTLING_MS = 1000;
/** A file whose header cannot be read may be half written; after this long without a change it is reported. */
const PATIENCE_MS = 10_000;
/** Rows to a synced write */
const DELIVERY_ROWS = 4096;

interface Watched {
  stamp: string;
  changedMs: number;
  readonly appearedMs: number;
  /** None for what is not, or not yet, a ranging or orbit file. */
  files: SampledFile[];
  problem?: string;
  /** What it is, until it has been summed up. */
  clutter?: OtherFile;
  /** The stamp at which each of its streams was last read to its end. */
  readonly readAt: Map<string, string>;
}

/** Copies of a file have one name, so one that is renamed or there twice counts once. */
const senderOf = ({ stream, start, product, version }: DataFile): string =>
  `file ${stream} ${start} ${product} ${version}`;

/** Takes the rows of files into the inbox as the files appear and grow. */
export class FileFollower {
  private readonly watched = new Map<string, Watched>();
  /** Since when the search for files has made each of its remarks. */
  private remarkedMs = new Map<string, number>();
  /** Every look at the files finds the same faults again. */
  private readonly warnOnce = onceEach((message) => this.reading.warn(message));

  /** `accept` throws for a file that the run cannot use. */
  constructor(
    private readonly inputs: readonly string[],
    private readonly inbox: Inbox,
    private readonly accept: (file: SampledFile) => void,
    private readonly reading: Reading,
  ) {}

  /** One look at the inputs. With `final` nothing more will be written, so nothing is held back. */
  async sweep(final: boolean): Promise<void> {
    const remarks: string[] = [];
    for (const found of await findFiles(this.inputs, (message) => remarks.push(message)))
      await this.notice(found, final);
    this.report(remarks, final);
    const now = performance.now();
    const usable = [...this.watched.values()]
      .flatMap((watched) => watched.files.map((file) => ({ watched, file })))
      .sort((a, b) => a.file.start - b.file.start);
    const isDue = ({ watched, file }: (typeof usable)[number]): boolean =>
      final || watched.readAt.get(file.stream) !== watched.stamp;
    if (!usable.some(isDue)) return;
    const serving = await this.servingSenders(usable.map(({ file }) => file));
    const busy = new Set<string>();
    for (const { watched, file } of usable) {
      const waits = !final && (busy.has(file.stream) || now - watched.appearedMs < SETTLING_MS);
      if (waits || now - watched.changedMs < SETTLING_MS) busy.add(file.stream);
      if (waits || !isDue({ watched, file })) continue;
      // Only its records tell for certain where it starts, and in which frame.
      if (!final && (file.head.length === 0 || (file.guessesFrame && !isWholeHead(file.head)))) continue;
      if (serving.has(senderOf(file)))
        await this.read(file, final).catch((error: unknown) => this.passOver(error));
      watched.readAt.set(file.stream, watched.stamp);
    }
  }

  /** An archive that is still being written looks damaged, so what is found wrong must last before it is said. */
  private report(remarks: readonly string[], final: boolean): void {
    const now = performance.now();
    this.remarkedMs = new Map(remarks.map((remark) => [remark, this.remarkedMs.get(remark) ?? now]));
    for (const [remark, since] of this.remarkedMs)
      if (final || now - since > PATIENCE_MS) this.warnOnce(remark);
    const unsaid = [...this.watched.values()].filter(({ clutter }) => clutter !== undefined);
    if (!final && unsaid.some(({ changedMs }) => now - changedMs < PATIENCE_MS)) return;
    sumUpClutter(
      unsaid.map(({ clutter }) => clutter!),
      this.reading.say,
    );
    for (const watched of unsaid) watched.clutter = undefined;
  }

  /** Says what has waited for a file to be finished, when the run stops first. */
  close(): void {
    for (const { problem } of this.watched.values())
      if (problem !== undefined) this.warnOnce(`${problem}; passed over`);
    this.report([...this.remarkedMs.keys()], true);
  }

  /** Of twins, one that has been begun serves to its end, also when a better one appears. */
  private async servingSenders(files: readonly SampledFile[]): Promise<Set<string>> {
    const begun = new Set<SampledFile>();
    for (const file of files) if ((await this.inbox.received(senderOf(file))) > 0) begun.add(file);
    const { serving, remark } = ofOneInstrument(files, this.reading.instrument);
    if (remark !== undefined) this.warnOnce(remark);
    const ranked = serving.toSorted((a, b) => Number(begun.has(b)) - Number(begun.has(a)) || byMerit(a, b));
    return new Set([...begun, ...withoutTwins(ranked, this.warnOnce)].map(senderOf));
  }

  private async notice(found: FoundFile, final: boolean): Promise<void> {
    const { path } = found;
    const now = performance.now();
    const entry = await stat(fileHolding(path)).catch(() => undefined);
    if (!entry) return;
    const stamp = `${entry.size} ${entry.mtimeMs}`;
    const watched: Watched = this.watched.get(path) ?? {
      stamp: '',
      changedMs: now,
      appearedMs: now,
      files: [],
      readAt: new Map(),
    };
    this.watched.set(path, watched);
    if (watched.stamp !== stamp) {
      Object.assign(watched, { stamp, changedMs: now, problem: undefined, clutter: undefined });
      try {
        // Until its reading has begun, a longer head may tell more.
        if (watched.readAt.size === 0) {
          watched.files = [];
          const files = await streamsIn(path, { ...this.reading, warn: this.warnOnce }, true);
          for (const file of files) this.accept(file);
          watched.files = files;
          const why = files.length === 0 ? await whyUnused(found) : undefined;
          watched.clutter = why?.clutter === undefined ? undefined : why;
          if (why && !why.clutter) watched.problem = `${path}: ${why.cause}`;
        } else await this.reviewFrame(watched);
      } catch (error) {
        if (!isInputError(error)) throw error;
        watched.problem = error.message;
      }
    }
    if (watched.problem !== undefined && (final || now - watched.changedMs > PATIENCE_MS))
      this.warnOnce(`${watched.problem}; passed over`);
  }

  /** An orbit that was begun before its head could tell the frame goes on in the true one. */
  private async reviewFrame(watched: Watched): Promise<void> {
    const [file] = watched.files;
    if (!file || file.csv || file.stream === 'ranging' || isWholeHead(file.head)) return;
    const [longer] = await streamsIn(file.path, { ...this.reading, warn: quiet }, true);
    if (!longer) return;
    watched.files = [{ ...file, head: longer.head, frame: longer.frame }];
    if (longer.frame === file.frame) return;
    this.warnOnce(
      `${file.path}: now that it has grown, its orbit looks ${longer.frame}, and is read so from here on; its first rows were read as ${file.frame}`,
    );
    this.accept(longer);
  }

  private async read(file: DataFile, final: boolean): Promise<void> {
    const sender = senderOf(file);
    const received = await this.inbox.received(sender);
    const items: SourceItem[] = [];
    let first = 0;
    const deliver = async (): Promise<void> => {
      const taken = items.splice(0);
      const from = first;
      first += taken.length;
      if (first > received && taken.length > 0)
        await this.inbox
          .deliver({
            sender,
            first: from,
            items: taken,
            simulated: file.simulated,
            spacecraft: spacecraftOf([file]),
          })
          .catch((error: unknown) => {
            throw error instanceof RangeError ? InputError.at(file.path, undefined, error.message) : error;
          });
    };
    // While a file grows it is bound to be shorter than its header says.
    const warn = final ? this.warnOnce : quiet;
    try {
      for await (const batch of inertialRecords(file, this.reading.sky, warn, !final))
        if (items.push(...batch) >= DELIVERY_ROWS) await deliver();
    } finally {
      await deliver();
    }
  }

  private passOver(error: unknown): void {
    if (!isInputError(error)) throw error;
    this.warnOnce(`${error.message}; the rest of it is passed over`);
  }
}
