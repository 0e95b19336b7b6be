// A layer's grid and its value at a place, from its series.
import { cellAt, type Grid } from '../../../physics/grid.js';
import {
  type PlacedSeries,
  QUANTITIES,
  type QuantityName,
  surfaceOf,
} from '../../../physics/maps/quantities.js';
import type { Surface } from '../../../physics/maps/surface.js';
import type { Raster } from './relief.js';
import type { Place } from '../../track.js';

/** As `ebbflow grid` maps it. */
interface Sum extends PlacedSeries {
  readonly quantity: QuantityName;
}

export type Recipe =
  /** A value for each whole cell. */
  | { readonly kind: 'given'; readonly grid: Grid }
  | ({ readonly kind: 'sum'; readonly width: number } & Sum)
  /** The RMS over random series, and over a square of `window` degrees. */
  | {
      readonly kind: 'draws';
      readonly width: number;
      readonly draws: readonly Sum[];
      readonly window: number;
    };

const surfaceOfSum = (sum: Sum): Surface => surfaceOf(QUANTITIES[sum.quantity], sum);

/** The mean over the cells up to `reach` rows and columns away. */
function blurred({ width, height, values }: Grid, reach: number): Float64Array {
  const means = new Float64Array(values.length);
  const columns = new Float64Array(width);
  for (let row = 0; row < height; row++) {
    const [first, last] = [Math.max(0, row - reach), Math.min(height - 1, row + reach)];
    columns.fill(0);
    for (let other = first; other <= last; other++)
      for (let column = 0; column < width; column++) columns[column] += values[other * width + column];
    for (let column = 0; column < width; column++) {
      let sum = 0;
      for (let other = column - reach; other <= column + reach; other++)
        sum += columns[(other + width) % width];
      means[row * width + column] = sum / ((last - first + 1) * (2 * reach + 1));
    }
  }
  return means;
}

function rmsOfDraws(draws: readonly Sum[], width: number, window: number): Grid {
  const squares = { width, height: width / 2, values: new Float64Array((width * width) / 2) };
  for (const draw of draws) {
    const { values } = surfaceOfSum(draw).grid(width);
    for (let i = 0; i < values.length; i++) squares.values[i] += values[i] ** 2 / draws.length;
  }
  return { ...squares, values: blurred(squares, Math.round((window * width) / 720)).map(Math.sqrt) };
}

export function gridOf(recipe: Recipe): Grid {
  if (recipe.kind === 'given') return recipe.grid;
  if (recipe.kind === 'sum') return surfaceOfSum(recipe).grid(recipe.width);
  return rmsOfDraws(recipe.draws, recipe.width, recipe.window);
}

/** Linear between the centres of the four cells around a place. */
function interpolated(grid: Raster<ArrayLike<number>>, [longitude, latitude]: Place): number {
  const side = 180 / grid.height;
  const [east, north] = [longitude + 180, latitude + 90].map((angle) => (angle / side + 0.5) % 1);
  const along = (parallel: number): number =>
    (1 - east) * grid.values[cellAt(grid, longitude - east * side, parallel)] +
    east * grid.values[cellAt(grid, longitude + (1 - east) * side, parallel)];
  return (1 - north) * along(latitude - north * side) + north * along(latitude + (1 - north) * side);
}

/** `grid` is the recipe's. A series is summed at the place itself, since a cell may span a third of its shortest wave. */
export function valuesOf(recipe: Recipe, grid: Raster<ArrayLike<number>>): Surface['at'] {
  if (recipe.kind === 'sum') return surfaceOfSum(recipe).at;
  return (latitude, longitude) =>
    recipe.kind === 'draws'
      ? interpolated(grid, [longitude, latitude])
      : grid.values[cellAt(grid, longitude, latitude)];
}
