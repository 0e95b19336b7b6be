// Records against time, thinned by minimum and maximum so that no spike hides.
import type { Subscription } from 'rxjs';
import { RANGING_KINDS } from '../base/records.js';
import type { ArcRecords } from '../store/run-history.js';
import { heldAt } from '../store/superseded.js';
import type { RunView, SegmentSummary } from '../run/run-view.js';
import { type MapCoordinates, mapCoordinates } from './geodetic.js';
import { CHANNELS, type Extremes, type Lookups, type Series } from './protocol.js';

export const BINS = 720;
/** A segment's digest has so many bins. */
const DIGEST_BINS = 8;
/** A window that touches more segments is made of their digests, so that no arc is read twice for it. */
const MAX_SEGMENTS_IN_FULL = 100;
/** Bins or records that lie further apart than so many of their steps have a gap between them. */
const GAP = { bins: 2.5, records: 1.5 };

/** CHANNELS, then the flagged values of RANGING_KINDS. */
const LANES = CHANNELS.length + RANGING_KINDS.length;
const laneOf = Object.fromEntries(CHANNELS.map((channel, lane) => [channel, lane]));

class Bins {
  readonly time: Float64Array;
  /** Lane after lane. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly width: number;
  longestStep: number;

  constructor(
    private readonly from: number,
    until: number,
    private readonly count: number,
  ) {
    this.width = (until - from) / count;
    this.longestStep = GAP.bins * this.width;
    this.time = new Float64Array(count).fill(NaN);
    this.min = new Float64Array(LANES * count).fill(NaN);
    this.max = this.min.slice();
  }

  add(lane: number, time: number, value: number): void {
    const bin = Math.floor((time - this.from) / this.width);
    if (!(bin >= 0 && bin < this.count && Number.isFinite(value))) return;
    const at = lane * this.count + bin;
    // Negated, so that the first value replaces NaN.
    if (!(this.time[bin] <= time)) this.time[bin] = time;
    if (!(this.min[at] <= value)) this.min[at] = value;
    if (!(this.max[at] >= value)) this.max[at] = value;
  }

  addSegment({ setAside }: SegmentSummary, onMap: MapCoordinates, records?: ArcRecords): void {
    for (const { time, stream, values } of setAside)
      if (stream === 'ranging')
        values?.forEach((value, i) => this.add(CHANNELS.length + i, time, value ?? NaN));
    if (!records) return;
    const { arc, residuals } = records;
    const [a, b] = arc.positions ?? [];
    const altitudeOf = onMap.altimeter(arc.time);
    this.longestStep = Math.max(this.longestStep, GAP.records * arc.step);
    for (let i = 0, at = 0; i < arc.rate.length; i++, at += 3) {
      const time = arc.time + i * arc.step;
      this.add(laneOf.range, time, arc.range[i]);
      this.add(laneOf.rate, time, arc.rate[i]);
      this.add(laneOf.acceleration, time, arc.acceleration[i]);
      if (residuals) this.add(laneOf.residual, time, residuals[i]);
      if (!a || !b) continue;
      this.add(laneOf.altitude, time, altitudeOf(a[at], a[at + 1], a[at + 2]));
      const squared = (b[at] - a[at]) ** 2 + (b[at + 1] - a[at + 1]) ** 2 + (b[at + 2] - a[at + 2]) ** 2;
      this.add(laneOf.separation, time, Math.sqrt(squared));
    }
  }

  addBins(other: Bins): void {
    other.time.forEach((time, bin) => {
      for (let lane = 0; lane < LANES; lane++) {
        this.add(lane, time, other.min[lane * other.count + bin]);
        this.add(lane, time, other.max[lane * other.count + bin]);
      }
    });
  }

  extremes<Name extends string>(names: readonly Name[], firstLane: number): Record<Name, Extremes> {
    const entries = names.map((name, i) => {
      const [start, end] = [(firstLane + i) * this.count, (firstLane + i + 1) * this.count];
      return [name, { min: this.min.subarray(start, end), max: this.max.subarray(start, end) }];
    });
    return Object.fromEntries(entries) as Record<Name, Extremes>;
  }
}

/** Reads one segment at a time, so the pipeline on the same thread never waits for more than that. */
export class SeriesReader {
  /** By segment, then by the time until which its residuals held. */
  private readonly digests = new Map<
    number,
    { segment: SegmentSummary; bins: Map<number | undefined, Bins> }
  >();
  private readonly subscription: Subscription;
  private readonly onMap: MapCoordinates;
  private closed = false;

  constructor(private readonly run: RunView) {
    this.onMap = mapCoordinates(run.info);
    this.subscription = run.segment$.subscribe(({ index }) => this.digests.delete(index));
  }

  async read({ first, last, from, until, at }: Lookups['series']['query']): Promise<Series> {
    const bins = new Bins(from, until, BINS);
    const inFull = last - first < MAX_SEGMENTS_IN_FULL;
    for (let index = first; index <= last && !this.closed; index++) {
      const segment = this.digests.get(index)?.segment ?? (await this.run.history.segment(index));
      if (!segment) break;
      if (inFull) await this.fill(bins, segment, at);
      else bins.addBins(await this.digestOf(segment, at));
    }
    return {
      from,
      until,
      time: bins.time,
      longestStep: bins.longestStep,
      used: bins.extremes(CHANNELS, 0),
      flagged: bins.extremes(RANGING_KINDS, CHANNELS.length),
    };
  }

  close(): void {
    this.closed = true;
    this.subscription.unsubscribe();
  }

  private async fill(bins: Bins, segment: SegmentSummary, at?: number): Promise<Bins> {
    const records = await this.run.history.arcRecords(segment.index, at);
    bins.addSegment(segment, this.onMap, records);
    return bins;
  }

  private async digestOf(segment: SegmentSummary, at?: number): Promise<Bins> {
    const { index, from, until } = segment;
    if (!this.digests.has(index)) this.digests.set(index, { segment, bins: new Map() });
    const { bins } = this.digests.get(index)!;
    const version = heldAt(segment, at)?.until;
    if (!bins.has(version))
      bins.set(version, await this.fill(new Bins(from, until, DIGEST_BINS), segment, at));
    return bins.get(version)!;
  }
}
