// Points in the order of the grid's rows, and eastward within a row.
import { type GridNumbers, GridPlace, type GridPlan } from './plan.js';

export interface SortedPoints {
  /**
   * For each point: its column, its offsets in column and row, and its radial piece; the cosine and sine of its longitude;
   * and its distances from the axis and from the equator's plane, over r².
   */
  readonly located: GridNumbers;
  /** The index that each had before. */
  readonly origins: Int32Array;
  /** Where the points begin whose stencil starts in each row, and the last ones end. */
  readonly rowStarts: Int32Array;
}

/** The points from `first` to before `end`, with a number for each point. */
export interface PointRange {
  readonly plan: GridPlan;
  readonly points: Float64Array;
  readonly keys: Int32Array;
  readonly first: number;
  readonly end: number;
}

export const LOCATED_LENGTH = 8;
/** A row's points are sorted into so many parts. */
const ROW_PARTS = 256;
/** A point on the axis has no east. It is moved by this phase of the shortest wave, in rad. */
const POLE_CLEARANCE = { double: 3e-6, single: 1e-2 } as const;

/** Of the rows in which a stencil can start. */
export const startRows = ({ size }: GridPlan): number => size / 2 + 1;

function forEachPlace(
  { plan, points, first, end }: PointRange,
  visit: (index: number, place: GridPlace, x: number, y: number, z: number) => void,
): void {
  const place = new GridPlace();
  const clearance = POLE_CLEARANCE[plan.isSingle ? 'single' : 'double'] / (plan.degree + 1);
  for (let i = first; i < end; i++) {
    const y = points[3 * i + 1];
    const z = points[3 * i + 2];
    const least = clearance * z;
    const x = points[3 * i] ** 2 + y * y < least * least ? least : points[3 * i];
    place.locate(plan, x, y, z);
    visit(i, place, x, y, z);
  }
}

/** Writes the keys by which the points are to be sorted. */
export function keyPoints(range: PointRange): void {
  const { plan, keys } = range;
  const partsPerColumn = ROW_PARTS / (plan.size + 1);
  forEachPlace(range, (i, { row, column }) => {
    keys[i] = Math.floor(row) * ROW_PARTS + Math.floor(column * partsPerColumn);
  });
}

/** Replaces each key by its place in the sorted order, and returns the rows' starts. */
export function rankKeys(plan: GridPlan, keys: Int32Array): Int32Array {
  const starts = new Int32Array(startRows(plan) * ROW_PARTS + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const rowStarts = Int32Array.from({ length: startRows(plan) + 1 }, (_, row) => starts[row * ROW_PARTS]);
  for (let i = 0; i < keys.length; i++) keys[i] = starts[keys[i]]++;
  return rowStarts;
}

/** Once the keys are ranks. */
export function placePoints(range: PointRange & { readonly sorted: SortedPoints }): void {
  const { keys } = range;
  const { located, origins } = range.sorted;
  forEachPlace(range, (i, place, x, y, z) => {
    const at = LOCATED_LENGTH * keys[i];
    origins[keys[i]] = i;
    const axial = Math.sqrt(x * x + y * y);
    const square = axial * axial + z * z;
    located[at] = Math.floor(place.column);
    located[at + 1] = place.column - located[at] - 0.5;
    located[at + 2] = place.rowOffset;
    located[at + 3] = place.piece;
    located[at + 4] = x / axial;
    located[at + 5] = y / axial;
    located[at + 6] = axial / square;
    located[at + 7] = z / square;
  });
}
