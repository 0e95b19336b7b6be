// Synthesis of a surface series on a global grid: Legendre sums along latitude, an FFT along longitude.
import { DEGREE } from './constants.js';
import { type Coefficients, coefficientIndex } from './field.js';
import { legendreFactors, nextSectorial, orderStart } from './legendre.js';
import { inverseTransform } from './row-waves.js';

/** Square cells. Rows run from north to south, columns eastward from 180° W. */
export interface GridShape {
  readonly width: number;
  readonly height: number;
}

export interface Grid extends GridShape {
  /** At the centres of the cells, row after row. */
  readonly values: Float64Array;
}

/** In degrees. */
export const rowLatitude = ({ height }: GridShape, row: number): number => 90 - ((row + 0.5) * 180) / height;
export const columnLongitude = ({ width }: GridShape, column: number): number =>
  ((column + 0.5) * 360) / width - 180;

/** The index in `values` of the cell that holds a place. */
export function cellAt({ width, height }: GridShape, longitude: number, latitude: number): number {
  const row = Math.max(0, Math.min(height - 1, Math.floor(((90 - latitude) * height) / 180)));
  return row * width + (((Math.floor(((longitude + 180) * width) / 360) % width) + width) % width);
}

/** Where a series is summed for one latitude of a map. Degree n counts `factor` × `ratio`ⁿ times. */
export interface Parallel {
  /** Geocentric, in degrees. */
  readonly latitude: number;
  /** The radius of the series' sphere over the distance from the centre. */
  readonly ratio: number;
  readonly factor: number;
}

/** By the map's latitude in degrees. The south mirrors the north. */
export type Parallels = (latitude: number) => Parallel;
export const ON_SPHERE: Parallels = (latitude) => ({ latitude, ratio: 1, factor: 1 });

/** Four numbers for each term, order after order: the recursion's a and b, then C and S. */
function termsByOrder({ degree, c, s }: Coefficients): Float64Array {
  const { a, b } = legendreFactors(degree);
  const terms = new Float64Array(4 * a.length);
  for (let m = 0, at = 0; m <= degree; m++) {
    for (let n = m; n <= degree; n++, at++) {
      terms[4 * at] = a[at];
      terms[4 * at + 1] = b[at];
      terms[4 * at + 2] = c[coefficientIndex(n, m)];
      terms[4 * at + 3] = s[coefficientIndex(n, m)];
    }
  }
  return terms;
}

/**
 * Writes the sums over degree of P̄ C and P̄ S: for each order two on a parallel, then two at its mirror.
 * Two latitudes go at once, since each step of a recursion must wait for the one before.
 */
