import type { WorkerStatus } from '../../run/run-view.js';

export type Owner = Pick<WorkerStatus, 'name' | 'threads'>;

/** A worker may have so many times its fair share, and one arc more. Each move costs the reading of a file. */
const UNEVEN = 1.03;

/** Which worker has which arc. */
export class Ownership {
  private readonly owners = new Map<string, string>();
  private readonly counts = new Map<string, number>();
  private readonly released = new Map<string, string[]>();

  give(arc: string, worker: string): void {
    const before = this.owners.get(arc);
    if (before !== undefined) {
      this.counts.set(before, this.countOf(before) - 1);
      if (!this.released.has(before)) this.released.set(before, []);
      this.released.get(before)!.push(arc);
    }
    this.owners.set(arc, worker);
    this.counts.set(worker, this.countOf(worker) + 1);
  }

  /** The arcs that a worker has lost since it was last told. */
  takeReleased(worker: string): string[] {
    return (this.released.get(worker)?.splice(0) ?? []).filter((arc) => this.owners.get(arc) !== worker);
  }

  /** The owner of each of these arcs, once it has moved those whose owner is not among the `workers`, or has too many. */
  ownersOf(arcs: readonly string[], workers: readonly Owner[]): string[] {
    const aThread = this.owners.size / workers.reduce((sum, { threads }) => sum + threads, 0);
    const limits = new Map(workers.map(({ name, threads }) => [name, UNEVEN * aThread * threads + 1]));
    const loadOf = ({ name, threads }: Owner): number => this.countOf(name) / threads;
    return arcs.map((arc) => {
      const owner = this.owners.get(arc)!;
      if (this.countOf(owner) > (limits.get(owner) ?? 0))
        this.give(arc, workers.reduce((a, b) => (loadOf(b) < loadOf(a) ? b : a)).name);
      return this.owners.get(arc)!;
    });
  }

  private countOf(worker: string): number {
    return this.counts.get(worker) ?? 0;
  }
}
