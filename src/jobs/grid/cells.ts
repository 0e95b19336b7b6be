// From a quantity on the body to the cells of its map.
import { InputError } from '../../base/input-error.js';
import type { GravityMap } from '../../formats/maps/gravity-map.js';
import type { CellOptions } from '../../options/field-options.js';
import { cropped, projected } from '../../physics/maps/extent.js';
import type { MappedQuantity } from './quantity.js';

/** A quarter of a degree, which gives four cells to a wavelength at degree 360. */
const USUAL_WIDTH = 1440;
const MOST_DOUBLINGS = 2;
/** A part of the body gets finer cells, until it has so many along its longer side. */
const LEAST_CELLS = 360;
const POLAR_EDGE = 60;

/** Of the global grid that has at least so many cells about the equator, within the limit. */
const widthFor = (cells: number): number =>
  USUAL_WIDTH * 2 ** Math.max(0, Math.min(MOST_DOUBLINGS, Math.ceil(Math.log2(cells / USUAL_WIDTH))));

function polarMap(
  { surface, legend, maxDegree }: MappedQuantity,
  { step, region }: CellOptions,
  pole: 'north' | 'south',
): GravityMap {
  const sign = pole === 'north' ? 1 : -1;
  const edge = region ? region[sign > 0 ? 2 : 3] : sign * POLAR_EDGE;
  if (sign * edge < 0)
    throw InputError.at(
      '--region',
      undefined,
      `reaches latitude ${edge}, and --projection ${pole} ends at the equator`,
    );
  const { semiMajor = legend.radius, flattening = 0 } = legend.ellipsoid ?? {};
  const side = step ?? Math.min(360 / widthFor(4 * maxDegree), (90 - sign * edge) / LEAST_CELLS);
  const description = `${legend.description}, ${pole} polar stereographic`;
  return {
    ...legend,
    description,
    ...projected(surface.grid(widthFor(8 * maxDegree)), { pole, semiMajor, flattening }, edge, side),
  };
}

export function onGrid(mapped: MappedQuantity, options: CellOptions): GravityMap {
  const [{ surface, legend, maxDegree }, { step, region, projection }] = [mapped, options];
  if (projection) return polarMap(mapped, options, projection);
  const [west, given, south, north] = region ?? [-180, 180, -90, 90];
  const east = given > west ? given : given + 360;
  const usual = widthFor(Math.max(4 * maxDegree, (360 * LEAST_CELLS) / Math.max(east - west, north - south)));
  const grid = surface.grid(step === undefined ? usual : 2 * Math.round(180 / step));
  return { ...legend, ...(region ? cropped(grid, { west, east, south, north }) : grid) };
}
