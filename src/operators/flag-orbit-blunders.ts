import type { MonoTypeOperatorFunction } from 'rxjs';
import { lagrangeWeights } from '../base/lagrange.js';
import { type Item, type OrbitRecord, setAside } from '../base/records.js';
import { GAP_IN_STEPS, limitAt, LONGEST_STEP, type StepLimit } from './sampling.js';
import { stateful } from './stateful.js';

export interface OrbitBlunderOptions {
  /** m, of a position from the cubic through four of its neighbours. */
  readonly limit: StepLimit;
}

/** A cubic and one record to test against it */
const TESTED = 5;

/** The distance of `record` from the cubic through four others. */
function offCurve(record: OrbitRecord, others: readonly OrbitRecord[]): number {
  const weights = lagrangeWeights(
    others.map(({ time }) => time - record.time),
    0,
    new Float64Array(others.length),
  );
  const miss = (axis: 'x' | 'y' | 'z'): number =>
    others.reduce((sum, other, j) => sum + weights[j] * other[axis], -record[axis]);
  return Math.hypot(miss('x'), miss('y'), miss('z'));
}

/** How far the middle one of five records is from the curve of the rest. */
function roughness(five: readonly OrbitRecord[]): number {
  const [a, b, c, d, e] = five;
  const step = b.time - a.time;
  if (c.time - b.time !== step || d.time - c.time !== step || e.time - d.time !== step)
    return offCurve(c, [a, b, d, e]);
  const x = a.x - 4 * b.x + 6 * c.x - 4 * d.x + e.x;
  const y = a.y - 4 * b.y + 6 * c.y - 4 * d.y + e.y;
  const z = a.z - 4 * b.z + 6 * c.z - 4 * d.z + e.z;
  return Math.sqrt(x * x + y * y + z * z) / 6;
}

/** Judges one spacecraft's records in a window: the accepted ones before, and the waiting ones. */
class OrbitScreen {
  readonly waiting: OrbitRecord[] = [];
  private accepted: OrbitRecord[] = [];

  constructor(
    private readonly limit: StepLimit,
    private readonly emit: (item: Item) => void,
  ) {}

  push(record: OrbitRecord): void {
    const [before, last] = [this.waiting.at(-2), this.waiting.at(-1)];
    if (
      last &&
      record.time - last.time >
        Math.min(LONGEST_STEP, before ? 2 * GAP_IN_STEPS * (last.time - before.time) : Infinity)
    )
      this.flush();
    if (this.waiting.push(record) > TESTED) this.judge();
  }

  flush(): void {
    while (this.waiting.length > 0) this.judge();
    this.accepted = [];
  }

  /** The first waiting record is a blunder if its surroundings are rough with it, and smoothest without it. */
  private judge(): void {
    const { accepted, waiting } = this;
    const record = waiting[0];
    const before = Math.min(accepted.length, Math.max(2, TESTED + 1 - waiting.length));
    const six = [...accepted.slice(accepted.length - before), ...waiting.slice(0, TESTED + 1 - before)];
    waiting.shift();
    const limit = limitAt(this.limit, (six.at(-1)!.time - six[0].time) / TESTED);
    // At an end of the window a blunder shows with a sixth of its size.
    if (
      six.length > TESTED &&
      roughness(before > 2 ? six.slice(1) : six.slice(0, TESTED)) > limit / (before === 2 ? 1 : 6)
    ) {
      const without = six.map((_, i) => roughness(six.toSpliced(i, 1)));
      const rest = six.toSpliced(before, 1);
      const distance = offCurve(record, before > 2 ? rest.slice(1) : rest.slice(0, -1));
      if (
        without[before] === Math.min(...without) &&
        without[before] < limit &&
        distance > limit * (before === 2 ? 1 : 6)
      ) {
        return this.emit(
          setAside(
            record,
            'position-step',
            `${Math.round(distance)} m off; the limit is ${Number(limit.toPrecision(6))} m`,
          ),
        );
      }
    }
    if (accepted.push(record) > TESTED) accepted.shift();
    this.emit(record);
  }
}

/** Sets aside a lone position that lies off the curve through its neighbours, before interpolation spreads it. */
export function flagOrbitBlunders({ limit }: OrbitBlunderOptions): MonoTypeOperatorFunction<Item> {
  return stateful<Item, Item>((emit) => {
    const screens = { 'orbit-a': new OrbitScreen(limit, emit), 'orbit-b': new OrbitScreen(limit, emit) };
    return {
      next(item) {
        if (item.kind === 'orbit-a' || item.kind === 'orbit-b') return screens[item.kind].push(item);
        if (item.kind !== 'watermark') return emit(item);
        let { time } = item;
        for (const screen of Object.values(screens)) {
          if (item.time > (screen.waiting.at(-1)?.time ?? Infinity) + LONGEST_STEP) screen.flush();
          time = Math.min(time, screen.waiting[0]?.time ?? Infinity);
        }
        emit({ ...item, time });
      },
      end: () => Object.values(screens).forEach((screen) => screen.flush()),
    };
  });
}
