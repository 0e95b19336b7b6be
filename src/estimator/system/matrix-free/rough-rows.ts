// The range rate by the coefficients of one order, from Hill's equations of a circular orbit. With x up, y ahead
// and ω = v/r, a potential V of degree n gives ẏ = V/v − 2ωx and ẍ + ω²x = −(n − 1) V/r. For spacecraft an angle γ
// apart, the rate changes by cos(γ/2) times the difference of their ẏ, and sin(γ/2) times the sum of their ẋ.
// Without the radial terms, waves of under √n cycles a revolution would come out ten times too weak.
import type { Matrix } from '../../../linalg/matrix.js';
import { type LegendreFactors, orderStart, sectorialFactor } from '../../../physics/legendre.js';
import { lowestDegree } from '../../../physics/partials.js';
import { type ArcOperator, MARGIN } from '../../arc/operator/operator.js';

/** A sectorial value below this adds nothing to a block, and its squares would turn subnormal. */
const NEGLIGIBLE = 1e-100;

export interface RoughTrack {
  /** For each epoch, of the one behind and then the one ahead: R/r, the latitude's sine and cosine, and the longitude. */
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
      places.set([radius / own, z / own, Math.sqrt(x * x + y * y) / own, Math.atan2(y, x)], 8 * i + 4 * k);
      r += own / (2 * count);
    });
    distance += apart(pointOf(0, i), pointOf(1, i)) / count;
  }
  return { places, step, potential: gm / radius, r, omega: Math.sqrt(gm / r ** 3), angle: distance / r };
}

/** Writes V/(GM/R) of the one ahead less that of the one behind, then their sum: for C and S, by degree from `lowest`. */
function potentials(
  places: Float64Array,
  p: number,
  m: number,
  sectorial: number,
  { degree, a, b }: LegendreFactors,
  out: Float64Array,
): void {
  const [first, lowest, q] = [orderStart(degree, m) - m, lowestDegree(m), p + 4];
  const cosP = Math.cos(m * places[p + 3]),
    sinP = Math.sin(m * places[p + 3]);
  const cosQ = Math.cos(m * places[q + 3]),
    sinQ = Math.sin(m * places[q + 3]);
  const zP = places[p] * places[p + 1],
    squareP = places[p] * places[p];
  const zQ = places[q] * places[q + 1],
    squareQ = places[q] * places[q];
  let valueP = sectorial * places[p] * (places[p] * places[p + 2]) ** m,
    beforeP = 0;
  let valueQ = sectorial * places[q] * (places[q] * places[q + 2]) ** m,
    beforeQ = 0;
  if (valueP < NEGLIGIBLE) valueP = 0;
  if (valueQ < NEGLIGIBLE) valueQ = 0;
  for (let n = m, at = 4 * (m - lowest); ; n++, at += 4) {
    if (n >= lowest) {
      out[at] = valueQ * cosQ - valueP * cosP;
      out[at + 1] = valueQ * cosQ + valueP * cosP;
      out[at + 2] = valueQ * sinQ - valueP * sinP;
      out[at + 3] = valueQ * sinQ + valueP * sinP;
    }
    if (n === degree) return;
    const nextP = a[first + n + 1] * zP * valueP - b[first + n + 1] * squareP * beforeP;
    const nextQ = a[first + n + 1] * zQ * valueQ - b[first + n + 1] * squareQ * beforeQ;
    beforeP = valueP;
    beforeQ = valueQ;
    valueP = nextP;
    valueQ = nextQ;
  }
}

/** Writes a row for each epoch and a column for each degree, for C and for S. The sign may be wrong, which no block sees. */
export function roughRows(
  track: RoughTrack,
  m: number,
  factors: LegendreFactors,
  cosines: Matrix,
  sines: Matrix,
): void {
  const { places, step, potential, r, omega, angle } = track;
  const { rows: count, columns } = cosines;
  const lowest = lowestDegree(m);
  let sectorial = 1;
  for (let k = 1; k <= m; k++) sectorial *= sectorialFactor(k);
  const values = new Float64Array(4 * columns);
  // By the leapfrog: x, and ẋ half a step earlier, in units that make the force (n − 1) V
  const [heights, climbs] = [0, 1].map(() => new Float64Array(4 * columns));
  const stiffness = (omega * step) ** 2;
  const byPotential = (potential * Math.cos(angle / 2)) / (omega * r);
  const byHeight = 2 * stiffness * byPotential;
  const byClimb = (-potential * step * Math.sin(angle / 2)) / r;
  for (let i = 0; i < count; i++) {
    potentials(places, 8 * i, m, sectorial, factors, values);
    for (let part = 0; part < 2; part++) {
      const { data } = part === 0 ? cosines : sines;
      for (let j = 0, at = 2 * part; j < columns; j++, at += 4) {
        const forceApart = (lowest + j - 1) * values[at] - stiffness * heights[at];
        const forceBoth = (lowest + j - 1) * values[at + 1] - stiffness * heights[at + 1];
        data[i * columns + j] =
          byPotential * values[at] + byHeight * heights[at] + byClimb * (climbs[at + 1] + forceBoth / 2);
        heights[at] += climbs[at] += forceApart;
        heights[at + 1] += climbs[at + 1] += forceBoth;
      }
    }
  }
}
