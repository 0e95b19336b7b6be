import { stat } from 'node:fs/promises';
import { isInputError } from '../../base/input-error.js';
import type { Trouble } from '../../base/watch.js';
import { fileHolding } from '../../formats/archive/archive.js';
import { onceEach, quiet, type Warn } from '../../formats/bytes.js';
import type { SampledFile } from '../../formats/data-file.js';
import { isWholeHead } from '../../formats/head-sample.js';
import type { OtherFile } from '../../formats/other-files.js';
import type { Inbox } from '../../store/inbox.js';
import { streamsIn } from '../files/catalogue.js';
import type { Reading } from '../files/file-source.js';
import { findFiles, type FoundFile } from '../files/find-files.js';
import { ofOneInstrument } from '../files/instruments.js';
import { sumUpClutter, whyUnused } from '../files/passed-over.js';
import { bestFiles, replaces } from '../files/twin-files.js';
import { type Belated, FileIntake } from './file-intake.js';

/** A file waits this long after it appears, and after an earlier one of its stream has last grown. */
const SETTLING_MS = 1000;
/** A file whose header cannot be read may be half written; after this long without a change it is reported. */
const PATIENCE_MS = 10_000;

interface Watched {
  stamp: string;
  changedMs: number;
  readonly appearedMs: number;
  /** None for what is not, or not yet, a ranging or orbit file. */
  files: SampledFile[];
  /** Why it, or the rest of it, is passed over. */
  problem?: string;
  /** What it is, until it has been summed up. */
  clutter?: OtherFile;
  /** The stamp at which each of its streams was last read to its end. */
  readonly readAt: Map<string, string>;
}

/** Takes the rows of files into the inbox as the files appear and grow. */
export class FileFollower {
  private readonly watched = new Map<string, Watched>();
  /** Since when the search for files has made each of its remarks. */
  private remarkedMs = new Map<string, number>();
  /** Those that are better than their twins, for as long as no file changes. */
  private serving?: Set<SampledFile>;
  /** Every look at the files finds the same faults again. */
  private readonly warnOnce: Warn;

  /** `accept` throws for a file that the run cannot use. */
  constructor(
    private readonly inputs: readonly string[],
    private readonly inbox: Inbox,
    private readonly accept: (file: SampledFile) => void,
    private readonly reading: Reading,
  ) {
    this.warnOnce = onceEach(reading.warn);
  }

  /**
   * One look at the inputs. With `final` nothing more will be written, so nothing is held back. Resolves to the files
   * that the run must be revised for.
   */
  async sweep(final: boolean): Promise<Belated[]> {
    const remarks: string[] = [];
    const found = await findFiles(this.inputs, (message) => remarks.push(message));
    for (const file of found) await this.notice(file, final);
    const paths = new Set(found.map(({ path }) => path));
    for (const path of this.watched.keys())
      if (!paths.has(path) && this.watched.delete(path)) this.serving = undefined;
    this.report(remarks, final);
    const now = performance.now();
    const usable = [...this.watched.values()]
      .flatMap((watched) => watched.files.map((file) => ({ watched, file })))
      .sort((a, b) => a.file.start - b.file.start);
    const isDue = ({ watched, file }: (typeof usable)[number]): boolean =>
      final || watched.readAt.get(file.stream) !== watched.stamp;
    if (!usable.some(isDue)) return [];
    const files = usable.map(({ file }) => file);
    const serving = (this.serving ??= await this.servingAmong(files));
    const [busy, belated] = [new Set<string>(), [] as Belated[]];
    for (const { watched, file } of usable) {
      const restedMs = final ? Infinity : now - watched.changedMs;
      const waits = !final && (busy.has(file.stream) || now - watched.appearedMs < SETTLING_MS);
      if (waits || restedMs < SETTLING_MS) busy.add(file.stream);
      if (waits || !isDue({ watched, file }) || !serving.has(file)) continue;
      // Only its records tell for certain where it starts, and in which frame.
      if (!final && (file.head.length === 0 || (file.guessesFrame && !isWholeHead(file.head)))) continue;
      const twins = files.filter((other) => !serving.has(other) && replaces(file, other));
      const rules = { sky: this.reading.sky, isFinal: final, warn: this.warnOnce, twins };
      const late = await new FileIntake(file, this.inbox, rules).take().catch((error: unknown) => {
        if (!isInputError(error)) throw error;
        this.warnOnce((watched.problem = `${error.message}; the rest of it is passed over`));
      });
      if (!late) watched.readAt.set(file.stream, watched.stamp);
      // A revision is dear, so it waits until the file is whole.
      else if (restedMs >= (late.isShortened ? PATIENCE_MS : SETTLING_MS)) belated.push(late);
    }
    return belated;
  }

  /** Of the files that it has read from. */
  get paths(): string[] {
    return [...this.watched].flatMap(([path, { readAt }]) => (readAt.size > 0 ? path : []));
  }

  /** The files that cannot be used. One is due once it has stayed as it is for so many seconds. */
  troubles(seconds: number): Trouble[] {
    const isDue = (sinceMs: number): boolean => performance.now() - sinceMs >= 1000 * seconds;
    return [
      ...[...this.watched].flatMap(([key, { problem: text, changedMs }]) =>
        text === undefined ? [] : { key, text, isDue: isDue(changedMs) },
      ),
      ...[...this.remarkedMs].map(([text, sinceMs]) => ({ key: text, text, isDue: isDue(sinceMs) })),
    ];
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
    for (const { problem } of this.watched.values()) if (problem !== undefined) this.warnOnce(problem);
    this.report([...this.remarkedMs.keys()], true);
  }

  private async servingAmong(files: readonly SampledFile[]): Promise<Set<SampledFile>> {
    const { serving, remark } = ofOneInstrument(files, this.reading.instrument);
    if (remark !== undefined) this.warnOnce(remark);
    return new Set(await bestFiles(serving, this.warnOnce));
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
      const [before] = watched.files;
      const isBegun = watched.readAt.size > 0;
      Object.assign(watched, { stamp, changedMs: now, files: [], problem: undefined, clutter: undefined });
      this.serving = undefined;
      try {
        const files = await streamsIn(path, { ...this.reading, warn: isBegun ? quiet : this.warnOnce }, true);
        for (const file of files) this.accept(file);
        watched.files = files;
        if (isBegun && before && files[0] && files[0].frame !== before.frame)
          this.warnOnce(
            `${path}: now that it has changed, its orbit looks ${files[0].frame}, and is read again as that`,
          );
        const why = files.length === 0 ? await whyUnused(found) : undefined;
        watched.clutter = why?.clutter === undefined ? undefined : why;
        if (why && !why.clutter) watched.problem = `${path}: ${why.cause}; passed over`;
      } catch (error) {
        if (!isInputError(error)) throw error;
        watched.problem = `${error.message}; passed over`;
      }
    }
    if (watched.problem !== undefined && (final || now - watched.changedMs > PATIENCE_MS))
      this.warnOnce(watched.problem);
  }
}
