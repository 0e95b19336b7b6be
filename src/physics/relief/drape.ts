// The Earth's topography comes as heights above the sea, or as a true shape that holds the flattening.
// Both are read as heights on the ellipsoid.
import { type Ellipsoid, GRS80, surfaceRadius, toGeocentric } from '../bodies/ellipsoid.js';
import { DEGREE } from '../constants.js';
import { evenRows, type Raster, type Rows, weightedSum } from './expansion.js';

/** The Earth's radii differ far less than this share, and that of Venus by 5 %. */
const RADIUS_TOLERANCE = 0.02;

/** Undefined for a shape of another body than the Earth. */
export const ellipsoidOfRadius = (radius: number): Ellipsoid | undefined =>
  Math.abs(radius / GRS80.semiMajor - 1) < RADIUS_TOLERANCE ? GRS80 : undefined;

/** The ground lies `level` plus its row's bulge plus its height from the centre, all in m. */
export interface Draped {
  readonly heights: Raster;
  readonly rows: Rows;
  readonly isGeodetic: boolean;
  readonly level: number;
  /** Of the ellipsoid, above its mean radius. */
  readonly bulges: Float64Array;
}

function geodeticRows(ellipsoid: Ellipsoid, { latitudes, weights }: Rows): Rows {
  const squashed = (1 - ellipsoid.flattening) ** 2;
  /** The slope of the sine of the geocentric latitude against that of the geodetic one. */
  const stretch = (latitude: number): number =>
    squashed / Math.hypot(Math.cos(latitude * DEGREE), squashed * Math.sin(latitude * DEGREE)) ** 3;
  return {
    latitudes: latitudes.map((latitude) => toGeocentric(ellipsoid, latitude).latitude),
    weights: weights.map((weight, row) => weight * stretch(latitudes[row])),
  };
}

function bulgesOf(ellipsoid: Ellipsoid, { latitudes, weights }: Rows): Pick<Draped, 'level' | 'bulges'> {
  const radii = latitudes.map((latitude) => surfaceRadius(ellipsoid, latitude));
  const level = radii.reduce((sum, radius, row) => sum + weights[row] * radius, 0);
  return { level, bulges: radii.map((radius) => radius - level) };
}

/** The factor on the bulge that fits the values best: about 1 for a true shape, and 0.1 for the Earth's heights. */
function shareOfBulge(raster: Raster, { weights }: Rows, bulges: Float64Array): number {
  const weighted = weights.map((weight, row) => weight * bulges[row]);
  const power = bulges.reduce((sum, bulge, row) => sum + weights[row] * bulge ** 2, 0);
  return weightedSum(raster, weighted) / power;
}

/** The raster's values count from a sphere of radius `datum`. An image of heights is a map, with geodetic latitudes. */
export function drapeOverEllipsoid(
  ellipsoid: Ellipsoid,
  raster: Raster,
  datum: number,
  isImage: boolean,
): Draped {
  const rows = evenRows(raster);
  const { bulges } = bulgesOf(ellipsoid, rows);
  if (shareOfBulge(raster, rows, bulges) > 0.5) {
    const values = raster.values.map((value, i) => value - bulges[Math.floor(i / raster.width)]);
    return { heights: { ...raster, values }, rows, isGeodetic: false, level: datum, bulges };
  }
  if (!isImage) return { heights: raster, rows, isGeodetic: false, level: datum, bulges };
  const mapRows = geodeticRows(ellipsoid, rows);
  return { heights: raster, rows: mapRows, isGeodetic: true, ...bulgesOf(ellipsoid, mapRows) };
}
