// A quantity on a sphere or an ellipsoid, which can be had at a place or on a grid.
import { DEGREE } from '../constants.js';
import type { Coefficients } from '../field.js';
import { seriesSum } from '../functionals.js';
import { columnLongitude, type Grid, type Parallels, rowLatitude, synthesiseGrid } from '../grid.js';
import { legendreFactors, legendreValues } from '../legendre.js';
import { inverseTransform } from '../row-waves.js';

export interface Surface {
  /** In degrees north and east. */
  at(latitude: number, longitude: number): number;
  /** `width` is even. */
  grid(width: number): Grid;
}

export function seriesSurface(series: Coefficients, parallels: Parallels): Surface {
  let sum: Surface['at'] | undefined;
  return {
    at: (latitude, longitude) => (sum ??= seriesSum(series, parallels))(latitude, longitude),
    grid: (width) => synthesiseGrid(series, width, parallels),
  };
}

/** The standard deviation of a series whose coefficients have these errors and no correlations. */
export function errorSurface({ degree, c, s }: Coefficients, parallels: Parallels): Surface {
  const factors = legendreFactors(degree);
  const legendre = new Float64Array(c.length);

  /** The variance along a parallel, as the factors of cos 2mλ. */
  function wavesAt(latitude: number): Float64Array {
    const parallel = parallels(latitude);
    legendreValues(factors, parallel.latitude * DEGREE, legendre, parallel.ratio);
    const waves = new Float64Array(degree + 1);
    let mean = 0;
    for (let n = 0, i = 0; n <= degree; n++) {
      for (let m = 0; m <= n; m++, i++) {
        const ofC = (legendre[i] * c[i]) ** 2;
        const ofS = (legendre[i] * s[i]) ** 2;
        mean += (ofC + ofS) / 2;
        waves[m] += (ofC - ofS) / 2;
      }
    }
    waves[0] += mean;
    return waves.map((wave) => parallel.factor ** 2 * wave);
  }
  const root = (variance: number): number => Math.sqrt(Math.max(0, variance));

  return {
    at: (latitude, longitude) =>
      root(wavesAt(latitude).reduce((sum, wave, m) => sum + wave * Math.cos(2 * m * longitude * DEGREE), 0)),
    grid(width) {
      const grid = { width, height: width / 2, values: new Float64Array((width * width) / 2) };
      const transform = inverseTransform(width);
      const [spectrum, cells] = [new Float64Array(2 * width), new Float64Array(2 * width)];
      const first = columnLongitude(grid, 0) * DEGREE;
      for (let row = 0; 2 * row < grid.height; row++) {
        spectrum.fill(0);
        wavesAt(rowLatitude(grid, row)).forEach((wave, m) => {
          spectrum[2 * ((2 * m) % width)] += width * wave * Math.cos(2 * m * first);
          spectrum[2 * ((2 * m) % width) + 1] += width * wave * Math.sin(2 * m * first);
        });
        transform(cells, spectrum);
        for (const each of [row, grid.height - 1 - row])
          for (let column = 0; column < width; column++)
            grid.values[each * width + column] = root(cells[2 * column]);
      }
      return grid;
    },
  };
}
