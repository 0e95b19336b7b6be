// The second derivatives of the potential along north, east and up, where up points away from the centre.
// They come from those along the body's axes, which are series themselves and so have no trouble at the poles.
import { DEGREE } from '../constants.js';
import { type Coefficients, coefficientIndex, zeroCoefficients } from '../field.js';
import { seriesSum } from '../functionals.js';
import { columnLongitude, type Parallels, rowLatitude, synthesiseGrid } from '../grid.js';
import type { Surface } from './surface.js';

export interface LocalTensor {
  northNorth: number;
  eastEast: number;
  northEast: number;
  northUp: number;
  eastUp: number;
}

/** The derivatives along x, y and z, on a sphere of this radius, of the harmonic function that has this series on it. */
function derivatives({ degree, c, s }: Coefficients, radius: number): Coefficients[] {
  const [x, y, z] = [0, 1, 2].map(() => zeroCoefficients(degree + 1));
  for (let n = 0, i = 0; n <= degree; n++) {
    const scale = Math.sqrt((2 * n + 1) / (2 * n + 3)) / radius;
    for (let m = 0, to = coefficientIndex(n + 1, 0); m <= n; m++, i++, to++) {
      const sine = m === 0 ? 0 : s[i];
      const same = scale * Math.sqrt((n + m + 1) * (n - m + 1));
      z.c[to] = -same * c[i];
      z.s[to] = -same * sine;
      const up = scale * Math.sqrt(((n + m + 1) * (n + m + 2)) / (m === 0 ? 2 : 4));
      x.c[to + 1] -= up * c[i];
      x.s[to + 1] -= up * sine;
      y.c[to + 1] += up * sine;
      y.s[to + 1] -= up * c[i];
      if (m === 0) continue;
      const down = scale * Math.sqrt(((n - m + 1) * (n - m + 2)) / (m === 1 ? 2 : 4));
      x.c[to - 1] += down * c[i];
      x.s[to - 1] += down * sine;
      y.c[to - 1] += down * sine;
      y.s[to - 1] -= down * c[i];
    }
  }
  return [x, y, z];
}

/** From xx, yy, xy, xz and yz. The trace is zero outside the masses. */
function localTensor(body: ArrayLike<number>, latitude: number, longitude: number): LocalTensor {
  const sin = Math.sin(latitude * DEGREE),
    cos = Math.cos(latitude * DEGREE);
  const y = Math.sin(longitude * DEGREE),
    x = Math.cos(longitude * DEGREE);
  const zz = -body[0] - body[1];
  // "Out" points away from the polar axis.
  const outOut = x * x * body[0] + y * y * body[1] + 2 * x * y * body[2];
  const outEast = x * y * (body[1] - body[0]) + (x * x - y * y) * body[2];
  const outZ = x * body[3] + y * body[4];
  const eastZ = x * body[4] - y * body[3];
  return {
    northNorth: sin * sin * outOut + cos * cos * zz - 2 * sin * cos * outZ,
    eastEast: -zz - outOut,
    northEast: cos * eastZ - sin * outEast,
    northUp: sin * cos * (zz - outOut) + (cos * cos - sin * sin) * outZ,
    eastUp: cos * outEast + sin * eastZ,
  };
}

/** Of the two horizontal eigenvalues, that which is larger in size. It shows dykes and faults of any direction. */
export function strongestHorizontal({ northNorth, eastEast, northEast }: LocalTensor): number {
  const mean = (northNorth + eastEast) / 2;
  return mean + (mean < 0 ? -1 : 1) * Math.sqrt((northNorth - mean) ** 2 + northEast ** 2);
}

/** `potential` is its series on a sphere of `radius`, and `parallels` are those of a functional that falls as the potential does. */
export function tensorSurface(
  potential: Coefficients,
  radius: number,
  parallels: Parallels,
  pick: (tensor: LocalTensor) => number,
): Surface {
  const [x, y] = derivatives(potential, radius);
  const [[xx, xy, xz], [, yy, yz]] = [derivatives(x, radius), derivatives(y, radius)];
  const parts = [xx, yy, xy, xz, yz];
  return {
    at: (latitude, longitude) =>
      pick(
        localTensor(
          parts.map((part) => seriesSum(part, parallels)(latitude, longitude)),
          parallels(latitude).latitude,
          longitude,
        ),
      ),
    grid(width) {
      const grids = parts.map((part) => synthesiseGrid(part, width, parallels));
      const [result] = grids;
      const body = new Float64Array(grids.length);
      for (let row = 0, cell = 0; row < result.height; row++) {
        const { latitude } = parallels(rowLatitude(result, row));
        for (let column = 0; column < width; column++, cell++) {
          for (let k = 0; k < grids.length; k++) body[k] = grids[k].values[cell];
          result.values[cell] = pick(localTensor(body, latitude, columnLongitude(result, column)));
        }
      }
      return result;
    },
  };
}
