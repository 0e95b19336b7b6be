// From a global image to spherical harmonics: waves along each row, then Fejér's quadrature over the rows.
import { DEGREE } from '../constants.js';
import { type Coefficients, coefficientIndex, zeroCoefficients } from '../field.js';
import { type GridShape, rowLatitude } from '../grid.js';
import { legendreFactors, nextSectorial, orderStart } from '../legendre.js';
import { rowWaves } from '../row-waves.js';

/** Values at the centres of cells that cover the sphere, in rows from north to south that run eastward. */
export interface Raster extends GridShape {
  /** The longitude of the western edge, in degrees. */
  readonly west: number;
  readonly values: Float32Array | Float64Array;
}

/** Above this degree the cells are too coarse: there are fewer than four to a wavelength. */
export const degreeOfRaster = ({ width, height }: GridShape): number =>
  Math.floor(Math.min(width / 4, height / 2));

/** Each row's share of the sphere. With these, the mean of a series below degree `height` is exact. */
function rowWeights(height: number): Float64Array {
  return new Float64Array(height).map((_, row) => {
    const colatitude = ((row + 0.5) * Math.PI) / height;
    let sum = 1;
    for (let k = 1; 2 * k <= height; k++) sum -= (2 * Math.cos(2 * k * colatitude)) / (4 * k * k - 1);
    return sum / height;
  });
}

/** Where the rows of a raster lie. The south mirrors the north. */
export interface Rows {
  /** Geocentric, in degrees. */
  readonly latitudes: Float64Array;
  /** Each row's share of the sphere. */
  readonly weights: Float64Array;
}

export const evenRows = (shape: GridShape): Rows => ({
  latitudes: new Float64Array(shape.height).map((_, row) => rowLatitude(shape, row)),
  weights: rowWeights(shape.height),
});

/** Of the rows' means. With each row's share of the sphere as its weight, it is the raster's mean. */
export function weightedSum({ width, values }: Raster, weights: Float64Array): number {
  return weights.reduce((total, weight, row) => {
    let sum = 0;
    for (let i = row * width; i < (row + 1) * width; i++) sum += values[i];
    return total + (weight * sum) / width;
  }, 0);
}

type CellFunction = (value: number, row: number) => number;

/** A northern row with its mirror. */
interface RowPair {
  /** rad */
  readonly latitude: number;
  /** Each order's C and S of north plus south, then of north less south. */
  readonly sums: Float64Array;
}

/**
 * Adds to `terms`, which hold the recursion's a and b, then C and S, order after order.
 * Two pairs go at once, since each step of a recursion must wait for the one before.
 */
function addRows(terms: Float64Array, degree: number, p: RowPair, q: RowPair): void {
  const sinP = Math.sin(p.latitude),
    cosP = Math.cos(p.latitude);
  const sinQ = Math.sin(q.latitude),
    cosQ = Math.cos(q.latitude);
  for (let m = 0, sectorialP = 1, sectorialQ = 1; m <= degree; m++) {
    sectorialP = nextSectorial(sectorialP, m, cosP);
    sectorialQ = nextSectorial(sectorialQ, m, cosQ);
    const evenCP = p.sums[4 * m];
    const evenSP = p.sums[4 * m + 1];
    const oddCP = p.sums[4 * m + 2];
    const oddSP = p.sums[4 * m + 3];
    const evenCQ = q.sums[4 * m];
    const evenSQ = q.sums[4 * m + 1];
    const oddCQ = q.sums[4 * m + 2];
    const oddSQ = q.sums[4 * m + 3];
    const end = 4 * orderStart(degree, m + 1);
    for (
      let i = 4 * orderStart(degree, m), evenP = sectorialP, evenQ = sectorialQ, oddP = 0, oddQ = 0;
      ;
      i += 8
    ) {
      terms[i + 2] += evenP * evenCP + evenQ * evenCQ;
      terms[i + 3] += evenP * evenSP + evenQ * evenSQ;
      if (i + 4 === end) break;
      oddP = terms[i + 4] * sinP * evenP - terms[i + 5] * oddP;
      oddQ = terms[i + 4] * sinQ * evenQ - terms[i + 5] * oddQ;
      terms[i + 6] += oddP * oddCP + oddQ * oddCQ;
      terms[i + 7] += oddP * oddSP + oddQ * oddSQ;
      if (i + 8 === end) break;
      evenP = terms[i + 8] * sinP * oddP - terms[i + 9] * evenP;
      evenQ = terms[i + 8] * sinQ * oddQ - terms[i + 9] * evenQ;
    }
  }
}

/** Gives a function that expands `of(value, row)` over the raster, so that several can share the tables. */
export function expander(
  raster: Raster,
  degree: number,
  { latitudes, weights }: Rows = evenRows(raster),
): (of: CellFunction) => Coefficients {
  const { width, height, west, values } = raster;
  const wavesOf = rowWaves(width, degree);
  const { a, b } = legendreFactors(degree);
  const phases = new Float64Array(degree + 1).map((_, m) => m * (west + 180 / width) * DEGREE);
  const [cos, sin] = [phases.map(Math.cos), phases.map(Math.sin)];
  const pair = new Float64Array(2 * width);

  function pairAt(row: number, of: CellFunction): RowPair {
    const sums = new Float64Array(4 * (degree + 1));
    if (2 * row >= height) return { latitude: 0, sums };
    const mirror = height - 1 - row;
    // One complex transform takes both: their sum as the real part, and their difference as the imaginary part.
    for (let column = 0; column < width; column++) {
      const north = of(values[row * width + column], row);
      const south = mirror === row ? 0 : of(values[mirror * width + column], mirror);
      pair[2 * column] = north + south;
      pair[2 * column + 1] = north - south;
    }
    const waves = wavesOf(pair);
    const scale = weights[row] / (2 * width);
    function put(at: number, m: number, c: number, s: number): void {
      sums[at] = scale * (c * cos[m] - s * sin[m]);
      sums[at + 1] = scale * (s * cos[m] + c * sin[m]);
    }
    for (let m = 0, up = 2 * degree, down = up; m <= degree; m++, up += 2, down -= 2) {
      put(4 * m, m, waves[up] + waves[down], waves[down + 1] - waves[up + 1]);
      put(4 * m + 2, m, waves[up + 1] + waves[down + 1], waves[up] - waves[down]);
    }
    return { latitude: latitudes[row] * DEGREE, sums };
  }

  return (of) => {
    const terms = new Float64Array(4 * a.length);
    for (let i = 0; i < a.length; i++) {
      terms[4 * i] = a[i];
      terms[4 * i + 1] = b[i];
    }
    for (let row = 0; 2 * row < height; row += 2)
      addRows(terms, degree, pairAt(row, of), pairAt(row + 1, of));
    const series = zeroCoefficients(degree);
    for (let m = 0, at = 0; m <= degree; m++) {
      for (let n = m; n <= degree; n++, at += 4) {
        series.c[coefficientIndex(n, m)] = terms[at + 2];
        series.s[coefficientIndex(n, m)] = terms[at + 3];
      }
    }
    return series;
  };
}
