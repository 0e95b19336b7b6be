// The range rate by the coefficients of one order, from Hill's equations of a circular orbit. With x up, y ahead
// and ω = v/r, a potential V of degree n gives ẏ = V/v − 2ωx and ẍ + ω²x = −(n − 1) V/r. For spacecraft an angle γ
// apart, the rate changes by cos(γ/2) times the difference of their ẏ, and sin(γ/2) times the sum of their ẋ.
// Without the radial terms, waves of under √n cycles a revolution would come out ten times too weak.
import { compileKernel, startKernel } from '../../../base/wasm-kernel.js';
import { matrix, type Matrix } from '../../../linalg/matrix.js';
import {
  type LegendreFactors,
  legendreFactors,
  orderStart,
  sectorialFactor,
} from '../../../physics/legendre.js';
import { lowestDegree } from '../../../physics/partials.js';
import { type ArcOperator, MARGIN } from '../../arc/operator/operator.js';

/** A sectorial value below this adds nothing to a block, and its squares would turn subnormal. */
const NEGLIGIBLE = 1e-100;

export interface RoughTrack {
  /** For each epoch, of the one behind and then the one ahead: R/r, sin φ, ln((R/r) cos φ), and the longitude. */
  readonly places: Float64Array;
  readonly step: number;
  /** GM/R, and the mean radius and angle between the two. */
  readonly potential: number;
  readonly r: number;
  readonly omega: number;
  readonly angle: number;
}

export function roughTrack(
  { count, points }: ArcOperator,
  step: number,
  gm: number,
  radius: number,
): RoughTrack {
  const pointOf = (craft: number, epoch: number): Float64Array =>
    points.subarray(3 * (craft * (count + 2 * MARGIN) + MARGIN + epoch)).subarray(0, 3);
  const apart = (a: Float64Array, b: Float64Array): number =>
    Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  const order = apart(pointOf(0, 1), pointOf(1, 0)) < apart(pointOf(0, -1), pointOf(1, 0)) ? [0, 1] : [1, 0];
  const places = new Float64Array(8 * count);
  let [r, distance] = [0, 0];
  for (let i = 0; i < count; i++) {
    order.forEach((craft, k) => {
      const [x, y, z] = pointOf(craft, i);
      const own = Math.sqrt(x * x + y * y + z * z);
      const across = Math.log((radius * Math.sqrt(x * x + y * y)) / own ** 2 || Number.MIN_VALUE);
      places.set([radius / own, z / own, across, Math.atan2(y, x)], 8 * i + 4 * k);
      r += own / (2 * count);
    });
    distance += apart(pointOf(0, i), pointOf(1, i)) / count;
  }
  return { places, step, potential: gm / radius, r, omega: Math.sqrt(gm / r ** 3), angle: distance / r };
}

/** See assembly/rough-rows.ts. */
interface Kernel {
  roughRow(...numbers: number[]): void;
}

const EPOCH_LENGTH = 12;

/** Makes rows for arcs of up to `longest` epochs. */
export class RoughRows {
  private readonly kernel: Kernel;
  private readonly legendre: LegendreFactors;
  private readonly parts: Record<'epoch' | 'factors' | 'motions' | 'rows', Float64Array>;

  constructor(
    readonly degree: number,
    readonly longest: number,
  ) {
    const lengths = [EPOCH_LENGTH, 2 * degree, 8 * degree, 2 * longest * degree];
    const { kernel, memory } = startKernel<Kernel>(
      compileKernel('estimator/system/rough-rows.wasm'),
      lengths.reduce((sum, length) => sum + length),
    );
    let end = 0;
    const [epoch, factors, motions, rows] = lengths.map((length) => memory.subarray(end, (end += length)));
    [this.kernel, this.legendre, this.parts] = [
      kernel,
      legendreFactors(degree),
      { epoch, factors, motions, rows },
    ];
  }

  /**
   * A row for each epoch, times its weight, and a column for each degree: for C, and below them for S. The sign may be wrong,
   * which no block sees. The next call overwrites them.
   */
  of({ places, step, potential, r, omega, angle }: RoughTrack, m: number, weights?: Float64Array): Matrix {
    const [{ degree, a, b }, { epoch, factors, motions, rows }] = [this.legendre, this.parts];
    const [lowest, first, count] = [lowestDegree(m), orderStart(degree, m) - m, places.length / 8];
    const columns = degree + 1 - lowest;
    for (let n = lowest, at = 0; n < degree; n++) {
      factors[at++] = a[first + n + 1];
      factors[at++] = b[first + n + 1];
    }
    let sectorial = 1;
    for (let k = 1; k <= m; k++) sectorial *= sectorialFactor(k);
    // By the leapfrog: x, and ẋ half a step earlier, in units that make the force (n − 1) V
    motions.fill(0);
    const stiffness = (omega * step) ** 2;
    const byPotential = (potential * Math.cos(angle / 2)) / (omega * r);
    const byHeight = 2 * stiffness * byPotential;
    const byClimb = (-potential * step * Math.sin(angle / 2)) / r;
    const [atEpoch, atFactors, atMotions, atRows] = [epoch, factors, motions, rows].map(
      (part) => part.byteOffset,
    );
    for (let i = 0; i < count; i++) {
      for (let k = 0, p = 8 * i; k < 2; k++, p += 4) {
        const sine = (epoch[k] = places[p] * places[p + 1]);
        const square = (epoch[2 + k] = places[p] * places[p]);
        let value = sectorial * places[p] * Math.exp(m * places[p + 2]);
        let before = 0;
        if (!(value > NEGLIGIBLE)) value = 0;
        for (let n = m + 1; n <= lowest; n++)
          [value, before] = [a[first + n] * sine * value - b[first + n] * square * before, value];
        epoch[4 + k] = value;
        epoch[6 + k] = before;
        epoch[8 + 2 * k] = Math.cos(m * places[p + 3]);
        epoch[9 + 2 * k] = Math.sin(m * places[p + 3]);
      }
      const weight = weights ? weights[i] : 1;
      this.kernel.roughRow(
        atEpoch,
        atFactors,
        atMotions,
        atRows + 8 * columns * i,
        atRows + 8 * columns * (count + i),
        lowest,
        columns,
        stiffness,
        weight * byPotential,
        weight * byHeight,
        weight * byClimb,
      );
    }
    return matrix(2 * count, columns, rows);
  }
}
