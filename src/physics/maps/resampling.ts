// Values of a global grid between its cells, and their means around them.
import { lagrangeWeights } from '../../base/lagrange.js';
import { DEGREE } from '../constants.js';
import { columnLongitude, type Grid, type GridShape, rowLatitude } from '../grid.js';

type Raster = GridShape & { readonly values: ArrayLike<number> };

/** By a polynomial through an even number of `points` each way. At a pole its stencil is one-sided. */
export function interpolator(
  { width, height, values }: Raster,
  points: number = 2,
): (latitude: number, longitude: number) => number {
  const nodes = Float64Array.from({ length: points }, (_, k) => k);
  const [down, across] = [new Float64Array(points), new Float64Array(points)];
  return (latitude, longitude) => {
    const [row, column] = [((90 - latitude) * height) / 180 - 0.5, ((longitude + 180) * width) / 360 - 0.5];
    const top = Math.max(0, Math.min(height - points, Math.floor(row) + 1 - points / 2));
    const left = Math.floor(column) + 1 - points / 2;
    // A straight line could carry a positive quantity below zero.
    lagrangeWeights(nodes, points === 2 ? Math.max(0, Math.min(1, row - top)) : row - top, down);
    lagrangeWeights(nodes, column - left, across);
    let sum = 0;
    for (let i = 0; i < points; i++)
      for (let j = 0; j < points; j++)
        sum += down[i] * across[j] * values[(top + i) * width + ((left + j + 2 * width) % width)];
    return sum;
  };
}

export function resampled(source: Grid, width: number): Grid {
  if (width === source.width) return source;
  const [at, shape] = [interpolator(source), { width, height: width / 2 }];
  const values = new Float64Array(width * shape.height);
  return {
    ...shape,
    values: values.map((_, i) =>
      at(rowLatitude(shape, Math.floor(i / width)), columnLongitude(shape, i % width)),
    ),
  };
}

/** The mean over a square whose side is `window` degrees of arc. */
export function smoothed(grid: Grid, window: number): Grid {
  const { width, height, values } = grid;
  const reach = Math.round((window * width) / 720);
  if (reach === 0) return grid;
  const alongRows = new Float64Array(values.length);
  const sums = new Float64Array(2 * width + 1);
  const cosines = new Float64Array(height).map((_, row) => Math.cos(rowLatitude(grid, row) * DEGREE));
  for (let row = 0; row < height; row++) {
    const half = Math.min(width / 2 - 1, Math.round(reach / cosines[row]));
    for (let k = 0; k < 2 * width; k++) sums[k + 1] = sums[k] + values[row * width + (k % width)];
    for (let k = 0; k < width; k++)
      alongRows[row * width + ((k + half) % width)] = (sums[k + 2 * half + 1] - sums[k]) / (2 * half + 1);
  }
  const means = new Float64Array(values.length);
  for (let row = 0; row < height; row++) {
    const [first, end] = [Math.max(0, row - reach), Math.min(height, row + reach + 1)];
    const area = cosines.subarray(first, end).reduce((sum, cosine) => sum + cosine);
    for (let other = first; other < end; other++)
      for (let k = 0; k < width; k++)
        means[row * width + k] += (cosines[other] / area) * alongRows[other * width + k];
  }
  return { width, height, values: means };
}
