import { collectGarbage } from '../../base/collect-garbage.js';
import { type Remote, sharedArray } from '../../base/tasks.js';
import { coefficientIndex, type Coefficients } from '../field.js';
import {
  cheapestShape,
  type GridNumbers,
  type GridPlan,
  type GridRows,
  numbersOf,
  planGrid,
  rowCount,
  spectrumLength,
} from './plan.js';
import { radialTerms } from './radial-terms.js';
import { LOCATED_LENGTH, rankKeys, type SortedPoints } from './sorted-points.js';
import type { StencilShape } from './stencil.js';
import { type GridTasks, shareCount } from './tasks.js';

export interface PointOperatorOptions {
  readonly degree: number;
  readonly gm: number;
  readonly radius: number;
  /** Body-fixed x, y, z by point, in m, in shared memory. They are read only while the operator takes them. */
  readonly points: Float64Array;
  readonly tasks: Remote<GridTasks>;
  readonly threads: number;
  /** Twice as fast, but each product has a rounding error of its own, of about 1e-6 of the largest potential. */
  readonly isSingle?: boolean;
}

type Setup = Omit<PointOperatorOptions, 'points'>;

/** Of each degree's own signal. */
const TOLERANCE = 1e-5;
/** What the kernel is written for (assembly/gridded/weights.ts). */
const WIDTHS = [6, 8];
const RADIAL_POWERS = 4;
/** The time to transform a cell, over that to visit one under a stencil. */
const CELL_COST = 50;
/** More than points from 5 to 200 km above the Moon need, to degree 900. */
const USUAL_TERMS = 16;
const SAMPLED_POINTS = 1000;
/** Points that outgrow a plan or the memory are likely to do so again. The next has this fraction to spare. */
const SPARE = { reach: 0.1, memory: 0.3 } as const;

const shapeFor = (degree: number, points: number): StencilShape =>
  cheapestShape(
    degree,
    WIDTHS,
    TOLERANCE,
    ({ size, width }) => points * width ** 2 + (CELL_COST * size ** 2) / 2,
  );

const sharedIntegers = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));

const sharedNumbers = (plan: GridPlan, length: number): GridNumbers => {
  const Numbers = numbersOf(plan) as Float32ArrayConstructor;
  return new Numbers(new SharedArrayBuffer(Numbers.BYTES_PER_ELEMENT * length));
};

/** About the most memory that an operator of single precision takes, beside the arrays that are given to it. */
export function pointOperatorBytes(degree: number, points: number, threads: number): number {
  const shape = shapeFor(degree, points);
  const spectra = rowCount(shape) * spectrumLength({ degree, terms: USUAL_TERMS });
  const workspace = shape.width * shape.size * USUAL_TERMS + 2 * degree ** 2;
  return 4 * ((LOCATED_LENGTH + 2) * points + spectra + 2 * threads * workspace);
}

/** The least and the greatest distance from the centre, in m. */
type Reach = readonly [number, number];

function reachOf(points: Float64Array, radius: number): Reach {
  let least = points.length > 0 ? Infinity : radius ** 2;
  let most = 0;
  for (let i = 0; i < points.length; i += 3) {
    const square = points[i] ** 2 + points[i + 1] ** 2 + points[i + 2] ** 2;
    least = Math.min(least, square);
    most = Math.max(most, square);
  }
  if (!(least > 0 && most < Infinity)) throw new RangeError('a point is not finite, or is at the centre');
  return [Math.sqrt(least), Math.sqrt(Math.max(least, most))];
}

/** Of some of the points, spread evenly: the logarithm of the distance from the centre, over the floor's. */
function sampleHeights(points: Float64Array, floor: number): number[] {
  const count = points.length / 3;
  return Array.from({ length: Math.min(count, SAMPLED_POINTS) }, (_, k) => {
    // By the golden ratio, which no orbit's period can match
    const at = 3 * Math.floor(count * (((k * (Math.sqrt(5) - 1)) / 2) % 1));
    return Math.max(0, Math.log(Math.hypot(points[at], points[at + 1], points[at + 2]) / floor));
  });
}

function planFor(
  shape: StencilShape,
  [floor, ceiling]: Reach,
  points: Float64Array,
  { gm, radius, isSingle }: Setup,
): GridPlan {
  const radial = radialTerms({
    importance: new Float64Array(shape.degree + 1).fill(1),
    tolerance: TOLERANCE,
    span: Math.log(ceiling / floor),
    derivatives: 1,
    powers: RADIAL_POWERS,
    ...(isSingle && { lanes: 4, sample: sampleHeights(points, floor) }),
  });
  return planGrid(shape, radial, { gm, radius, floor, isSingle });
}

/** The first row of each band, and the end of the last, such that the bands take about equally long. */
function bandEdges(plan: GridPlan, { rowStarts }: SortedPoints, bands: number): number[] {
  const costBefore = (row: number): number =>
    rowStarts[Math.min(row, rowStarts.length - 1)] * plan.width ** 2 + row * plan.size * CELL_COST;
  const rows = rowCount(plan);
  const edges = [0];
  for (let row = 1; row < rows; row++)
    if (costBefore(row) >= (costBefore(rows) * edges.length) / bands) edges.push(row);
  return [...edges, rows];
}

/**
 * The linear map from coefficients to the accelerations at many fixed points, and its transpose, by way of a grid. Each
 * degree is good to about 1e-5 of its signal at the lowest point. An operator does one product at a time.
 */
