import { lagrangeWeights } from '../base/lagrange.js';
import type { OrbitRecord, Vector } from '../base/records.js';
import { GAP_IN_STEPS, LONGEST_STEP } from './sampling.js';

/** Degree 7, as in Klinger (2013), section 6.2.1 */
const POINTS = 8;
/** Where a window may start, counted back from the record before the epoch: centred first, then further off. */
const PLACEMENTS = [3, 4, 2, 5, 1, 6, 0];

/** The recent records of one orbit, from which it is interpolated to later and later epochs. */
export class OrbitWindow {
  private readonly records: OrbitRecord[] = [];
  private readonly offsets = new Float64Array(POINTS).fill(NaN);
  private readonly weights = new Float64Array(POINTS);

  push(record: OrbitRecord): void {
    this.records.push(record);
  }

  /** Drops what no epoch from `time` on can need. */
  forgetBefore(time: number): void {
    while (this.records.length > POINTS && this.records[POINTS - 1].time <= time) this.records.shift();
  }

  /** Whether no further record could change the position at `time`, given that none before `watermark` will come. */
  isReady(time: number, watermark: number): boolean {
    const { records } = this;
    return (
      (records.at(1 - POINTS)?.time ?? -Infinity) > time ||
      watermark > Math.max(time, records.at(-1)?.time ?? time) + LONGEST_STEP
    );
  }

  /** Undefined in a gap, and beyond either end. */
  positionAt(time: number): Vector | undefined {
    this.forgetBefore(time);
    const { records } = this;
    let before = -1;
    while (before + 1 < records.length && records[before + 1].time <= time) before++;
    if (before < 0) return undefined;
    if (records[before].time === time) return [records[before].x, records[before].y, records[before].z];
    for (const back of PLACEMENTS)
      if (this.isUnbroken(before - back)) return this.interpolate(before - back, time);
    return undefined;
  }

  private isUnbroken(first: number): boolean {
    if (first < 0 || first + POINTS > this.records.length) return false;
    let shortest = Infinity;
    let longest = 0;
    for (let j = first + 1; j < first + POINTS; j++) {
      const interval = this.records[j].time - this.records[j - 1].time;
      shortest = Math.min(shortest, interval);
      longest = Math.max(longest, interval);
    }
    return longest <= Math.min(GAP_IN_STEPS * shortest, LONGEST_STEP);
  }

  private interpolate(first: number, time: number): Vector {
    const { records, offsets, weights } = this;
    // With steady sampling the weights are the same from epoch to epoch.
    let changed = false;
    for (let j = 0; j < POINTS; j++) {
      changed ||= offsets[j] !== records[first + j].time - time;
      offsets[j] = records[first + j].time - time;
    }
    if (changed) lagrangeWeights(offsets, 0, weights);
    let x = 0,
      y = 0,
      z = 0;
    for (let j = 0; j < POINTS; j++) {
      x += weights[j] * records[first + j].x;
      y += weights[j] * records[first + j].y;
      z += weights[j] * records[first + j].z;
    }
    return [x, y, z];
  }
}
