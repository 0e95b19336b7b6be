// A run's exclusions come from --exclude and from the console. The log knows which of them it was made with.
import type { Exclusion } from '../base/intervals.js';
import type { RunStore } from './run-store.js';

const [APPLIED, EDITS] = ['exclusions', 'note/exclusions'];

/** What was done in the console. It stands whatever the file says. */
interface Edits {
  readonly added: readonly Exclusion[];
  readonly removed: readonly Exclusion[];
}

const NO_EDITS: Edits = { added: [], removed: [] };

export const isSame = (a: Exclusion, b: Exclusion): boolean =>
  a.start === b.start && a.end === b.end && a.reason === b.reason;

export const without = (all: readonly Exclusion[], others: readonly Exclusion[]): Exclusion[] =>
  all.filter((one) => !others.some((other) => isSame(one, other)));

export class Exclusions {
  private constructor(
    private readonly store: RunStore,
    private readonly listed: readonly Exclusion[],
    private edits: Edits,
    /** Those that the log was made with. */
    public applied: readonly Exclusion[],
  ) {}

  /** `listed` are those of the file. Without them the run keeps what it has, and with `none` the console's go too. */
  static async open(store: RunStore, listed?: readonly Exclusion[] | 'none'): Promise<Exclusions> {
    const applied = (await store.meta<Exclusion[]>(APPLIED)) ?? [];
    const edits = (await store.meta<Edits>(EDITS)) ?? NO_EDITS;
    if (listed !== 'none')
      return new Exclusions(store, listed ?? without(applied, edits.added), edits, applied);
    if (edits !== NO_EDITS) await store.putMeta(EDITS, undefined);
    return new Exclusions(store, [], NO_EDITS, applied);
  }

  /** In time order. */
  get wanted(): Exclusion[] {
    const { added, removed } = this.edits;
    return [...without(this.listed, [...removed, ...added]), ...added].sort(
      (a, b) => a.start - b.start || a.end - b.end,
    );
  }

  /** Those of the file that were taken back in the console. */
  get overruled(): Exclusion[] {
    return without(this.listed, this.wanted);
  }

  /** Those that the log has and should not, or the other way round. */
  get changed(): Exclusion[] {
    return [...without(this.wanted, this.applied), ...without(this.applied, this.wanted)];
  }

  async edit(action: 'exclude' | 'include', exclusion: Exclusion): Promise<void> {
    const [added, removed] = [this.edits.added, this.edits.removed].map((all) => without(all, [exclusion]));
    const wasAdded = added.length < this.edits.added.length;
    if (action === 'exclude') added.push(exclusion);
    // One that the log has must be known as taken back until the log is revised.
    else if (!wasAdded || this.applied.some((one) => isSame(one, exclusion))) removed.push(exclusion);
    this.edits = { added, removed };
    await this.store.putMeta(EDITS, this.edits);
  }

  /** Once the log has been taken back to before all that has changed. */
  async markApplied(): Promise<void> {
    this.applied = this.wanted;
    const removed = this.edits.removed.filter((one) => this.listed.some((other) => isSame(one, other)));
    this.edits = { ...this.edits, removed };
    await this.store.putMetas({ [APPLIED]: this.applied, [EDITS]: this.edits });
  }
}
