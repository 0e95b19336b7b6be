// Where in an arc a thruster fired: from a list, from the bends in the range rate, or from the steps in its acceleration.
import { overlap } from '../base/intervals.js';
import type { Manoeuvre } from '../base/manoeuvre.js';
import { type Arc, arcEnd } from '../base/records.js';
import { robustSigma } from '../base/statistics.js';

export type { Manoeuvre };

export interface ManoeuvreOptions {
  readonly listed: readonly Manoeuvre[];
  /** Whether to look for others in the data. */
  readonly search: boolean;
}

/** Seconds. A momentum dump takes one to two minutes. */
export const LONGEST_DUMP = 300;
/** Epochs set aside on each side of a manoeuvre. */
export const MARGIN = 2;
/** A flag's detail, by what told of the manoeuvre. */
export const ORIGINS = {
  list: 'listed',
  rate: 'found in the range rate',
  acceleration: 'found in the range acceleration',
} as const;
/** A step is sought in the middle of so many epochs, under a polynomial with so many terms for the gravity field. */
const WINDOW = 16;
const TERMS = 10;
/** In sigmas of the same test over so many epochs on each side */
const STEP_LIMIT = 7;
const SCALE_EPOCHS = 60;
/** A step without a partner must explain so many variances more than any spike, which at low noise looks much like it. */
const LONE_STEP_MARGIN = 25;
/** The share of what the polynomial leaves that a step must explain. The onset of a noisy spell explains less. */
const EXPLAINED = { paired: 0.75, lone: 0.9 } as const;
/** m/s². Entering the Moon's shadow makes steps of a fifth of this. */
export const SMALLEST_STEP = 1e-6;

const dot = (a: readonly number[], b: ArrayLike<number>, offset: number = 0): number => {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[offset + i];
  return sum;
};

/** Of unit length: the part of a course that no polynomial can follow. `size` is that part's length before. */
function template(
  course: (offset: number) => number,
  polynomials: readonly number[][],
): { weights: number[]; size: number } {
  let rest = Array.from({ length: WINDOW }, (_, i) => course(i - WINDOW / 2));
  for (const unit of [...polynomials, ...polynomials]) {
    const share = dot(rest, unit);
    rest = rest.map((value, i) => value - share * unit[i]);
  }
  const size = Math.sqrt(dot(rest, rest));
  return { weights: rest.map((value) => value / size), size };
}

const POLYNOMIALS = Array.from({ length: TERMS }, (_, power) => power).reduce<number[][]>(
  (lower, power) => [...lower, template((offset) => (offset + 0.5) ** power, lower).weights],
  [],
);
/** Between two epochs, and with one epoch halfway up. */
const STEPS = [0, 0.5].map((first) =>
  template((offset) => (offset === -1 ? first : Number(offset >= 0)), POLYNOMIALS),
);
const SPIKES = Array.from({ length: WINDOW }, (_, i) =>
  template((offset) => Number(offset === i - WINDOW / 2), POLYNOMIALS),
);

interface Step {
  /** The first epoch at the new level. */
  readonly epoch: number;
  readonly sign: number;
  readonly isBeyondDoubt: boolean;
}

