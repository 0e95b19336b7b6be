// Where in an arc a thruster fired: from a list, or from the steps that it leaves in the range acceleration.
import { type Arc, arcEnd } from '../base/records.js';
import { robustSigma } from '../base/statistics.js';

export interface Manoeuvre {
  readonly start: number;
  readonly end: number;
}

export interface ManoeuvreOptions {
  readonly listed: readonly Manoeuvre[];
  /** Whether to look for others in the data. */
  readonly search: boolean;
}

/** Seconds. A momentum dump takes one to two minutes. */
const LONGEST_DUMP = 300;
/** Epochs set aside on each side of a manoeuvre. */
const MARGIN = 2;
/** A step is sought in the middle of so many epochs, under a polynomial with so many terms for the gravity field. */
const WINDOW = 16;
const TERMS = 10;
/** In sigmas of the same test over so many epochs on each side */
const STEP_LIMIT = 7;
const SCALE_EPOCHS = 60;
/** m/s². Entering the Moon's shadow makes steps of a fifth of this. */
const SMALLEST_STEP = 1e-6;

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
    if (SPIKES.some(({ weights }) => Math.abs(dot(weights, values, first)) >= size)) continue;
    const sides = [sizesIn(first - SCALE_EPOCHS, first), sizesIn(first + 1, first + SCALE_EPOCHS)].filter(
      (sizes) => sizes.length >= WINDOW,
    );
    if (sides.length > 0 && sides.every((sizes) => size > STEP_LIMIT * robustSigma(sizes)))
      steps.push({ epoch: first + WINDOW / 2, sign: Math.sign(tests[first]) });
  }
  return steps;
}

/** A dump is a step and, soon after, one back. Near an end of the arc the other may lie beyond it. */
function findDump({ time, step, acceleration }: Arc): Manoeuvre | undefined {
  const steps = findSteps(acceleration);
  const reach = LONGEST_DUMP / step;
  const last = acceleration.length - 1;
  const span = (from: number, to: number): Manoeuvre => ({
    start: time + from * step,
    end: time + to * step,
  });
  for (const { epoch, sign } of steps) {
    const back = steps.find(
      (other) => other.sign === -sign && other.epoch > epoch && other.epoch - epoch <= reach,
    );
    if (back) return span(epoch - 1, back.epoch);
    if (epoch <= reach) return span(0, epoch);
    if (last - epoch <= reach) return span(epoch - 1, last);
  }
  return undefined;
}

/** The first stretch of the arc that must go, margins included. */
export function firstManoeuvre(
  arc: Arc,
  { listed, search }: ManoeuvreOptions,
): (Manoeuvre & { listed: boolean }) | undefined {
  const widen = ({ start, end }: Manoeuvre, isListed: boolean): Manoeuvre & { listed: boolean } => ({
    start: start - MARGIN * arc.step,
    end: end + MARGIN * arc.step,
    listed: isListed,
  });
  const dump = search ? findDump(arc) : undefined;
  return [...listed.map((manoeuvre) => widen(manoeuvre, true)), ...(dump ? [widen(dump, false)] : [])]
    .filter(({ start, end }) => start <= arcEnd(arc) && end >= arc.time)
    .sort((a, b) => a.start - b.start)[0];
}
