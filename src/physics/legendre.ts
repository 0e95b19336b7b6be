// Recursion of the 4π-normalised Legendre functions (no Condon-Shortley phase), order by order:
//   P̄mm = sectorial(m) cos φ P̄m-1,m-1        P̄nm = a sin φ P̄n-1,m − b P̄n-2,m
// Valid to MAX_FIELD_DEGREE and a little beyond.

export interface LegendreFactors {
  readonly degree: number;
  /** At orderStart(degree, m) + n − m. */
  readonly a: Float64Array;
  readonly b: Float64Array;
}

/** Where order m begins in a table that runs through n = m … degree for one order after another. */
export const orderStart = (degree: number, m: number): number => m * (degree + 1) - (m * (m - 1)) / 2;

export const sectorialFactor = (m: number): number => Math.sqrt(m === 1 ? 3 : (2 * m + 1) / (2 * m));

/** A sectorial value below this cannot grow back to anything that counts, and would turn subnormal. */
export const NEGLIGIBLE_SECTORIAL = 1e-290;

/** P̄mm from that of the order before, or from 1 at order 0. */
export const nextSectorial = (before: number, m: number, cos: number): number =>
  m === 0 ? before : before < NEGLIGIBLE_SECTORIAL ? 0 : before * (sectorialFactor(m) * cos);

export function legendreFactors(degree: number): LegendreFactors {
  const a = new Float64Array(orderStart(degree, degree + 1));
  const b = new Float64Array(a.length);
  for (let m = 0; m <= degree; m++) {
    for (let n = m + 1, i = orderStart(degree, m) + 1; n <= degree; n++, i++) {
      const common = (2 * n + 1) / ((n + m) * (n - m));
      a[i] = Math.sqrt(common * (2 * n - 1));
      b[i] = n === m + 1 ? 0 : Math.sqrt((common * (n - m - 1) * (n + m - 1)) / (2 * n - 3));
    }
  }
  return { degree, a, b };
}

/** Writes P̄nm at a latitude (rad), times `ratio` to the power n, into `out` at coefficientIndex(n, m). */
export function legendreValues(
  { degree, a, b }: LegendreFactors,
  latitude: number,
  out: Float64Array,
  ratio: number = 1,
): Float64Array {
  const sin = ratio * Math.sin(latitude);
  const cos = ratio * Math.cos(latitude);
  const squared = ratio * ratio;
  let sectorial = 1;
  for (let m = 0; m <= degree; m++) {
    if (m > 0) sectorial *= sectorialFactor(m) * cos;
    if (Math.abs(sectorial) < NEGLIGIBLE_SECTORIAL) sectorial = 0;
    let before = 0;
    let value = sectorial;
    let target = (m * (m + 3)) / 2;
    out[target] = value;
    for (let n = m + 1, i = orderStart(degree, m) + 1; n <= degree; n++, i++) {
      const next = a[i] * sin * value - b[i] * squared * before;
      before = value;
      value = next;
      out[(target += n)] = value;
    }
  }
  return out;
}