export class PointOperator {
  /** Wall time so far, by stage. */
  readonly spentMs: Record<string, number> = { synthesis: 0, gather: 0, spread: 0, analysis: 0 };
  private readonly coefficients: Coefficients;
  private readonly shares: number;
  private plan!: GridPlan;
  private reach?: Reach;
  private rows: GridRows = { values: new Float64Array(0), stride: 0 };
  /** For at least the points that it has. */
  private room = {
    keys: sharedIntegers(0),
    origins: sharedIntegers(0),
    located: sharedArray(0) as GridNumbers,
  };
  private sorted!: SortedPoints;
  private edges: readonly number[] = [];

  /** `moveTo` comes first. */
  constructor(private readonly setup: Setup) {
    const count = coefficientIndex(setup.degree + 1, 0);
    this.coefficients = { degree: setup.degree, c: sharedArray(count), s: sharedArray(count) };
    this.shares = shareCount(setup.threads);
  }

  static async create({ points, ...setup }: PointOperatorOptions): Promise<PointOperator> {
    const operator = new PointOperator(setup);
    await operator.moveTo(points);
    return operator;
  }

  /** How many radial terms the points' heights need. */
  get terms(): number {
    return this.plan.terms;
  }

  /** To other points. It keeps its plan and memory where they serve, so that a few points cost little. */
  async moveTo(points: Float64Array): Promise<void> {
    const count = points.length / 3;
    this.planFor(points);
    if (this.room.keys.length < count) {
      const length = Math.ceil(count * (1 + (this.room.keys.length > 0 ? SPARE.memory : 0)));
      collectGarbage();
      const [keys, origins] = [sharedIntegers(length), sharedIntegers(length)];
      this.room = { keys, origins, located: sharedNumbers(this.plan, LOCATED_LENGTH * length) };
    }
    const { plan, shares, room } = this;
    const { tasks } = this.setup;
    const keys = room.keys.subarray(0, count);
    const edge = (share: number): number => Math.floor((share * count) / shares);
    const ranges = Array.from({ length: shares }, (_, i) => ({
      plan,
      points,
      keys,
      first: edge(i),
      end: edge(i + 1),
    }));
    await Promise.all(ranges.map((range) => tasks.keyPoints(range)));
    const sorted = {
      rowStarts: rankKeys(plan, keys),
      located: room.located.subarray(0, LOCATED_LENGTH * count),
      origins: room.origins.subarray(0, count),
    };
    await Promise.all(ranges.map((range) => tasks.placePoints({ ...range, sorted })));
    [this.sorted, this.edges] = [sorted, bandEdges(plan, sorted, shares)];
  }

  /** Writes the body-fixed acceleration x, y, z by point, in m/s², into `out` (shared memory). */
  async apply({ c, s }: Coefficients, out: Float64Array): Promise<void> {
    this.checkVectors(out);
    const count = this.coefficients.c.length;
    this.coefficients.c.fill(0).set(c.subarray(0, count));
    this.coefficients.s.fill(0).set(s.subarray(0, count));
    await this.timed('synthesis', this.byOrders(this.setup.tasks.synthesiseOrders));
    await this.timed('gather', this.byBands(this.setup.tasks.gatherBand, out));
  }

  /** The exact transpose. `weights` (shared memory) has the layout of `out`. */
  async transpose(weights: Float64Array): Promise<Coefficients> {
    this.checkVectors(weights);
    await this.timed('spread', this.byBands(this.setup.tasks.spreadBand, weights));
    await this.timed('analysis', this.byOrders(this.setup.tasks.analyseOrders));
    const { degree, c, s } = this.coefficients;
    return { degree, c: c.slice(), s: s.slice() };
  }

  private planFor(points: Float64Array): void {
    const { setup, plan, reach } = this;
    const shape = shapeFor(setup.degree, points.length / 3);
    const [least, most] = reachOf(points, setup.radius);
    const [floor, ceiling] = reach ?? [least, most];
    const isWithin = least >= floor && most <= ceiling;
    if (reach && isWithin && plan.size === shape.size && plan.width === shape.width) return;
    const spare = SPARE.reach * (most - least);
    this.reach = [least < floor ? least - spare : floor, most > ceiling ? most + spare : ceiling];
    this.plan = planFor(shape, this.reach, points, setup);
    const [{ values }, stride] = [this.rows, spectrumLength(this.plan)];
    const length = rowCount(this.plan) * stride;
    this.rows = {
      values: values.length < length ? sharedNumbers(this.plan, length) : values.fill(0),
      stride,
    };
  }

  /** Threads would work on copies of an array that is not shared. */
  private checkVectors({ buffer, length }: Float64Array): void {
    if (!(buffer instanceof SharedArrayBuffer) || length !== 3 * this.sorted.origins.length)
      throw new RangeError('the vectors must be three numbers for each point, in shared memory');
  }

  private byOrders(task: Remote<GridTasks>['analyseOrders']): () => Promise<void>[] {
    const { plan, rows, coefficients, shares: count } = this;
    return () =>
      Array.from({ length: count }, (_, index) => task({ plan, rows, coefficients, index, count }));
  }

  private byBands(task: Remote<GridTasks>['gatherBand'], vectors: Float64Array): () => Promise<void>[] {
    const { plan, rows, sorted, edges } = this;
    return () => edges.slice(1).map((end, i) => task({ plan, rows, sorted, vectors, first: edges[i], end }));
  }

  private async timed(stage: string, start: () => Promise<void>[]): Promise<void> {
    const started = performance.now();
    await Promise.all(start());
    this.spentMs[stage] += performance.now() - started;
  }
}
