import { Subscription } from 'rxjs';
import { type GravityField, withDegree } from '../physics/field.js';
import { bytesOf, type RunInfo, type RunView, type SegmentSummary, type Solution } from '../run/run-view.js';
import { groupFlags } from './flag-groups.js';
import { type MapCoordinates, mapCoordinates } from './geodetic.js';
import type { Extras, Segment, StreamEvent, Update } from './protocol.js';

/** The most segments that wait for one viewer, and the most in one update. */
export const MAX_SEGMENTS = 256;
/** Above it, the errors of prior and reference would be megabytes that the page does not show. */
const LARGE_DEGREE = 250;

/** Solutions take no more of a viewer's connection, so one of degree 420 goes out every few seconds at most. */
const SOLUTION_BYTES_A_MS = 1000;
/** So many ms of that may be used in advance, so that small ones never wait. */
const SOLUTION_BURST_MS = 500;

const forPage = ({ setAside, ...segment }: SegmentSummary): Segment => ({
  ...segment,
  flags: groupFlags(setAside),
});

function cutToDegree(info: RunInfo): RunInfo {
  function cut(field?: GravityField): GravityField | undefined {
    if (!field) return undefined;
    const degree = Math.min(field.degree, info.degree);
    return withDegree(degree > LARGE_DEGREE ? { ...field, errors: undefined } : field, degree);
  }
  return { ...info, prior: cut(info.prior), reference: cut(info.reference), unrevised: cut(info.unrevised) };
}

/**
 * What one viewer has yet to see, in bounded memory. The newest status, solution and alarms replace older ones.
 * When too many segments wait they are dropped, and read from the store once the viewer asks again.
 */
export class Outbox {
  private newest: Update;
  private solution?: Solution;
  private events: readonly StreamEvent[] = [];
  private readonly sentEvents = new WeakSet<StreamEvent>();
  private paidUntilMs = -Infinity;
  private readonly waiting = new Map<number, SegmentSummary>();
  private missedSegments = true;
  private stored?: AsyncIterator<SegmentSummary>;
  private readonly subscription = new Subscription();
  private readonly onMap: MapCoordinates;

  constructor(
    private readonly run: RunView,
    extras: Extras,
  ) {
    this.onMap = mapCoordinates(run.info);
    this.newest = { info: cutToDegree(run.info), ...extras };
    this.subscription.add(
      run.monitor.alarms$.subscribe((alarms) => (this.newest = { ...this.newest, alarms })),
    );
    this.subscription.add(run.monitor.events$.subscribe((events) => (this.events = events)));
    this.subscription.add(
      run.editor?.state$.subscribe((exclusions) => (this.newest = { ...this.newest, exclusions })),
    );
    this.subscription.add(
      run.status$.subscribe(
        (status) => (this.newest = { ...this.newest, status: this.onMap.status(status) }),
      ),
    );
    this.subscription.add(run.solution$.subscribe((solution) => (this.solution = solution)));
    this.subscription.add(run.segment$.subscribe((segment) => this.hold(segment)));
  }

  /** Undefined when nothing has changed. Wait for one call before making the next. */
  async take(): Promise<Update | undefined> {
    // The page begins afresh with the first update, which needs a status for that.
    if (this.newest.info && !this.newest.status) return undefined;
    const segments = await this.takeSegments();
    const events = this.events.filter((event) => !this.sentEvents.has(event));
    for (const event of events) this.sentEvents.add(event);
    this.events = [];
    const update = {
      ...this.newest,
      ...this.takeSolution(),
      ...(segments.length > 0 && { segments }),
      ...(events.length > 0 && { events }),
    };
    this.newest = {};
    return Object.keys(update).length > 0 ? update : undefined;
  }

  async close(): Promise<void> {
    this.subscription.unsubscribe();
    await this.stored?.return?.();
  }

  /** A run that has ended shows its last one at once. */
  private takeSolution(): Pick<Update, 'solution'> {
    const [solution, now] = [this.solution, performance.now()];
    if (!solution || (now < this.paidUntilMs - SOLUTION_BURST_MS && this.newest.status?.phase !== 'done'))
      return {};
    this.solution = undefined;
    this.paidUntilMs = Math.max(now, this.paidUntilMs) + bytesOf(solution) / SOLUTION_BYTES_A_MS;
    return { solution };
  }

  private hold(segment: SegmentSummary): void {
    this.waiting.set(segment.from, segment);
    if (this.waiting.size <= MAX_SEGMENTS) return;
    this.waiting.clear();
    this.missedSegments = true;
  }

  /** The store's come first, because a waiting segment may revise one of them. */
  private async takeSegments(): Promise<Segment[]> {
    if (this.missedSegments && !this.stored) {
      this.missedSegments = false;
      this.waiting.clear();
      this.stored = this.run.history.settledSegments()[Symbol.asyncIterator]();
    }
    const segments: Segment[] = [];
    if (!this.stored) {
      for (const segment of this.waiting.values()) segments.push(forPage(this.onMap.segment(segment)));
      this.waiting.clear();
    }
    while (this.stored && segments.length < MAX_SEGMENTS) {
      const next = await this.stored.next();
      if (next.done) this.stored = undefined;
      else segments.push(forPage(this.onMap.segment(next.value)));
    }
    return segments;
  }
}
