// What in a run's log calls for an alarm.
import { bookedAt, type Reason, type SetAside } from '../base/records.js';
import { ORIGINS } from '../operators/manoeuvres.js';
import type { LoggedSegment } from '../store/summaries.js';
import { type Cause, limitOf, type Thresholds } from './alarms.js';
import { IN_THE_PRIOR } from './misfits.js';
import type { StreamEvent } from './stream-events.js';

const CLUSTER_SECONDS = 600;
const CLUSTERS = {
  burst: {
    reasons: ['range-step', 'rate-step', 'acceleration-step', 'position-step', 'spike'],
    noun: 'outliers',
  },
  lost: { reasons: ['late', 'stray-time', 'malformed'], noun: 'late or unreadable records' },
} as const satisfies Record<string, { reasons: readonly Reason[]; noun: string }>;

function sizeOf({ kind, start, end, size = 0 }: StreamEvent): number {
  // The records that are missing stand for a step each.
  return kind === 'gap' && size > 1
    ? ((end - start) * size) / (size - 1)
    : kind === 'gap'
      ? 0
      : Math.abs(size);
}

/** Undefined for an event that is too small, or is no fault of the records: a listed manoeuvre, or what a field lacks. */
export function causeOf(event: StreamEvent, thresholds: Thresholds): Cause | undefined {
  const { id, kind, stream, start, end, detail, isOpen } = event;
  if (detail.endsWith(ORIGINS.list) || detail.includes(IN_THE_PRIOR)) return undefined;
  if (!(sizeOf(event) >= limitOf(kind, thresholds)! * (1 - 1e-9))) return undefined;
  return {
    id,
    kind,
    stream,
    start,
    end: isOpen ? null : end,
    text: detail[0].toUpperCase() + detail.slice(1),
  };
}

/** Many flags of some reasons within a short time, in whatever segments they lie. */
export class Clusters {
  private recent: SetAside[] = [];
  private open?: { first: SetAside; last: number; count: number; isOfOneStream: boolean };
  private readonly limit: number;

  constructor(
    private readonly kind: keyof typeof CLUSTERS,
    thresholds: Thresholds,
  ) {
    this.limit = Math.max(1, limitOf(kind, thresholds)!);
  }

  add({ setAside, until }: LoggedSegment): Cause[] {
    const reasons: readonly Reason[] = CLUSTERS[this.kind].reasons;
    const flags = this.limit === Infinity ? [] : setAside.filter(({ reason }) => reasons.includes(reason));
    const causes: Cause[] = [];
    const reach = (time: number): void => {
      if (!this.open || time - this.open.last <= CLUSTER_SECONDS) return;
      causes.push(...this.atEnd());
      this.open = undefined;
    };
    for (const flag of flags.toSorted((a, b) => bookedAt(a) - bookedAt(b))) {
      const time = bookedAt(flag);
      reach(time);
      this.recent = [...this.recent.filter((one) => time - bookedAt(one) <= CLUSTER_SECONDS), flag].slice(
        -this.limit,
      );
      if (this.recent.length < this.limit) continue;
      const [first] = this.recent;
      const added = this.recent.filter((one) => one === flag || !(bookedAt(one) <= (this.open?.last ?? NaN)));
      const open = (this.open ??= { first, last: time, count: 0, isOfOneStream: true });
      open.last = time;
      open.count += added.length;
      open.isOfOneStream &&= added.every(({ stream }) => stream === open.first.stream);
    }
    reach(until);
    return [...causes, ...this.atEnd().map((cause) => ({ ...cause, end: null }))];
  }

  atEnd(): Cause[] {
    if (!this.open) return [];
    const [{ kind }, { first, last, count, isOfOneStream }] = [this, this.open];
    const start = bookedAt(first);
    const text = `${count} ${CLUSTERS[kind].noun} within ${Math.max(1, Math.ceil((last - start) / 60))} min`;
    return [
      { id: `${kind} ${start}`, kind, stream: isOfOneStream ? first.stream : null, start, end: last, text },
    ];
  }
}
