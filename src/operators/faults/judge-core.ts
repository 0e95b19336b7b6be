// What the shapes that are found in the range, its rate and its acceleration mean for the records.
import {
  type NoiseLevel,
  PHASE_BREAK_FLAG,
  RANGING_KINDS,
  type RangingKind,
  type RangingRecord,
  UNITS,
} from '../../base/records.js';
import { noiseLevels } from './noise-levels.js';
import { HIGHEST_ORDER, type SignalModels } from './signal-models.js';
import { type Fault, snoop, type Usual, type Verdict } from './snoop.js';
import type { Shape } from './window-fit.js';
import type { Window } from './windows.js';

/** SI. Below it lie the rounding of the files and the last digits of a simulation. */
const LEAST_SIGMA: Readonly<Record<RangingKind, number>> = { range: 1e-8, rate: 1e-9, acceleration: 1e-10 };
/** Of the range, what a shape of each order is. In the rate the same fault has one order less. */
const MEANINGS = ['spike', 'phase-break', 'jump', 'edge'] as const;
/** A fault this near the end of a core may be placed on either side of it, so it is taken at once. */
const OVERLAP = 2;
/** Within so many records of a change in the acceleration, any other shape is part of that. */
const EDGE_WIDTH = 2;
const FEWEST_RECORDS = 18;

/** A record under test, with what has been found at it. */
export interface Tested {
  readonly time: number;
  readonly record: RangingRecord;
  /** The rule that it breaks. */
  spike?: string;
  /** By how much the range's bias (m), the rate (m/s) and the acceleration (m/s²) are greater from it on. */
  'phase-break'?: number;
  jump?: number;
  edge?: number;
  /** Which shapes later windows must allow for. */
  readonly shapes: { readonly quantity: RangingKind; readonly order: number }[];
}

const derivativesOf = (quantity: RangingKind): number => RANGING_KINDS.indexOf(quantity);

function meaningOf({ order }: Shape, quantity: RangingKind): (typeof MEANINGS)[number] {
  return MEANINGS[order === 0 ? 0 : order + derivativesOf(quantity)];
}

function knownShapes({ places }: Window<Tested>, quantity: RangingKind): Shape[] {
  const shapes: Shape[] = [];
  places.forEach((tested, at) => {
    if (!tested || tested.spike) shapes.push({ order: 0, at });
    if (!tested || at === 0) return;
    const { flags } = tested.record;
    // The range may come back from a hole with another bias.
    if (quantity === 'range' && (flags & PHASE_BREAK_FLAG || !places[at - 1])) shapes.push({ order: 1, at });
    for (const { order, quantity: own } of tested.shapes) if (own === quantity) shapes.push({ order, at });
  });
  return shapes;
}

/** Undefined for a column that the input lacks, which is read as one value throughout. */
function valuesOf({ places }: Window<Tested>, quantity: RangingKind): Float64Array | undefined {
  const origin = places[0]!.record[quantity];
  const values = new Float64Array(places.length);
  places.forEach((tested, i) => (values[i] = tested ? tested.record[quantity] - origin : values[i - 1]));
  return values.some(Boolean) ? values : undefined;
}

/** What the records' times do to their values, if they are rounded or lie microseconds off their places. */
function tagRounding({ places, step }: Window<Tested>, values: Float64Array): number {
  const origin = places[0]!.time;
  const offPlace = Math.max(...places.map((one, i) => (one ? Math.abs(one.time - origin - i * step) : 0)));
  // A sampling of whole binary fractions is not rounded.
  const rounding = Number.isInteger(1024 * step) ? 0 : Number.EPSILON * Math.abs(origin);
  return (Math.max(offPlace, rounding) * Math.abs(values.at(-1)!)) / (step * values.length);
}

/** Notes in the core's records what it finds, and gives the noise of the observable. It keeps what is `usual` current. */
export function judgeCore(
  models: SignalModels,
  window: Window<Tested>,
  observable: RangingKind,
  usual: Partial<Record<RangingKind, Usual>>,
): NoiseLevel[] {
  const { places, first, last, step } = window;
  const fits = new Map<RangingKind, Verdict>();
  const isNear = (at: number, name: 'edge' | 'jump'): boolean =>
    places.slice(Math.max(0, at - EDGE_WIDTH), at + EDGE_WIDTH + 1).some((one) => one?.[name] !== undefined);

  function note(fault: Fault, quantity: RangingKind, isFirst: boolean): void {
    const at = places.findIndex((one, place) => one && place >= fault.at);
    const [tested, meaning, { order, size, ratio }] = [places[at]!, meaningOf(fault, quantity), fault];
    if (fault.at < first || fault.at > last + OVERLAP) return;
    const isEcho = (meaning !== 'edge' && isNear(at, 'edge')) || (!isFirst && isNear(at, 'jump'));
    if (at === fault.at && (order > 0 || isEcho)) tested.shapes.push({ quantity, order });
    // Where gravity is aliased the models are at their worst, so one quantity's word must do.
    if (isEcho || (meaning === 'spike' && !isFirst && [...fits.values()][0].fit.crossover > Math.PI)) return;
    if (meaning === 'spike')
      tested.spike ??= `the ${quantity} is off by ${size.toPrecision(3)} ${UNITS[quantity]}, which is ${Math.round(ratio)} sigmas`;
    else if (isFirst || meaning === 'phase-break')
      tested[meaning] = (tested[meaning] ?? 0) + size / step ** (order - 1);
  }

  function search(quantity: RangingKind, isFirst: boolean): Verdict | undefined {
    const values = valuesOf(window, quantity);
    const known = knownShapes(window, quantity);
    const highestOrder = HIGHEST_ORDER - derivativesOf(quantity);
    const leastSigma = Math.max(LEAST_SIGMA[quantity], values ? tagRounding(window, values) : 0);
    const found =
      values && snoop(models, values, { known, highestOrder, leastSigma, usual: usual[quantity] });
    if (found) usual[quantity] = found.usual;
    for (const fault of found?.faults.toSorted((a, b) => b.order - a.order) ?? [])
      note(fault, quantity, isFirst);
    known.forEach(({ order, at }, k) => {
      const isFlagged = order === 1 && places[at]!.record.flags & PHASE_BREAK_FLAG;
      if (found?.fit.sizes[k] && quantity === 'range' && isFlagged && at >= first && at <= last)
        places[at]!['phase-break'] = found.fit.sizes[k];
    });
    return found;
  }

  if (places.length < FEWEST_RECORDS) return [];
  // The rate tells jumps and pushes best, and only the range shows a phase break.
  for (const quantity of new Set(['rate', 'range', observable] as const)) {
    const found = search(quantity, fits.size === 0);
    if (found) fits.set(quantity, found);
  }
  const found = fits.get(observable);
  return found ? noiseLevels(found, window, LEAST_SIGMA[observable]) : [];
}
