// The high degrees of a field on a grid in shared memory, for forces at any point above the reference sphere.
import { collectGarbage } from '../../base/collect-garbage.js';
import { type Remote, sharedArray, sharedCopy } from '../../base/tasks.js';
import { coefficientIndex, type Coefficients, type GravityField, scaleDegrees } from '../field.js';
import { cheapestShape, columnCount, type GridPlan, type GridRows, planGrid, rowCount } from './plan.js';
import { radialTerms } from './radial-terms.js';
import type { StencilShape } from './stencil.js';
import { type GridTasks, gridTasks, shareCount } from './tasks.js';

/** Plain data, which threads share. */
export interface FieldGrid {
  readonly plan: GridPlan;
  readonly rows: GridRows;
  /** The radius above which the grid's degrees have died away, m. */
  readonly ceiling: number;
}

/** The degrees up to this one are not on the grid: they are large, and cheap to sum. */
export const DIRECT_DEGREE = 30;
/** Up to this degree a grid would save little. */
const NEVER_GRIDDED = 100;
/** The RMS error allowed at the reference sphere, in m/s², to each of the stencil and the radial terms. */
const TOLERANCE = 1e-11;
/** As a share of the gridded degrees' gravity. Rounding allows no less. */
const LEAST_TOLERANCE = 1e-12;
const WIDTHS = [8, 10, 12, 14, 16];
/** A grid is finer than this only if it must be, for it would spend a gigabyte to save little time. */
const ROOMY_SIZE = 2048;
/** Of a field as rough as the Moon's: the gridded degrees' gravity in m/s², and at most the radial terms. */
const USUAL = { gravity: 2e-3, terms: (degree: number): number => 4 * Math.log(degree) - 6 };
/** Processor time, in ns: a term of the direct sum, a cell under the stencil, a cell to be made. */
const COST = { directTerm: 3, stencilCell: 30, gridCell: 400 };

const directCost = (degree: number, points: number): number =>
  COST.directTerm * coefficientIndex(degree + 1, 0) * points;

const gridCost = ({ size, width }: StencilShape, points: number): number =>
  directCost(DIRECT_DEGREE, points) +
  COST.stencilCell * width ** 2 * points +
  (COST.gridCell * size ** 2) / 2;

function shapeFor(degree: number, points: number, relativeTolerance: number): StencilShape {
  const coarsest = cheapestShape(degree, WIDTHS, relativeTolerance, ({ size }) => size).size;
  const largest = Math.max(coarsest, ROOMY_SIZE);
  return cheapestShape(degree, WIDTHS, relativeTolerance, (shape) =>
    shape.size > largest ? Infinity : gridCost(shape, points),
  );
}

/** The shape for a field of this degree, unless direct summation at so many points is cheaper. */
function usualShape(degree: number, points: number): StencilShape | undefined {
  if (degree <= NEVER_GRIDDED) return undefined;
  const shape = shapeFor(degree, points, TOLERANCE / USUAL.gravity);
  return gridCost(shape, points) < directCost(degree, points) ? shape : undefined;
}

/** About the memory of the grid for a field that is to be evaluated at so many points; 0 if it gets none. */
export function fieldGridBytes(degree: number, points: number): number {
  const shape = usualShape(degree, points);
  return shape ? 8 * rowCount(shape) * columnCount(shape) * Math.ceil(USUAL.terms(degree)) : 0;
}

/** The RMS gravity of each gridded degree at the reference sphere, up to the last that has any. */
function gravityByDegree({ degree, gm, radius, c, s }: GravityField): Float64Array {
  const gravity = new Float64Array(degree + 1);
  for (let n = DIRECT_DEGREE + 1; n <= degree; n++) {
    let power = 0;
    for (let i = coefficientIndex(n, 0); i <= coefficientIndex(n, n); i++) power += c[i] ** 2 + s[i] ** 2;
    gravity[n] = (gm / radius ** 2) * Math.sqrt((n + 1) * (2 * n + 1) * power);
  }
  return gravity.subarray(
    0,
    1 +
      Math.max(
        DIRECT_DEGREE,
        gravity.findLastIndex((value) => value > 0),
      ),
  );
}

function emptyGrid(field: GravityField, points: number): FieldGrid {
  const gravity = gravityByDegree(field);
  const gravityAt = (x: number): number =>
    Math.hypot(...gravity.map((value, n) => value * Math.exp(-(n + 2) * x)));
  const tolerance = Math.max(TOLERANCE, LEAST_TOLERANCE * gravityAt(0));
  let span = 0.01;
  while (gravityAt(span) > tolerance / 10) span *= 1.1;
  const plan = planGrid(
    shapeFor(gravity.length - 1, points, tolerance / gravityAt(0)),
    radialTerms({ importance: gravity, tolerance, span, derivatives: 2, powers: 6 }),
    { gm: field.gm, radius: field.radius, floor: field.radius },
  );
  const stride = columnCount(plan) * plan.terms;
  collectGarbage();
  return {
    plan,
    rows: { values: sharedArray(rowCount(plan) * stride), stride },
    ceiling: plan.floor * Math.exp(span),
  };
}

const griddedDegrees = (field: GravityField, { degree }: GridPlan): Coefficients =>
  scaleDegrees(field, degree, (n) => (n > DIRECT_DEGREE ? 1 : 0));

/** Builds the grid on the calling thread, unless direct summation at about so many points is cheaper. */
export function fieldGrid(field: GravityField, points: number): FieldGrid | undefined {
  if (!usualShape(field.degree, points)) return undefined;
  const grid = emptyGrid(field, points);
  const tasks = gridTasks();
  const whole = { ...grid, index: 0, count: 1 };
  tasks.synthesiseOrders({ ...whole, coefficients: griddedDegrees(field, grid.plan) });
  tasks.synthesiseRows(whole);
  return grid;
}

/** The same as `fieldGrid`, on all threads. */
export async function fieldGridOnThreads(
  field: GravityField,
  points: number,
  tasks: Remote<GridTasks>,
  threads: number,
): Promise<FieldGrid | undefined> {
  if (!usualShape(field.degree, points)) return undefined;
  const grid = emptyGrid(field, points);
  const { degree, c, s } = griddedDegrees(field, grid.plan);
  const coefficients = { degree, c: sharedCopy(c), s: sharedCopy(s) };
  const count = shareCount(threads);
  const shares = Array.from({ length: count }, (_, index) => ({ ...grid, index, count }));
  await Promise.all(shares.map((share) => tasks.synthesiseOrders({ ...share, coefficients })));
  await Promise.all(shares.map((share) => tasks.synthesiseRows(share)));
  return grid;
}
