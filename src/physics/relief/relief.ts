// A body's shape, and the gravity that it would have at a uniform density.
// Degree n of that gravity is degree n of ((1 + h)ⁿ⁺³ − 1) / (n + 3), with h the height in mean radii. Wieczorek and
// Phillips (1998, equation 9) expand this in powers of h. Here it is interpolated in n, which takes half as many expansions.
// The Earth's relief lies on its ellipsoid, whose own gravity is left out, as the normal field is from a model.
import { GRAVITATIONAL_CONSTANT } from '../constants.js';
import {
  type Coefficients,
  coefficientIndex,
  type GravityField,
  scaleDegrees,
  zeroCoefficients,
} from '../field.js';
import { synthesiseGrid } from '../grid.js';
import { drapeOverEllipsoid, ellipsoidOfRadius } from './drape.js';
import { evenRows, expander, type Raster, weightedSum } from './expansion.js';

/** Plain data. Both series have the same degree and axes. */
export interface Relief {
  /** The distance of the ground from the centre of mass, in m, without the Earth's flattening. C00 is the mean radius. */
  readonly shape: Coefficients;
  /** Of that shape filled at 1 kg/m³. Its radius is the mean radius, and its GM that of such a sphere. */
  readonly gravity: GravityField;
}

const FEWEST_NODES = 5;
/** Of the interpolation on the highest peak. Elsewhere its error is far less. */
const TOLERANCE = 1e-3;

/** Chebyshev's points among the degrees, for relief up to `reach` mean radii. The first is −2, where the function is h itself. */
function nodesFor(degree: number, reach: number): number[] {
  const half = degree / 2 + 1;
  let count = 0;
  for (let error = 4 * Math.exp(half * reach); count < FEWEST_NODES || error > TOLERANCE; count++)
    error *= (half * reach) / (2 * (count + 2));
  return Array.from({ length: count }, (_, j) => half * (1 - Math.cos((Math.PI * j) / (count - 1))) - 2);
}

/**
 * From heights in m above a sphere of radius `datum`. Relief finer than `degree` counts too. `isImage` is false for a
 * raster that was made from a series, whose latitudes are geocentric on any body.
 */
export function reliefOfRaster(
  name: string,
  raster: Raster,
  datum: number,
  degree: number,
  isImage: boolean = true,
): Relief {
  const ellipsoid = ellipsoidOfRadius(datum);
  const { heights, rows, level, bulges } = ellipsoid
    ? drapeOverEllipsoid(ellipsoid, raster, datum, isImage)
    : { heights: raster, rows: evenRows(raster), level: datum, bulges: new Float64Array(raster.height) };
  const mean = weightedSum(heights, rows.weights);
  const radius = level + mean;
  // The logarithms of each row's mean ground over the mean radius, and of each cell's ground over that.
  const rowLogs = bulges.map((bulge) => Math.log1p(bulge / radius));
  const logs = heights.values.slice();
  let reach = 0;
  for (let row = 0, i = 0; row < heights.height; row++) {
    for (const end = i + heights.width; i < end; i++) {
      logs[i] = Math.log1p((heights.values[i] - mean) / (radius + bulges[row]));
      reach = Math.max(reach, Math.abs(logs[i] + rowLogs[row]));
    }
  }
  const expand = expander({ ...heights, values: logs }, degree, rows);
  const nodes = nodesFor(degree, reach);
  const sum = zeroCoefficients(degree);
  let shape = sum;
  for (const node of nodes) {
    const powers = rowLogs.map((log) => Math.exp((node + 3) * log));
    const { c, s } = expand((log, row) => (powers[row] * Math.expm1((node + 3) * log)) / (node + 3));
    if (node === nodes[0]) shape = scaleDegrees({ degree, c, s }, degree, () => radius);
    for (let n = 0; n <= degree; n++) {
      const factor = nodes.reduce(
        (product, other) => (other === node ? product : (product * (n - other)) / (node - other)),
        3 / (2 * n + 1),
      );
      for (let i = coefficientIndex(n, 0); i <= coefficientIndex(n, n); i++) {
        sum.c[i] += factor * c[i];
        sum.s[i] += factor * s[i];
      }
    }
  }
  shape.c[0] = radius;
  sum.c[0] += 1;
  const gm = (GRAVITATIONAL_CONSTANT * 4 * Math.PI * radius ** 3) / 3;
  return { shape, gravity: { name, gm, radius, ...sum } };
}

/** From the radius in m as a series, whose terms above `degree` count too. */
export function reliefOfShape(name: string, shape: Coefficients, degree: number): Relief {
  // Wide enough that h², the largest term after h, is not aliased.
  const width = 2 ** Math.ceil(Math.log2(Math.max(256, 2 * shape.degree + 2 * degree + 2)));
  const heights = synthesiseGrid(scaleDegrees(shape, shape.degree, Math.sign), width);
  const relief = reliefOfRaster(name, { ...heights, west: -180 }, shape.c[0], degree, false);
  return ellipsoidOfRadius(shape.c[0]) ? relief : { ...relief, shape: scaleDegrees(shape, degree, () => 1) };
}