function sumOrders(
  terms: Float64Array,
  degree: number,
  [p, q]: Parallel[],
  [sumsP, sumsQ]: Float64Array[],
): void {
  // Each step of the recursion raises the degree by one, and so takes the ratio in once more.
  const sinP = p.ratio * Math.sin(p.latitude * DEGREE),
    cosP = p.ratio * Math.cos(p.latitude * DEGREE),
    squaredP = p.ratio ** 2;
  const sinQ = q.ratio * Math.sin(q.latitude * DEGREE),
    cosQ = q.ratio * Math.cos(q.latitude * DEGREE),
    squaredQ = q.ratio ** 2;
  for (let m = 0, sectorialP = p.factor, sectorialQ = q.factor; m <= degree; m++) {
    sectorialP = nextSectorial(sectorialP, m, cosP);
    sectorialQ = nextSectorial(sectorialQ, m, cosQ);
    const first = 4 * orderStart(degree, m);
    const end = 4 * orderStart(degree, m + 1);
    // Functions with even n − m are the same at the mirror latitude; the odd ones change their sign.
    let evenP = sectorialP,
      evenCP = evenP * terms[first + 2],
      evenSP = evenP * terms[first + 3];
    let evenQ = sectorialQ,
      evenCQ = evenQ * terms[first + 2],
      evenSQ = evenQ * terms[first + 3];
    let oddP = 0,
      oddCP = 0,
      oddSP = 0;
    let oddQ = 0,
      oddCQ = 0,
      oddSQ = 0;
    for (let i = first + 4; i < end; i += 8) {
      oddP = terms[i] * sinP * evenP - terms[i + 1] * squaredP * oddP;
      oddCP += oddP * terms[i + 2];
      oddSP += oddP * terms[i + 3];
      oddQ = terms[i] * sinQ * evenQ - terms[i + 1] * squaredQ * oddQ;
      oddCQ += oddQ * terms[i + 2];
      oddSQ += oddQ * terms[i + 3];
      if (i + 4 === end) break;
      evenP = terms[i + 4] * sinP * oddP - terms[i + 5] * squaredP * evenP;
      evenCP += evenP * terms[i + 6];
      evenSP += evenP * terms[i + 7];
      evenQ = terms[i + 4] * sinQ * oddQ - terms[i + 5] * squaredQ * evenQ;
      evenCQ += evenQ * terms[i + 6];
      evenSQ += evenQ * terms[i + 7];
    }
    sumsP[4 * m] = evenCP + oddCP;
    sumsP[4 * m + 1] = evenSP + oddSP;
    sumsP[4 * m + 2] = evenCP - oddCP;
    sumsP[4 * m + 3] = evenSP - oddSP;
    sumsQ[4 * m] = evenCQ + oddCQ;
    sumsQ[4 * m + 1] = evenSQ + oddSQ;
    sumsQ[4 * m + 2] = evenCQ - oddCQ;
    sumsQ[4 * m + 3] = evenSQ - oddSQ;
  }
}

/** `width` is even, and fastest as a power of two. The values are exact at any degree, however coarse the grid. */
export function synthesiseGrid(series: Coefficients, width: number, parallels: Parallels = ON_SPHERE): Grid {
  const { degree } = series;
  const transform = inverseTransform(width);
  const grid = { width, height: width / 2, values: new Float64Array((width * width) / 2) };
  const terms = termsByOrder(series);
  const twoSums = [0, 1].map(() => new Float64Array(4 * (degree + 1)));
  const spectrum = new Float64Array(2 * width);
  const rows = new Float64Array(2 * width);
  const phases = new Float64Array(degree + 1).map((_, m) => m * (columnLongitude(grid, 0) * DEGREE));
  const [cosines, sines] = [phases.map(Math.cos), phases.map(Math.sin)];

  // One complex transform gives two rows: a northern one as its real part, the mirror row as its imaginary part.
  for (let row = 0; row < grid.height / 2; row++) {
    if (row % 2 === 0)
      sumOrders(
        terms,
        degree,
        [row, row + 1].map((one) => parallels(rowLatitude(grid, one))),
        twoSums,
      );
    const sums = twoSums[row % 2];
    spectrum.fill(0);
    for (let m = 0; m <= degree; m++) {
      const northC = sums[4 * m];
      const northS = sums[4 * m + 1];
      const southC = sums[4 * m + 2];
      const southS = sums[4 * m + 3];
      // (C − iS) exp(imλ₀) / 2 goes to frequency m and its conjugate to −m. The inverse divides by the width.
      const cos = (cosines[m] * width) / 2;
      const sin = (sines[m] * width) / 2;
      const northReal = northC * cos + northS * sin;
      const northImaginary = northC * sin - northS * cos;
      const southReal = southC * cos + southS * sin;
      const southImaginary = southC * sin - southS * cos;
      const positive = 2 * (m % width);
      const negative = 2 * ((width - (m % width)) % width);
      spectrum[positive] += northReal - southImaginary;
      spectrum[positive + 1] += southReal + northImaginary;
      spectrum[negative] += northReal + southImaginary;
      spectrum[negative + 1] += southReal - northImaginary;
    }
    transform(rows, spectrum);
    for (let column = 0; column < width; column++) {
      grid.values[row * width + column] = rows[2 * column];
      grid.values[(grid.height - 1 - row) * width + column] = rows[2 * column + 1];
    }
  }
  return grid;
}
