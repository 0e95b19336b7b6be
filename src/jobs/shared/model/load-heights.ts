// The heights that shade the dashboard's map.
import { quiet } from '../../../formats/bytes.js';
import { readTopography } from '../../../formats/topography.js';
import { toGeocentric } from '../../../physics/bodies/ellipsoid.js';
import { scaleDegrees } from '../../../physics/field.js';
import { columnLongitude, type Grid, rowLatitude, synthesiseGrid } from '../../../physics/grid.js';
import { drapeOverEllipsoid, ellipsoidOfRadius } from '../../../physics/relief/drape.js';
import type { Raster } from '../../../physics/relief/expansion.js';
import type { Relief } from '../../../physics/relief/relief.js';

const WIDTH = 2048;
/** The highest degree that so many cells can show. */
const DEGREE = WIDTH / 4;

/** By linear interpolation, less the mean of the cells. `latitudeOf` gives the raster's latitude for the map's. */
function resampled(
  { width, height, west, values }: Raster,
  latitudeOf: (latitude: number) => number = (same) => same,
): Grid {
  const grid = { width: WIDTH, height: WIDTH / 2, values: new Float64Array((WIDTH * WIDTH) / 2) };
  const places = new Float64Array(WIDTH).map(
    (_, column) => ((((columnLongitude(grid, column) - west) * width) / 360 - 0.5) % width) + width,
  );
  for (let row = 0; row < grid.height; row++) {
    const fromPole = 90 - latitudeOf(rowLatitude(grid, row));
    const along = Math.max(0, Math.min(height - 1.001, (fromPole * height) / 180 - 0.5));
    const [north, southShare] = [Math.floor(along) * width, along % 1];
    const at = (column: number): number =>
      values[north + (column % width)] * (1 - southShare) +
      values[north + width + (column % width)] * southShare;
    for (let column = 0; column < WIDTH; column++) {
      const left = Math.floor(places[column]);
      const rightShare = places[column] - left;
      grid.values[row * WIDTH + column] = at(left) * (1 - rightShare) + at(left + 1) * rightShare;
    }
  }
  const mean = grid.values.reduce((sum, value) => sum + value) / grid.values.length;
  return { ...grid, values: grid.values.map((value) => value - mean) };
}

/**
 * In m above the mean. They come from the relief's file where it has one, since its series ends at the field's degree.
 * They stay in that file's axes: the Moon's two frames differ by a sixth of a cell.
 */
export async function loadHeights(relief: Relief, path?: string): Promise<Grid> {
  // What there is to warn of was said when the relief was read.
  const file = path === undefined ? relief : await readTopography(path, DEGREE, quiet);
  const ellipsoid = ellipsoidOfRadius(relief.gravity.radius);
  const isImage = !('shape' in file);
  const raster = isImage
    ? file.heights
    : {
        ...synthesiseGrid(scaleDegrees(file.shape, Math.min(file.shape.degree, DEGREE), Math.sign), WIDTH),
        west: -180,
      };
  if (!ellipsoid) return isImage ? resampled(raster) : (raster as Grid);
  const { heights, isGeodetic } = drapeOverEllipsoid(ellipsoid, raster, relief.gravity.radius, isImage);
  return resampled(heights, (latitude) =>
    isGeodetic ? latitude : toGeocentric(ellipsoid, latitude).latitude,
  );
}
