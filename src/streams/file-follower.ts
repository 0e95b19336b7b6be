import { stat } from 'node:fs/promises';
import { isInputError } from '../base/input-error.js';
import type { SourceItem } from '../base/records.js';
import type { Warn } from '../formats/bytes.js';
import { inspectLevel1b, type Level1bFile, readLevel1b } from '../formats/level1b.js';
import { withoutSpareOrbits } from './file-source.js';
import { findFiles } from './find-files.js';
import type { Inbox } from './inbox.js';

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
  /** Unset for what is not, or not yet, a ranging or orbit file. */
  file?: Level1bFile;
  problem?: string;
  /** The stamp at which it was last read to its end. */
  readAt?: string;
}

/** Takes the rows of files into the inbox as the files appear and grow. */
export class FileFollower {
  private readonly watched = new Map<string, Watched>();
  private readonly warned = new Set<string>();

  /** `accept` throws for a file that the run cannot use. */
  constructor(
    private readonly inputs: readonly string[],
    private readonly inbox: Inbox,
    private readonly accept: (file: Level1bFile) => void,
    private readonly warn: Warn,
  ) {}

  /** One look at the inputs. With `final` nothing more will be written, so nothing is held back. */
  async sweep(final: boolean): Promise<void> {
    for (const { path } of await findFiles(this.inputs, (message) => this.warnOnce(message)))
      await this.notice(path, final);
    const now = performance.now();
    const usable = [...this.watched.values()]
      .filter(({ file }) => file)
      .sort((a, b) => a.file!.start - b.file!.start);
    const serving = new Set(withoutSpareOrbits(usable.map(({ file }) => file!)));
    const busy = new Set<string>();
    for (const watched of usable) {
      const file = watched.file!;
      const waits = !final && (busy.has(file.stream) || now - watched.appearedMs < SETTLING_MS);
      if (waits || now - watched.changedMs < SETTLING_MS) busy.add(file.stream);
      if (waits || !serving.has(file) || (watched.readAt === watched.stamp && !final)) continue;
      await this.read(file, final).catch((error: unknown) => this.passOver(error));
      watched.readAt = watched.stamp;
    }
  }

  private async notice(path: string, final: boolean): Promise<void> {
    const now = performance.now();
    const entry = await stat(path).catch(() => undefined);
    if (!entry) return;
    const stamp = `${entry.size} ${entry.mtimeMs}`;
    const watched = this.watched.get(path) ?? { stamp: '', changedMs: now, appearedMs: now };
    this.watched.set(path, watched);
    if (watched.stamp !== stamp) {
      Object.assign(watched, { stamp, changedMs: now, problem: undefined });
      try {
        const file = watched.file ?? (await inspectLevel1b(path));
        if (file) this.accept(file);
        watched.file = file;
      } catch (error) {
        if (!isInputError(error)) throw error;
        watched.problem = error.message;
      }
    }
    if (watched.problem !== undefined && (final || now - watched.changedMs > PATIENCE_MS))
      this.warnOnce(`${watched.problem}; passed over`);
  }

  /** A file is known by its stream and first time, so one that is renamed or there twice counts once. */
  private async read(file: Level1bFile, final: boolean): Promise<void> {
    const sender = `file ${file.stream} ${file.start}`;
    const received = await this.inbox.received(sender);
    const items: SourceItem[] = [];
    let first = 0;
    const deliver = async (): Promise<void> => {
      const count = items.length;
      if (first + count > received)
        await this.inbox.deliver({ sender, first, items, simulated: file.simulated });
      first += count;
      items.length = 0;
    };
    // While a file grows it is bound to be shorter than its header says.
    for await (const batch of readLevel1b(file, (message) => final && this.warnOnce(message), !final)) {
      if (items.push(...batch) >= DELIVERY_ROWS) await deliver();
    }
    await deliver();
  }

  private passOver(error: unknown): void {
    if (!isInputError(error)) throw error;
    this.warnOnce(`${error.message}; the rest of it is passed over`);
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.warn(message);
    this.warned.add(message);
  }
}
