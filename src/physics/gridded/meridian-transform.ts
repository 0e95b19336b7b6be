// From coefficients to the spectra of the grid's rows, and the transpose: Legendre sums on a coarse meridian, which FFTs
// carry to the fine one.
import { type Coefficients, coefficientIndex } from '../field.js';
import { type LegendreFactors, legendreFactors, orderStart, sectorialFactor } from '../legendre.js';
import { startGridKernel, type Workspace } from './kernel.js';
import { type GridPlan, type GridRows, leastSize, rowCount } from './plan.js';
import { stencilResponse } from './stencil.js';

/** So many orders go together, so that each copy to or from a row is worth its call. */
export const ORDERS_TOGETHER = 8;
/** The kernel takes so many colatitudes at once, and may write as many rows past an order's last degree. */
const BLOCK = 8;

export class MeridianTransform {
  private readonly factors: LegendreFactors;
  /** Of the colatitudes on the northern half of the coarse meridian. */
  private readonly sines: Float64Array;
  private readonly workspace: Workspace<
    'terms' | 'table' | 'sums' | 'filter' | 'poleWeights' | 'rows',
    'sectorials' | 'cosines' | 'factors'
  >;

  constructor(private readonly plan: GridPlan) {
    const { degree, size, width, stencil, terms } = plan;
    const [coarse, degrees] = [leastSize(degree), degree + 1 + BLOCK];
    this.workspace = startGridKernel(
      plan,
      {
        terms: degrees * 2 * terms,
        table: degrees * BLOCK,
        sums: coarse * 2 * terms,
        filter: 2 * (2 * degree + 1),
        poleWeights: width,
        rows: rowCount(plan) * ORDERS_TOGETHER * 2 * terms,
      },
      { sectorials: coarse / 4, cosines: coarse / 4, factors: 2 * degrees },
    );
    const { cosines, filter, poleWeights } = this.workspace.parts;
    const colatitudes = cosines.map((_, i) => ((2 * i + 1) * Math.PI) / coarse);
    cosines.set(colatitudes.map(Math.cos));
    this.sines = colatitudes.map(Math.sin);
    this.factors = legendreFactors(degree);
    // A complex factor for each wave undoes the stencil's response, and shifts to the fine rows.
    for (let wave = -degree, at = 0; wave <= degree; wave++, at += 2) {
      const shift = wave * Math.PI * (1 / size - 1 / coarse);
      const gain = 1 / (coarse * stencilResponse(plan, wave));
      filter.set([gain * Math.cos(shift), gain * Math.sin(shift)], at);
    }
    // The stencil at a pole, over the weight of its two middle cells
    const middle = stencil.table.subarray((stencil.powers - 1) * stencil.count).subarray(0, width);
    poleWeights.set(middle.map((weight) => weight / (middle[width / 2 - 1] + middle[width / 2])));
  }

  /** Does the orders from `first` on that go together. */
  synthesise(first: number, coefficients: Coefficients, { values, stride }: GridRows): void {
    const { parts } = this.workspace;
    const { end, offset, length, pitch } = this.layoutOf(first);
    for (let m = first; m < end; m += 2) {
      parts.sums.fill(0);
      for (let order = m; order < Math.min(end, m + 2); order++) {
        this.toTerms(order, coefficients);
        this.sumOrder(false, order);
      }
      this.resample(false, m);
    }
    for (let row = 0, rows = rowCount(this.plan); row < rows; row++)
      values.set(parts.rows.subarray(row * pitch, row * pitch + length), row * stride + offset);
  }

  /** The transpose of `synthesise`. */
  analyse(first: number, coefficients: Coefficients, { values, stride }: GridRows): void {
    const { parts } = this.workspace;
    const { end, offset, length, pitch } = this.layoutOf(first);
    if (length < pitch) parts.rows.fill(0);
    for (let row = 0, rows = rowCount(this.plan); row < rows; row++)
      parts.rows.set(values.subarray(row * stride + offset, row * stride + offset + length), row * pitch);
    for (let m = first; m < end; m += 2) {
      this.resample(true, m);
      for (let order = m; order < Math.min(end, m + 2); order++) {
        parts.terms.fill(0);
        this.sumOrder(true, order);
        this.fromTerms(order, coefficients);
      }
    }
  }

