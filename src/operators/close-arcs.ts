import type { MonoTypeOperatorFunction } from 'rxjs';
import { type Arc, BREAK_FLAGS, type Epoch, type Item, setAside } from '../base/records.js';
import { median } from '../base/statistics.js';
import { firstManoeuvre, type Manoeuvre, MARGIN, type ManoeuvreOptions } from './manoeuvres.js';
import { LONGEST_STEP } from './sampling.js';
import { stateful } from './stateful.js';

export interface ArcOptions {
  /** Seconds. An arc's epochs lie less than this after its first. */
  readonly length: number;
  /** Seconds of missing records that an arc may bridge. */
  readonly bridge: number;
  readonly manoeuvres?: ManoeuvreOptions;
  /** The fewest records that make an arc. */
  readonly minEpochs?: number;
}

/** The quadrature needs ten, and something must be left over. */
const MIN_ARC_EPOCHS = 12;
/** The sampling is the median of so many intervals at the arc's start, */
const SAMPLING_INTERVALS = 15;
/** and has changed when so many intervals in a row differ from it. */
const CHANGED_INTERVALS = 4;
/** Seconds. The ranging moves by less than its noise in this time, and TDB drifts less against TT in an arc. */
const TAG_TOLERANCE = 1e-5;

function samplingOf(epochs: readonly Epoch[]): number {
  const intervals = epochs.slice(1, SAMPLING_INTERVALS + 1).map(({ time }, i) => time - epochs[i].time);
  // An odd count makes the median one of the intervals. Rounding undoes that of the tags.
  return Math.max(
    TAG_TOLERANCE,
    Math.round(1e6 * median(intervals.length % 2 === 0 ? intervals.slice(1) : intervals)) / 1e6,
  );
}

function toArc(epochs: readonly Epoch[], step: number): Arc {
  const { time, lead } = epochs[0];
  const indexOf = (epoch: Epoch): number => Math.round((epoch.time - time) / step);
  const series = (width: number): Float64Array =>
    new Float64Array(width * (indexOf(epochs.at(-1)!) + 1)).fill(NaN);
  const arc: Arc = {
    kind: 'arc',
    time,
    step,
    range: series(1),
    rate: series(1),
    acceleration: series(1),
    positions: epochs[0].positions && [series(3), series(3)],
    ...(epochs.some(({ ranging }) => ranging.tag !== undefined) && { tags: series(1) }),
    ...(lead !== undefined && { lead }),
  };
  for (const epoch of epochs) {
    const i = indexOf(epoch);
    arc.range[i] = epoch.ranging.range;
    arc.rate[i] = epoch.ranging.rate;
    arc.acceleration[i] = epoch.ranging.acceleration;
    if (arc.tags) arc.tags[i] = epoch.ranging.tag ?? epoch.time;
    for (let k = 0; arc.positions && k < 3; k++) {
      arc.positions[0][3 * i + k] = epoch.positions![0][k];
      arc.positions[1][3 * i + k] = epoch.positions![1][k];
    }
  }
  return arc;
}

/** The epochs at the front that could be one arc, and those among them that are off its sampling. */
function longestRun(
  open: readonly Epoch[],
  { length, bridge }: ArcOptions,
): { step: number; kept: Epoch[]; offGrid: Epoch[] } {
  const step = open.length > 1 ? samplingOf(open) : length;
  const start = open[0].time;
  const onGrid = (i: number): boolean =>
    Math.abs(open[i].time - start - step * Math.round((open[i].time - start) / step)) < TAG_TOLERANCE;
  const isStep = (i: number): boolean =>
    i >= open.length || Math.abs(open[i].time - open[i - 1].time - step) < TAG_TOLERANCE;
  const samplingChanges = (i: number): boolean =>
    !isStep(i) && !Array.from({ length: CHANGED_INTERVALS }, (_, j) => isStep(i + j)).includes(true);
  const kept = [open[0]];
  const offGrid: Epoch[] = [];
  let taken = 1;
  for (; taken < open.length; taken++) {
    const { time } = open[taken];
    if (
      time - start > length - TAG_TOLERANCE ||
      time - kept.at(-1)!.time > step + bridge + TAG_TOLERANCE ||
      samplingChanges(taken)
    )
      break;
    if (onGrid(taken) && time - kept.at(-1)!.time > step / 2) kept.push(open[taken]);
    else if (taken + 1 < open.length && onGrid(taken + 1)) offGrid.push(open[taken]);
    else break;
  }
  return { step, kept, offGrid };
}

/**
 * Gathers epochs into evenly sampled arcs. An arc closes at its full length, at a phase break, at a gap too
 * long to bridge, at a manoeuvre, and where the sampling changes. A watermark follows each arc.
 *
 *     in    0 5 10 15 20 25 90 95      (length 20, bridge 5, at least 2 epochs)
 *     out   [0 5 10 15] [20 25] [90 95]
 */
export function closeArcs(options: ArcOptions): MonoTypeOperatorFunction<Item> {
  const { length, bridge, manoeuvres, minEpochs = MIN_ARC_EPOCHS } = options;
  return stateful<Item, Item>((emit) => {
    const open: Epoch[] = [];
    /** Those that `findFaults` has found, and that may reach into an arc yet. */
    let pushes: Manoeuvre[] = [];

    /** Takes the longest arc off the front of the open epochs. */
    function cut(): void {
      const { step, kept, offGrid } = longestRun(open, options);
      const whole = toArc(kept, step);
      const manoeuvre = manoeuvres && firstManoeuvre(whole, manoeuvres, pushes);
      pushes = pushes.filter(({ end }) => end > whole.time - MARGIN * LONGEST_STEP);
      const usable = manoeuvre ? kept.filter(({ time }) => time < manoeuvre.start) : kept;
      // What follows a manoeuvre stays open, and begins an arc of full length.
      const end = Math.min(kept.at(-1)!.time, manoeuvre?.end ?? Infinity);
      for (const epoch of open.splice(0, open.findLastIndex(({ time }) => time <= end) + 1)) {
        const { time, ranging } = epoch;
        if (manoeuvre && time >= manoeuvre.start) emit(setAside(ranging, 'manoeuvre', manoeuvre.origin));
        else if (offGrid.includes(epoch)) emit(setAside(ranging, 'off-grid', `the sampling is ${step} s`));
        else if (usable.length < minEpochs)
          emit(setAside(ranging, 'short-arc', `${usable.length} records; an arc needs ${minEpochs}`));
      }
      if (usable.length >= minEpochs) emit(manoeuvre ? toArc(usable, step) : whole);
      if (open.length > 0) emit({ kind: 'watermark', time: open[0].time });
    }

    function cutAll(): void {
      while (open.length > 0) cut();
    }

    return {
      next(item) {
        if (item.kind === 'push') pushes.push({ start: item.time, end: item.end });
        if (item.kind !== 'epoch' && item.kind !== 'watermark') return emit(item);
        const breaks = item.kind === 'epoch' && (item.ranging.flags & BREAK_FLAGS) !== 0;
        if (open.length > 0 && (breaks || item.time > open.at(-1)!.time + LONGEST_STEP + bridge)) {
          cutAll();
          if (item.kind === 'epoch') emit({ kind: 'watermark', time: item.time });
        }
        if (item.kind === 'watermark')
          return emit({ ...item, time: Math.min(item.time, open[0]?.time ?? Infinity) });
        open.push(item);
        while (item.time - open[0].time > length - TAG_TOLERANCE) cut();
      },
      end: cutAll,
    };
  });
}