function findSteps(values: Float64Array): Step[] {
  const tests = new Float64Array(Math.max(0, values.length - WINDOW + 1));
  for (let first = 0; first < tests.length; first++) {
    const [sharp, soft] = [dot(STEPS[0].weights, values, first), dot(STEPS[1].weights, values, first)];
    tests[first] = Math.abs(sharp) > Math.abs(soft) ? sharp : soft;
  }
  const sizesIn = (from: number, to: number): Float64Array =>
    tests
      .subarray(Math.max(0, from), Math.max(0, to))
      .map(Math.abs)
      .filter((size) => size >= 0);
  const steps: Step[] = [];
  for (let first = 0; first < tests.length; first++) {
    const size = Math.abs(tests[first]);
    if (
      !(size > SMALLEST_STEP * STEPS[0].size) ||
      size < Math.abs(tests[first - 1]) ||
      size < Math.abs(tests[first + 1])
    )
      continue;
    if (sizesIn(first - WINDOW / 2, first + WINDOW / 2).some((other) => other > size)) continue;
    const spikes = SPIKES.map(({ weights }) => Math.abs(dot(weights, values, first)));
    const spike = Math.max(...spikes);
    const explained = size ** 2 / spikes.reduce((sum, value, i) => sum + (value * SPIKES[i].size) ** 2, 0);
    if (spike >= size || explained < EXPLAINED.paired) continue;
    const sides = [sizesIn(first - SCALE_EPOCHS, first), sizesIn(first + 1, first + SCALE_EPOCHS)].filter(
      (sizes) => sizes.length >= WINDOW,
    );
    const sigma = Math.max(...sides.map(robustSigma));
    if (sides.length === 0 || size <= STEP_LIMIT * sigma) continue;
    steps.push({
      epoch: first + WINDOW / 2,
      sign: Math.sign(tests[first]),
      isBeyondDoubt: explained > EXPLAINED.lone && size ** 2 - spike ** 2 > LONE_STEP_MARGIN * sigma ** 2,
    });
  }
  return steps;
}

const withMargin = ({ start, end }: Manoeuvre, step: number): Manoeuvre => ({
  start: start - MARGIN * step,
  end: end + MARGIN * step,
});

/** A dump is a step and, soon after, one back. Near an end of the arc the other may lie beyond it. */
function findDump({ time, step, acceleration }: Arc): Manoeuvre | undefined {
  const steps = findSteps(acceleration);
  const reach = Math.max(Math.round(LONGEST_DUMP / step), WINDOW / 2);
  const span = (from: number, to: number): Manoeuvre => ({
    start: time + from * step,
    end: time + to * step,
  });
  for (const { epoch, sign, isBeyondDoubt } of steps) {
    const back = steps.find(
      (other) => other.sign === -sign && other.epoch > epoch && other.epoch - epoch <= reach,
    );
    if (back) return withMargin(span(epoch - 1, back.epoch), step);
    if (!isBeyondDoubt) continue;
    if (epoch <= reach) return withMargin(span(0, epoch), step);
    // A cut that takes no record: the next arc begins early enough to see the whole dump.
    if (acceleration.length - epoch <= reach) return span(epoch - reach - 0.5, epoch - reach - 0.5);
  }
  return undefined;
}

/**
 * The first stretch of the arc that must go, margins included. The list says best where a manoeuvre lies, and then
 * the `pushes`. The search in the acceleration misses what falls into the arc's last eight records.
 */
export function firstManoeuvre(
  arc: Arc,
  { listed, search }: ManoeuvreOptions,
  pushes: readonly Manoeuvre[] = [],
): (Manoeuvre & { origin: string }) | undefined {
  const known = listed.map((one) => ({ ...withMargin(one, arc.step), origin: ORIGINS.list as string }));
  function add(found: Manoeuvre | undefined, origin: string): void {
    if (found && !known.some((one) => overlap(one, found))) known.push({ ...found, origin });
  }
  if (search) {
    const [dump, bent] = [findDump(arc), pushes.map((push) => withMargin(push, arc.step))];
    // A push whose other end is not seen takes no more than its margins.
    const isWhole = ({ start, end }: Manoeuvre): boolean => end - start > (2 * MARGIN + 1.5) * arc.step;
    for (const push of bent.filter(isWhole)) add(push, ORIGINS.rate);
    add(dump, ORIGINS.acceleration);
    for (const push of bent) add(push, ORIGINS.rate);
  }
  const span = { start: arc.time, end: arcEnd(arc) };
  return known.filter((one) => overlap(one, span)).sort((a, b) => a.start - b.start)[0];
}