  /** The end of the orders; where they lie in a row's spectrum; and how far the rows are apart in the kernel. */
  private layoutOf(first: number): { end: number; offset: number; length: number; pitch: number } {
    const [end, each] = [Math.min(this.plan.degree + 1, first + ORDERS_TOGETHER), 2 * this.plan.terms];
    return { end, offset: first * each, length: (end - first) * each, pitch: ORDERS_TOGETHER * each };
  }

  /** A row for each degree of the order, with C and then S of all terms. */
  private toTerms(m: number, { c, s }: Coefficients): void {
    const { degree, terms, byDegree } = this.plan;
    const data = this.workspace.parts.terms;
    for (let n = m, at = 0; n <= degree; n++, at += 2 * terms) {
      const index = coefficientIndex(n, m);
      for (let k = 0; k < terms; k++) {
        data[at + k] = c[index] * byDegree[n * terms + k];
        data[at + terms + k] = s[index] * byDegree[n * terms + k];
      }
    }
  }

  private fromTerms(m: number, { c, s }: Coefficients): void {
    const { degree, terms, byDegree } = this.plan;
    const data = this.workspace.parts.terms;
    for (let n = m, at = 0; n <= degree; n++, at += 2 * terms) {
      let cosine = 0;
      let sine = 0;
      for (let k = 0; k < terms; k++) {
        cosine += data[at + k] * byDegree[n * terms + k];
        sine += data[at + terms + k] * byDegree[n * terms + k];
      }
      c[coefficientIndex(n, m)] = cosine;
      s[coefficientIndex(n, m)] = sine;
    }
  }

  /** It leaves out the colatitudes near the pole at which all Legendre functions are below 1e-16. */
  private sumOrder(analyses: boolean, m: number): void {
    const { degree, a, b } = this.factors;
    const [{ kernel, parts }, sines] = [this.workspace, this.sines];
    const { sectorials, cosines, factors, table, terms, sums } = parts;
    const first = sines.findIndex((sine) => (degree + 1) * sine > m - 12 * Math.cbrt(m)) & -BLOCK;
    let sectorial = 1;
    for (let order = 1; order <= m; order++) sectorial *= sectorialFactor(order);
    for (let i = first; i < sines.length; i++) sectorials[i] = sectorial * sines[i] ** m;
    for (let row = 0, i = orderStart(degree, m); row <= degree - m; row++, i++) {
      factors[2 * row] = a[i];
      factors[2 * row + 1] = b[i];
    }
    const addresses = [sectorials, cosines, factors, table, terms].map(({ byteOffset }) => byteOffset);
    const half = sums.byteOffset + ((m % 2) * sums.byteLength) / 2;
    kernel.sumOrder(this.plan.isSingle, analyses, degree - m + 1, first, sines.length, ...addresses, half);
  }

  /** Of an even order and the one after it. */
  private resample(analyses: boolean, m: number): void {
    const { plan, workspace } = this;
    const { sums, filter, poleWeights, rows } = workspace.parts;
    const orderBytes = 2 * plan.terms * rows.BYTES_PER_ELEMENT;
    // They halve, to part the two orders, and undo the stencil's response along the row.
    const gains = [m, m + 1].map((order) => (order > plan.degree ? 0 : 0.5 / stencilResponse(plan, order)));
    const tables = [sums.byteOffset, filter.byteOffset, m > 0 ? poleWeights.byteOffset : 0];
    const place = rows.byteOffset + (m % ORDERS_TOGETHER) * orderBytes;
    workspace.kernel.transformMeridian(
      plan.isSingle,
      analyses,
      leastSize(plan.degree),
      ...tables,
      place,
      ORDERS_TOGETHER * orderBytes,
      ...gains,
    );
  }
}
