// A layer's grid and its value at a place, from its series.
import { cellAt, type Grid } from '../../../physics/grid.js';
import {
  type PlacedSeries,
  QUANTITIES,
  type QuantityName,
  surfaceOf,
} from '../../../physics/maps/quantities.js';
import { interpolator } from '../../../physics/maps/resampling.js';
import type { Surface } from '../../../physics/maps/surface.js';
import { type ErrorSeries, trustSurface } from '../../../physics/maps/trust.js';
import type { Raster } from './relief.js';

/** The last two as `ebbflow grid` maps them. */
export type Recipe =
  /** A value for each whole cell. */
  | { readonly kind: 'given'; readonly grid: Grid }
  | ({ readonly kind: 'sum'; readonly width: number; readonly quantity: QuantityName } & PlacedSeries)
  | ({ readonly kind: 'trust'; readonly width: number } & ErrorSeries);

export function gridOf(recipe: Recipe): Grid {
  if (recipe.kind === 'given') return recipe.grid;
  return (recipe.kind === 'sum' ? surfaceOf(QUANTITIES[recipe.quantity], recipe) : trustSurface(recipe)).grid(
    recipe.width,
  );
}

/** `grid` is the recipe's. A series is summed at the place itself, since a cell may span a third of its shortest wave. */
export function valuesOf(recipe: Recipe, grid: Raster<ArrayLike<number>>): Surface['at'] {
  if (recipe.kind === 'sum') return surfaceOf(QUANTITIES[recipe.quantity], recipe).at;
  if (recipe.kind === 'trust')
    return recipe.signal || recipe.draws.length > 0 ? interpolator(grid) : trustSurface(recipe).at;
  return (latitude, longitude) => grid.values[cellAt(grid, longitude, latitude)];
}
