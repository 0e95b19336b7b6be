// The grid has `size` cells around each circle. Column j is at longitude j · 360° / size, and row i at colatitude
// (i + ½) · 360° / size, so a pole is at the middle of a stencil. Rows go on past the poles and columns past 0°, by
// half a stencil; the indices in memory count from there.
import type { Polynomials } from './polynomials.js';
import { radialPiece, type RadialTerms } from './radial-terms.js';
import { stencilError, type StencilShape, stencilWeights } from './stencil.js';

/** All that threads need to know of a grid, but for its values. Plain data. */
export interface GridPlan extends StencilShape {
  /** Lets a thread keep its workspace. */
  readonly id: string;
  /** Whether its numbers are of single precision. */
  readonly isSingle: boolean;
  /** The lowest radius, m. */
  readonly floor: number;
  readonly terms: number;
  readonly termsByPiece: RadialTerms['termsByPiece'];
  /** At n · terms + k: what a coefficient of degree n gives to radial term k of the potential, m²/s². */
  readonly byDegree: Float64Array;
  readonly byHeight: Polynomials;
  readonly stencil: Polynomials;
}

export type GridNumbers = Float32Array | Float64Array;

export const numbersOf = ({
  isSingle,
}: Pick<GridPlan, 'isSingle'>): Float32ArrayConstructor | Float64ArrayConstructor =>
  isSingle ? Float32Array : Float64Array;

/** Values by row. While a row is still a spectrum, it has C and then S of all terms for one order after another. */
export interface GridRows {
  readonly values: GridNumbers;
  readonly stride: number;
}

export const rowCount = ({ size, width }: StencilShape): number => size / 2 + width;
export const columnCount = ({ size, width }: StencilShape): number => size + width;
export const spectrumLength = ({ degree, terms }: Pick<GridPlan, 'degree' | 'terms'>): number =>
  2 * terms * (degree + 1);

/** The fewest cells around a circle that hold a degree. */
export const leastSize = (degree: number): number => Math.max(32, 2 ** Math.ceil(Math.log2(2 * degree + 2)));

/** Of the grids that are good to a relative `tolerance`, the one of the least `cost`. */
export function cheapestShape(
  degree: number,
  widths: readonly number[],
  tolerance: number,
  cost: (shape: StencilShape) => number,
): StencilShape {
  return widths
    .flatMap((width) =>
      [1, 2, 4, 8, 16, 32].map((fineness) => ({ degree, width, size: fineness * leastSize(degree) })),
    )
    .filter((shape) => stencilError(shape) <= tolerance)
    .reduce((best, shape) => (cost(shape) < cost(best) ? shape : best));
}

export function planGrid(
  shape: StencilShape,
  { count, termsByPiece, byDegree, byHeight }: RadialTerms,
  { gm, radius, floor, isSingle = false }: { gm: number; radius: number; floor: number; isSingle?: boolean },
): GridPlan {
  return {
    ...shape,
    id: crypto.randomUUID(),
    isSingle,
    floor,
    terms: count,
    termsByPiece,
    byDegree: byDegree.map((value, i) => value * (gm / floor) * (radius / floor) ** Math.floor(i / count)),
    byHeight,
    stencil: stencilWeights(shape, byHeight.count / count - 1),
  };
}

/** Where a point lies: the stencil's first row and column are the whole parts of `row` and `column`. */
export class GridPlace {
  row = 0;
  column = 0;
  piece = 0;

  /** From −½ to ½. */
  get rowOffset(): number {
    return this.row - Math.floor(this.row) - 0.5;
  }

  /** The point is body-fixed, in m, and not below the floor. */
  locate({ size, degree, floor }: GridPlan, x: number, y: number, z: number): void {
    const perAngle = size / (2 * Math.PI);
    const axialSquare = x * x + y * y;
    const column = Math.atan2(y, x) * perAngle;
    this.row = Math.atan2(Math.sqrt(axialSquare), z) * perAngle + 0.5;
    this.column = column < 0 ? column + size : column;
    this.piece = radialPiece(degree, Math.max(0, Math.log((axialSquare + z * z) / (floor * floor)) / 2));
  }
}
