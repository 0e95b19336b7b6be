// The part of a body that a map's cells cover.
import type { Grid, GridShape } from '../grid.js';
import { fromPolar, type PolarProjection, toPolar } from './polar.js';
import { interpolator } from './resampling.js';

/** The outer edges of the cells: in degrees east and north, or with a projection in its metres. */
export interface Extent {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
  readonly projection?: PolarProjection;
}

/** Without an extent it is global. */
export type PartialGrid = Grid & { readonly extent?: Extent };

export const WHOLE_BODY: Extent = { west: -180, east: 180, south: -90, north: 90 };

/** On a grid with eight cells to the shortest wave, they miss it by a thousandth. */
const STENCIL = 6;
/** In cells. An edge this near a cell's is on it. */
const ROUNDING = 1e-9;

/** Of the centres of the columns and of the rows, which run from the top. */
export function axesOf({
  width,
  height,
  extent = WHOLE_BODY,
}: GridShape & { readonly extent?: Extent }): Record<'x' | 'y', Float64Array> {
  const { west, east, south, north } = extent;
  return {
    x: new Float64Array(width).map((_, column) => west + ((column + 0.5) * (east - west)) / width),
    y: new Float64Array(height).map((_, row) => north - ((row + 0.5) * (north - south)) / height),
  };
}

/** The cells of a global grid that reach into a region. It may cross longitude 180. */
export function cropped({ width, height, values }: Grid, region: Extent): PartialGrid {
  const side = 180 / height;
  const [left, top] = [region.west + 180, 90 - region.north].map((angle) =>
    Math.floor(angle / side + ROUNDING),
  );
  const [right, bottom] = [region.east + 180, 90 - region.south].map((angle) =>
    Math.ceil(angle / side - ROUNDING),
  );
  const across = Math.min(width, right - left);
  return {
    width: across,
    height: bottom - top,
    values: new Float64Array(across * (bottom - top)).map(
      (_, i) => values[(top + Math.floor(i / across)) * width + ((left + (i % across) + 2 * width) % width)],
    ),
    extent: {
      west: left * side - 180,
      east: (left + across) * side - 180,
      south: 90 - bottom * side,
      north: 90 - top * side,
    },
  };
}

/** The square about a pole that holds the parallel `edge`. `step` is a cell's side at the pole, in degrees of arc. */
export function projected(grid: Grid, projection: PolarProjection, edge: number, step: number): PartialGrid {
  const side = (step * Math.PI * projection.semiMajor) / 180;
  const half = Math.ceil(Math.hypot(...toPolar(projection, edge, 0)) / side);
  const reach = half * side;
  const shape = {
    width: 2 * half,
    height: 2 * half,
    extent: { west: -reach, east: reach, south: -reach, north: reach, projection },
  };
  const [{ x, y }, at] = [axesOf(shape), interpolator(grid, STENCIL)];
  const values = new Float64Array(shape.width * shape.height);
  return {
    ...shape,
    values: values.map((_, i) =>
      at(...fromPolar(projection, x[i % shape.width], y[Math.floor(i / shape.width)])),
    ),
  };
}
