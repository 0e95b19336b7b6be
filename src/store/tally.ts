import { perStream, type Reason, type StreamName, STREAMS } from '../base/records.js';
import type { RecordCount, SegmentSummary } from './summaries.js';

/** The running count of arcs and records. */
export class Tally {
  arcs = 0;
  private readonly used = perStream(() => 0);
  private readonly setAside = perStream(() => new Map<Reason, number>());

  /** A sign of −1 takes back a segment that is about to be revised. */
  add(segment: SegmentSummary, sign: 1 | -1 = 1): void {
    if (segment.arc) this.arcs += sign;
    for (const stream of STREAMS) this.used[stream] += sign * segment.used[stream];
    for (const { stream, reason } of segment.setAside)
      this.setAside[stream].set(reason, (this.setAside[stream].get(reason) ?? 0) + sign);
  }

  records(): Record<StreamName, RecordCount> {
    return perStream((stream) => {
      const reasons = [...this.setAside[stream]].filter(([, count]) => count > 0);
      const used = this.used[stream];
      return {
        read: reasons.reduce((sum, [, count]) => sum + count, used),
        used,
        setAside: Object.fromEntries(reasons),
      };
    });
  }
}
