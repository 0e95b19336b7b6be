// Which series make up a layer of a solution, and on how fine a grid.
import { withoutNormalField } from '../../../physics/bodies/ellipsoid.js';
import { difference, type GravityField, withDegree } from '../../../physics/field.js';
import { placedSeries, QUANTITIES, type QuantityName } from '../../../physics/maps/quantities.js';
import { errorSeries } from '../../../physics/maps/trust.js';
import { bouguerField } from '../../../physics/relief/against-relief.js';
import type { Relief } from '../../../physics/relief/relief.js';
import type { RunInfo, Solution } from '../../../run/run-view.js';
import type { LayerName, RecordLayer } from '../looks.js';
import type { Band } from './quantities.js';
import type { Recipe } from './synthesis.js';

export const WIDTHS = { coarse: 1024, fine: 2048, finest: 4096 };

/** Five cells or more to a wavelength, up to degree 800. */
export const gridWidth = (degree: number): number =>
  degree > 400 ? WIDTHS.finest : degree > 200 ? WIDTHS.fine : WIDTHS.coarse;

export interface RecipeOptions extends Band {
  readonly widest?: number;
  /** For the Bouguer layers, with its density in kg/m³. */
  readonly relief?: Relief;
  readonly density?: number;
}

/** In the layer's unit, and at most `widest` cells wide. */
export function recipeOf(
  layer: Exclude<LayerName, RecordLayer>,
  solution: Solution,
  info: RunInfo,
  { widest = WIDTHS.finest, relief, density, ...band }: RecipeOptions,
): Recipe {
  const { field, errorDraws } = solution;
  const width = Math.min(widest, gridWidth(band.maxDegree));
  const sumOf = (quantity: QuantityName, source: GravityField): Extract<Recipe, { kind: 'sum' }> => ({
    kind: 'sum',
    width,
    quantity,
    ...placedSeries(QUANTITIES[quantity], source, band),
  });
  if (layer === 'selenoid' || layer === 'anomaly' || layer === 'gradient')
    return sumOf(layer, withoutNormalField(field));
  if (layer === 'bouguer' || layer === 'bouguer-gradient')
    return sumOf(layer, bouguerField(field, relief!, density));
  if (layer === 'error' || layer === 'degree-strength')
    return { kind: 'trust', width: WIDTHS.coarse, ...errorSeries(layer, field, errorDraws, band) };
  // Above its own degree the prior stands for zeros, while the reference says nothing.
  const other = layer === 'reference' ? info.reference! : withDegree(info[layer]!, field.degree);
  return sumOf('anomaly', difference(field, other));
}
