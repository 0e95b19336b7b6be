import type { Arc, SourceItem } from '../base/records.js';
import { loggedRecords } from './logged-records.js';
import { solutionGfc } from './result-files.js';
import type { RunStore } from './run-store.js';
import { type SegmentSummary, summaryOf } from './summaries.js';
import type { StoredSolution } from './thin-solution.js';

export interface ArcRecords {
  /** With its spikes still in it; what was set aside before the arc closed is NaN. */
  readonly arc: Arc;
  /** By epoch. `check` has none. */
  readonly residuals?: Float32Array;
}

/** What a viewer can look up in a run, live or finished. */
export interface RunHistory {
  /** Solutions are numbered from 0 in the order in which they were made, live ones included. */
  solutionCount(): Promise<number>;
  solution(index: number): Promise<StoredSolution | undefined>;
  /**
   * Of the segment with this index; segments are numbered from 0 in time order. The residuals are those that
   * held at the mission time `at`, and without it the latest.
   */
  arcRecords(index: number, at?: number): Promise<ArcRecords | undefined>;
  segment(index: number): Promise<SegmentSummary | undefined>;
  /** Arcs are looked at out of order. This passes over those still under way, which `segment$` will bring. */
  settledSegments(): AsyncIterable<SegmentSummary>;
  /** The text of an ICGEM file, with the run's settings in its head. */
  solutionFile(solution: StoredSolution): Promise<string>;
  /** All of a segment's records as they were read, in time order. What was set aside stays so. */
  records(index: number): Promise<SourceItem[]>;
}

export function historyOf(store: RunStore): RunHistory {
  return {
    solutionCount: () => store.count('solution'),
    solution: (index) => store.solution(index),
    async arcRecords(index, at) {
      const arc = await store.arc(index);
      return arc && { arc, residuals: await store.residuals(index, at) };
    },
    async segment(index) {
      const entry = await store.entry(index);
      return entry && summaryOf(entry.segment, entry.findings);
    },
    async *settledSegments() {
      for await (const { segment, findings } of store.entries())
        if (findings || !segment.arc) yield summaryOf(segment, findings);
    },
    solutionFile: async (solution) =>
      solutionGfc(solution, {
        ...(await store.head.get()),
        ...(solution.whole && { cut_from_degree: String(solution.whole.degree) }),
      }),
    async records(index) {
      const content = await store.content(index);
      return content ? loggedRecords(content, () => true) : [];
    },
  };
}
