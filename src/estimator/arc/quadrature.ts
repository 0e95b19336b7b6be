// Running integrals (equation 5.2) in place of the matrix K (5.17): each step takes the polynomial of degree 9
// centred on it, or the nearest that fits at the ends. A series holds `width` interleaved components.
import { integrationWeights } from '../../base/lagrange.js';

export const QUADRATURE_POINTS = 10;
const CENTRE = 4;

const NODES = Array.from({ length: QUADRATURE_POINTS }, (_, j) => j);
/** By the step's place in its window. */
const STENCILS = NODES.slice(1).map((end) => integrationWeights(NODES, end - 1, end, 1));
/** It is symmetric. */
export const CENTRED_STENCIL = STENCILS[CENTRE];
const [S4, S3, S2, S1, S0] = CENTRED_STENCIL;

const windowStart = (interval: number, count: number): number =>
  Math.max(0, Math.min(interval - CENTRE, count - QUADRATURE_POINTS));

/** The mean over the step from `at` to `at + width`. It is symmetric, so it serves the transpose too. */
function centred(values: Float64Array, at: number, width: number): number {
  return (
    S4 * (values[at - 4 * width] + values[at + 5 * width]) +
    S3 * (values[at - 3 * width] + values[at + 4 * width]) +
    S2 * (values[at - 2 * width] + values[at + 3 * width]) +
    S1 * (values[at - width] + values[at + 2 * width]) +
    S0 * (values[at] + values[at + width])
  );
}

/** out[i] = initial + the integral from sample 0 to sample i. */
export function integrate(
  values: Float64Array,
  width: number,
  step: number,
  initial: ArrayLike<number>,
  out: Float64Array,
): Float64Array {
  const count = values.length / width;
  for (let k = 0; k < width; k++) {
    let sum = (out[k] = initial[k]);
    // Kahan's compensation: positions are wanted to 1e-15 of their size.
    let lost = 0;
    for (let i = 0; i < count - 1; i++) {
      const start = windowStart(i, count);
      let mean = 0;
      if (start === i - CENTRE) mean = centred(values, i * width + k, width);
      else
        for (let j = 0; j < QUADRATURE_POINTS; j++)
          mean += STENCILS[i - start][j] * values[(start + j) * width + k];
      const increment = step * mean - lost;
      const next = sum + increment;
      lost = next - sum - increment;
      out[(i + 1) * width + k] = sum = next;
    }
  }
  return out;
}

/** The transpose of `integrate`: from the integrals' influence on a sum to that of the samples. */
export class TransposedQuadrature {
  /** Each step's influence, with zeros before and after so that every sample can take the centred sum. */
  private readonly byStep: Float64Array;
  private readonly out: Float64Array;

  constructor(
    private readonly count: number,
    private readonly width: number,
    private readonly step: number,
  ) {
    this.byStep = new Float64Array((count + QUADRATURE_POINTS) * width);
    this.out = new Float64Array(count * width);
  }

  /** The integrals' influence is `factors[i] · series[i]`. The next call overwrites the result. */
  apply(factors: Float64Array, series: Float64Array): Float64Array {
    const { count, width, step, byStep, out } = this;
    const margin = (CENTRE + 1) * width;
    for (let i = count - 1; i > 0; i--) {
      const factor = step * factors[i];
      for (let at = i * width; at < (i + 1) * width; at++)
        byStep[margin + at - width] = byStep[margin + at] + factor * series[at];
    }
    out.fill(0);
    for (let edge = 0; edge < 2 * CENTRE; edge++) {
      const i = edge < CENTRE ? edge : count - 1 - 2 * CENTRE + edge;
      const start = windowStart(i, count);
      for (let k = 0; k < width; k++) {
        const influence = byStep[margin + i * width + k];
        byStep[margin + i * width + k] = 0;
        for (let j = 0; j < QUADRATURE_POINTS; j++)
          out[(start + j) * width + k] += STENCILS[i - start][j] * influence;
      }
    }
    for (let at = 0; at < out.length; at++) out[at] += centred(byStep, margin + at - width, width);
    return out;
  }
}
