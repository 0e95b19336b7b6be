/** Seconds: the least patience, and that with a feed whose pace is not known yet. */
const PATIENCE = { least: 30, atFirst: 300 } as const;
/** Files may come so many times as late as the time that they covered, and a feed's messages as their usual wait. */
const LATE = { files: 1.5, feed: 3 } as const;
/** The usual wait is the median of the last few, of which there must be some. Messages closer than a second count as one. */
const WAITS = { kept: 7, least: 3, shortest: 1 } as const;
const FIRST_MESSAGES = 10;

/** How one stream's records have been arriving, and so how long a wait is usual. All in seconds. */
export class Arrivals {
  /** Since it was made. */
  count = 0;
  private lastMs = performance.now();
  private waits: number[] = [];

  /** `lead` is how far its files have run ahead of the clock on the wall: a day for daily files, and little for one that grows. */
  constructor(public lead?: number) {}

  get wait(): number {
    return (performance.now() - this.lastMs) / 1000;
  }

  get patience(): number {
    const { lead, waits, count } = this;
    if (lead !== undefined) return Math.max(PATIENCE.least, LATE.files * lead);
    if (waits.length < WAITS.least) return count < FIRST_MESSAGES ? PATIENCE.atFirst : PATIENCE.least;
    return Math.max(PATIENCE.least, LATE.feed * waits.toSorted((a, b) => a - b)[waits.length >> 1]);
  }

  /** Of a file: the time that its new rows cover, and that all its rows so far do. */
  note(file?: { readonly added: number; readonly whole: number }): void {
    const { wait } = this;
    if (this.count++ > 0 && wait > WAITS.shortest) this.waits = [...this.waits, wait].slice(-WAITS.kept);
    this.lead = file && Math.min(file.whole, Math.max(0, (this.lead ?? 0) - wait) + file.added);
    this.lastMs = performance.now();
  }
}
