import PQueue from 'p-queue';
import { type Arc, arcEnd, tagOf } from '../base/records.js';
import type { LiveResiduals } from '../estimator/live/live-solver.js';
import type { Segment } from '../operators/collect-segments.js';
import { keptOrbit } from '../store/logged-records.js';
import { markFirmEnd } from '../store/rewind.js';
import type { LogEntry, RunStore } from '../store/run-store.js';
import { type Flag, type LoggedSegment, type SegmentSummary, summaryOf } from '../store/summaries.js';
import { supersede } from '../store/superseded.js';
import { Tally } from '../store/tally.js';
import type { LiveControl } from '../streams/source.js';
import type { Assessment } from './events.js';
import type { GroundTrack } from './ground-track.js';
import type { ArcLog } from './log-segments.js';

/** The arc log in a run's store, with the counts. It writes in the order of the calls. */
export class Ledger implements ArcLog {
  readonly tally = new Tally();
  readonly starts: number[] = [];
  frontier = -Infinity;
  assessedUntil = -Infinity;
  /** The number of segments. */
  length = 0;
  /** The end of the last arc that is fit for use: the mission time of a pass made now. */
  private fitUntil = -Infinity;
  /** The index of each arc's segment, by the arc's start. */
  private readonly indices = new Map<number, number>();
  /** Of the arcs that were given out and not assessed yet, by their start. */
  private readonly underWay = new Map<number, LogEntry>();
  /** Each reads an arc's findings, and writes them again. */
  private readonly liveNotes = new PQueue({ concurrency: 1 });

  private constructor(
    readonly store: RunStore,
    private readonly ground?: GroundTrack,
    private live?: LiveControl,
  ) {}

  /** Takes over what an earlier process logged. Without a `ground` nothing is put on the map. */
  static async open(store: RunStore, ground?: GroundTrack, live?: LiveControl): Promise<Ledger> {
    const ledger = new Ledger(store, ground, live);
    let unbroken = true;
    for await (const { segment, findings } of store.entries()) {
      ledger.note(segment);
      if (segment.arc && !findings) unbroken = false;
      else ledger.tally.add(summaryOf(segment, findings));
      if (findings?.quality) ledger.fitUntil = segment.arc!.end;
      if (unbroken && segment.arc) ledger.assessedUntil = segment.arc.end;
    }
    return ledger;
  }

  async append(closed: Segment): Promise<SegmentSummary | undefined> {
    const { from, until, arc, used, setAside, orbits, coverage, steps, levels, noise, smallestSpike } =
      closed;
    const track = arc && this.ground?.ofArc(arc);
    const segment: LoggedSegment = {
      index: this.length,
      from,
      until,
      used,
      setAside: this.ground?.place(setAside, orbits[0]) ?? setAside,
      arc: arc && { start: arc.time, end: arcEnd(arc), step: arc.step, track, noise, smallestSpike },
      trace: { coverage, steps, levels },
    };
    this.note(segment);
    if (arc) this.underWay.set(arc.time, { segment });
    else this.tally.add(summaryOf(segment));
    await this.store.append(
      segment,
      arc,
      orbits.map((records, craft) => keptOrbit(records, craft, arc)),
    );
    this.live?.release(until);
    return arc ? undefined : summaryOf(segment);
  }

  /** What is logged from here on is taken back when more input comes, so a live source must keep its records. */
  async endInput(): Promise<void> {
    if (!this.live) return;
    this.live = undefined;
    await markFirmEnd(this.store, this.length);
  }

  async *arcs(
    wanted: (start: number) => boolean,
    { isAssessed } = { isAssessed: true },
  ): AsyncGenerator<Arc> {
    if (isAssessed) await this.liveNotes.onIdle();
    for (const [start, index] of [...this.indices].filter(([time]) => wanted(time))) {
      const [arc, entry] = await Promise.all([this.store.arc(index), this.store.entry(index)]);
      if (!arc || !entry)
        throw new Error(`${this.store.folder}: the store lacks the arc that starts at ${start}`);
      if (isAssessed) this.underWay.set(start, entry);
      yield arc;
    }
  }

  /** Of an arc that waits for its assessment. */
  noiseOf({ time }: Arc): number | undefined {
    return this.underWay.get(time)?.segment.arc?.noise;
  }

  /** Records what was found in an arc. A revision supersedes what an earlier pass found, and a first look drops it. */
  async assess(
    arc: Arc,
    { quality, dropped, residuals }: Assessment,
    isRevision: boolean = false,
  ): Promise<SegmentSummary> {
    const { segment, findings: earlier } = this.underWay.get(arc.time)!;
    this.underWay.delete(arc.time);
    const setAside = dropped.map(({ epoch, reason, detail }): Flag => {
      const time = arc.time + epoch * arc.step;
      const place = arc.positions && this.ground?.pointAt(time, arc.positions[0].subarray(3 * epoch));
      const values = [arc.range[epoch], arc.rate[epoch], arc.acceleration[epoch]] as const;
      const tag = tagOf({ tag: arc.tags?.[epoch] });
      return { kind: 'set-aside', time, stream: 'ranging', reason, detail, values, place, ...tag };
    });
    if (quality) this.fitUntil = Math.max(this.fitUntil, arcEnd(arc));
    const kept =
      isRevision && earlier
        ? { ...supersede(earlier, this.fitUntil), live: earlier.live }
        : { superseded: [] };
    const findings = { quality, setAside, ...kept };
    const summary = summaryOf(segment, findings);
    if (earlier) this.tally.add(summaryOf(segment, earlier), -1);
    this.tally.add(summary);
    await this.store.putFindings(segment.index, findings, residuals);
    return summary;
  }

  /** Adds to an arc's findings. Its first prediction stands, since a later one may come from a solution that holds the arc. */
  noteLive({ start, moment, residuals, residualRms }: LiveResiduals): Promise<SegmentSummary | undefined> {
    const note = async (): Promise<SegmentSummary | undefined> => {
      const { segment, findings: earlier } = (await this.store.entry(this.indices.get(start)!))!;
      if (!earlier || (moment === 'before' && earlier.live)) return undefined;
      const findings = { ...earlier, live: { ...earlier.live, [moment]: residualRms } };
      await this.store.putLiveFindings(segment.index, findings, residuals);
      return summaryOf(segment, findings);
    };
    return this.liveNotes.add(note, { throwOnTimeout: true });
  }

  private note({ index, until, arc }: LoggedSegment): void {
    this.length = index + 1;
    this.frontier = until;
    if (!arc) return;
    this.indices.set(arc.start, index);
    this.starts.push(arc.start);
  }
}
