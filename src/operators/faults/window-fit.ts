import { addScaled, dot, scale } from '../../linalg/matrix.js';
import {
  CROSSOVERS,
  DECAYS,
  type ModelName,
  type SignalModel,
  type SignalModels,
  sumToEnd,
  TREND_TERMS,
} from './signal-models.js';

/** Of order 0 a spike at the record `at`, of order 1 a step up to it, and each higher one the running sum of the last. */
export interface Shape {
  readonly order: number;
  readonly at: number;
}

/** A shape that others explain but for this part of its strength cannot be told from them. */
const INDEPENDENT = 1e-7;
/** The search for the best model tries every so many crossovers at one decay, and then moves on while it gains. */
const FIRST_TRIALS = { stride: 7, decay: 3 } as const;
const MOVES: readonly ModelName[] = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, 1],
];

function courseOf({ order, at }: Shape, size: number): Float64Array {
  const course = new Float64Array(size);
  course[at] = 1;
  for (let k = 0; k < order; k++) for (let i = at + 1; i < size; i++) course[i] += course[i - 1];
  return course;
}

function times(weights: Float64Array, values: Float64Array): Float64Array {
  const size = values.length;
  const product = new Float64Array(size);
  for (let i = 0, at = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += weights[at++] * values[j];
    product[i] = sum;
  }
  return product;
}

/** yᵀWy, from half of the symmetric W. Four rows go together, since each sum must wait for its last addition. */
function quadraticForm(weights: Float64Array, values: Float64Array): number {
  const size = values.length;
  let total = 0;
  for (let first = 0, rows = size % 4 || 4; first < size; first += rows, rows = 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let j = 0, at = first * size; j < first; j++, at++) {
      const value = values[j];
      a += weights[at] * value;
      b += weights[at + size] * value;
      c += weights[at + 2 * size] * value;
      d += weights[at + 3 * size] * value;
    }
    for (let k = 0, i = first; k < rows; k++, i++) {
      let sum = k === 0 ? a : k === 1 ? b : k === 2 ? c : d;
      for (let j = first; j < i; j++) sum += weights[i * size + j] * values[j];
      total += values[i] * (2 * sum + weights[i * size + i] * values[i]);
    }
  }
  return total;
}

/** A shape less its part along the earlier ones, of strength 1. */
interface Direction {
  readonly course: Float64Array;
  /** W times the course. */
  readonly weighted: Float64Array;
  /** How much of each shape it holds. */
  readonly mix: Float64Array;
}

function directionsOf({ weights, strengths }: SignalModel, shapes: readonly Shape[]): Direction[] {
  const directions: Direction[] = [];
  shapes.forEach((shape, k) => {
    const course = courseOf(shape, strengths[0].length);
    const [weighted, mix] = [times(weights, course), new Float64Array(shapes.length)];
    mix[k] = 1;
    for (const earlier of directions) {
      const along = dot(earlier.weighted, course);
      addScaled(course, -along, earlier.course);
      addScaled(weighted, -along, earlier.weighted);
      addScaled(mix, -along, earlier.mix);
    }
    const strength = dot(course, weighted);
    if (!(strength > INDEPENDENT * strengths[shape.order][shape.at])) return;
    for (const part of [course, weighted, mix]) scale(part, 1 / Math.sqrt(strength));
    directions.push({ course, weighted, mix });
  });
  return directions;
}

/** The generalised least-squares fit of a trend and some shapes to a window of records, in one signal model. */
export class WindowFit {
  /** By shape. */
  readonly sizes: Float64Array;
  readonly squares: number;
  readonly freedom: number;
  private readonly model: SignalModel;
  private readonly directions: Direction[];
  private readonly left: Float64Array;
  /** W times what is left. */
  private weighted?: Float64Array;

  constructor(
    models: SignalModels,
    readonly name: ModelName,
    values: Float64Array,
    shapes: readonly Shape[],
  ) {
    this.model = models.get(values.length, name);
    this.directions = directionsOf(this.model, shapes);
    this.sizes = new Float64Array(shapes.length);
    const left = shapes.length > 0 ? values.slice() : values;
    // A step of a kilometre beside microns leaves its rounding, which a second round takes out.
    for (let round = 0; round < 2 && shapes.length > 0; round++) {
      for (const { course, weighted, mix } of this.directions) {
        const size = dot(weighted, left);
        addScaled(left, -size, course);
        addScaled(this.sizes, size, mix);
      }
      removeTrend(left, models);
    }
    this.left = left;
    this.squares = Math.abs(quadraticForm(this.model.weights, left));
    this.freedom = values.length - TREND_TERMS - this.directions.length;
  }

  get crossover(): number {
    return CROSSOVERS[this.name[0]];
  }

  get logSquares(): number {
    return Math.log(this.squares + Number.MIN_VALUE);
  }

  /** −2 ln of the restricted likelihood, with the noise's variance estimated. */
  get deviance(): number {
    return this.freedom * this.logSquares + this.model.logDeterminant;
  }

  /** Of a shape's size, for noise of sigma 1. */
  sigmaOf(shape: number): number {
    return Math.hypot(...this.directions.map(({ mix }) => mix[shape]));
  }

  /** By first record, of each further shape c of an order: cᵀWy, and cᵀWc. Where it cannot be tested that is 0. */
  tests(order: number): { products: Float64Array; strengths: Float64Array } {
    const summed = (values: Float64Array): Float64Array => {
      const sums = values.slice();
      for (let k = 0; k < order; k++) sumToEnd(sums);
      return sums;
    };
    const whole = this.model.strengths[order];
    const strengths = whole.slice();
    for (const { weighted } of this.directions)
      summed(weighted).forEach((along, i) => (strengths[i] -= along ** 2));
    for (let i = 0; i < whole.length; i++)
      if (!(strengths[i] > 10 * INDEPENDENT * whole[i])) strengths[i] = 0;
    return { products: summed((this.weighted ??= times(this.model.weights, this.left))), strengths };
  }
}

/** In place. W does the same, but loses digits to a large trend. */
export function removeTrend(values: Float64Array, models: SignalModels): Float64Array {
  for (const term of models.trend(values.length)) addScaled(values, -dot(values, term), term);
  return values;
}

/** In the model that fits best, of all or of those that can be reached `from` one. The values have no trend. */
export function bestFit(
  models: SignalModels,
  values: Float64Array,
  shapes: readonly Shape[],
  from?: ModelName,
): WindowFit {
  const tried = new Set<number>();
  let best: WindowFit | undefined;
  function gains(crossover: number, decay: number): boolean {
    const key = crossover * DECAYS.length + decay;
    if (!CROSSOVERS[crossover] || !DECAYS[decay] || tried.has(key)) return false;
    tried.add(key);
    const fit = new WindowFit(models, [crossover, decay], values, shapes);
    if (best && !(fit.deviance < best.deviance)) return false;
    best = fit;
    return true;
  }
  const { stride, decay } = FIRST_TRIALS;
  if (from) gains(...from);
  else
    for (let crossover = stride >> 1; crossover < CROSSOVERS.length; crossover += stride)
      gains(crossover, decay);
  while (MOVES.some(([dc, dd]) => gains(best!.name[0] + dc, best!.name[1] + dd)));
  return best!;
}
