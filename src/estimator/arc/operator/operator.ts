// One arc's design matrix as a recipe that costs O(N): the force acts on the orbit's six constants (equation 5.2,
// by variation of constants), and the constants on the observations. The thesis forms the matrix (5.33).
import { Householder } from '../../../linalg/householder.js';
import { addScaled, dot, matrix } from '../../../linalg/matrix.js';
import { ORBIT_UNKNOWNS } from '../layout.js';
import { centred } from '../quadrature.js';
import { unweighed, weigh, weighTransposed } from '../weighting.js';

/** Points before an arc's first epoch and after its last, so that the quadrature's stencil is always centred. */
export const MARGIN = 4;

/**
 * Its rows are the ranging's epochs, the positions' samples (for A then B: x, y, z), and one for each empirical
 * acceleration, all weighted. Its points are A's, then B's, each with the margins. The arrays are shared.
 */
export interface ArcOperator {
  readonly count: number;
  /** Body-fixed, m. */
  readonly points: Float64Array;
  /** 3 × 6 for each point: what a body-fixed force there adds to the constants in one step. */
  readonly constantSteps: Float64Array;
  /** For each spacecraft and epoch, the ranging by the six constants; and by the force itself, or empty. */
  readonly byConstants: Float64Array;
  readonly byForce: Float64Array;
  /** The epochs at which the positions are sampled, and their rows by the constants. */
  readonly samples: Float64Array;
  readonly sampleRows: Float64Array;
  /** One over each epoch's sigma, and the filter that then whitens the ranging, or empty. */
  readonly weights: Float64Array;
  readonly filter: Float64Array;
  readonly sections: Float64Array;
  /** An orthonormal basis of the columns of the arc's own unknowns, one vector after another. */
  readonly basis: Float64Array;
  /** With those unknowns eliminated: the misclosures, and one after another the columns of the run's parameters. */
  readonly misclosures: Float64Array;
  readonly parameters: Float64Array;
  /** The same for the held parameters, in a later pass. */
  readonly held: Float64Array;
  /** Room for what stands in the misclosures' place in each twin (twins.ts), one after another. */
  readonly twinRows: Float64Array;
}

export const pointCount = ({ count }: Pick<ArcOperator, 'count'>): number => 2 * (count + 2 * MARGIN);

/** Equations 5.45 and 5.46, by projection: takes out of the rows what the arc's own unknowns can explain. */
export function eliminate({ basis }: Pick<ArcOperator, 'basis'>, rows: Float64Array): Float64Array {
  for (let at = 0; at < basis.length; at += rows.length) {
    const vector = basis.subarray(at, at + rows.length);
    addScaled(rows, -dot(vector, rows), vector);
  }
  return rows;
}

/**
 * The ranging by epoch of eliminated rows, with NaN at the `missing` ones. A filter lets the orbits' constants neglect the
 * slow waves, so they are fitted again with equal weights.
 */
export function plainResiduals(
  arc: ArcOperator,
  rows: Float64Array,
  missing: readonly number[],
): Float64Array {
  const { count, basis } = arc;
  const design = matrix(count, Math.min(ORBIT_UNKNOWNS, basis.length / rows.length));
  for (let j = 0; j < design.columns; j++)
    unweighed(arc, basis.subarray(j * rows.length)).forEach(
      (value, i) => (design.data[i * design.stride + j] = value),
    );
  const series = unweighed(arc, rows);
  for (const epoch of missing) {
    design.data.fill(0, epoch * design.stride, (epoch + 1) * design.stride);
    series[epoch] = 0;
  }
  const { residuals } = new Householder(design).fit(series);
  for (const epoch of missing) residuals[epoch] = NaN;
  return residuals;
}

/** Applies arcs' operators, with buffers that it keeps. */
export class ArcProducts {
  private rates = new Float64Array(0);
  private constants = new Float64Array(0);

  /** The rows that forces at the points make, before the elimination. */
  forward(
    arc: Omit<ArcOperator, 'basis' | 'parameters' | 'held' | 'twinRows'>,
    forces: Float64Array,
  ): Float64Array {
    const { count, constantSteps, byConstants, byForce, samples, sampleRows } = arc;
    const rows = new Float64Array(arc.misclosures.length);
    const length = count + 2 * MARGIN;
    this.reserve(length);
    const { rates, constants } = this;
    for (let craft = 0; craft < 2; craft++) {
      for (let i = 0, f = 3 * craft * length, e = 6 * f; i < 6 * length; i += 6, f += 3, e += 18) {
        const x = forces[f],
          y = forces[f + 1],
          z = forces[f + 2];
        for (let j = 0; j < 6; j++)
          rates[i + j] =
            x * constantSteps[e + j] + y * constantSteps[e + 6 + j] + z * constantSteps[e + 12 + j];
      }
      constants.fill(0, 0, 6);
      for (let at = 0; at < 6 * (count - 1); at++)
        constants[at + 6] = constants[at] + centred(rates, at + 6 * MARGIN, 6);
      for (let i = 0, q = 6 * craft * count; i < count; i++, q += 6) {
        let sum = 0;
        for (let j = 0; j < 6; j++) sum += byConstants[q + j] * constants[6 * i + j];
        rows[i] += sum;
      }
      for (let at = 0; byForce.length > 0 && at < 3 * count; at++)
        rows[Math.floor(at / 3)] +=
          byForce[3 * craft * count + at] * forces[3 * (craft * length + MARGIN) + at];
      for (let k = 0, row = 3 * craft * samples.length; k < 3 * samples.length; k++, row++)
        for (let j = 0, first = 6 * samples[Math.floor(k / 3)]; j < 6; j++)
          rows[count + row] += sampleRows[6 * row + j] * constants[first + j];
    }
    weigh(arc, rows);
    return rows;
  }

  /** The transpose of `forward`. It overwrites both arrays. */
  backward(arc: ArcOperator, rows: Float64Array, forces: Float64Array): void {
    const { count, constantSteps, byConstants, byForce, samples, sampleRows } = arc;
    const length = count + 2 * MARGIN;
    this.reserve(length);
    const { rates, constants } = this;
    weighTransposed(arc, rows);
    // The influence of step i stands so many epochs in, with zeros on both sides.
    const lead = 6 * (2 * MARGIN + 1);
    for (let craft = 0; craft < 2; craft++) {
      for (let i = 0, q = 6 * craft * count; i < count; i++, q += 6)
        for (let j = 0; j < 6; j++) constants[6 * i + j] = rows[i] * byConstants[q + j];
      for (let k = 0, row = 3 * craft * samples.length; k < 3 * samples.length; k++, row++)
        for (let j = 0, first = 6 * samples[Math.floor(k / 3)]; j < 6; j++)
          constants[first + j] += sampleRows[6 * row + j] * rows[count + row];
      rates.fill(0);
      for (let at = 6 * (count - 1) - 1; at >= 0; at--)
        rates[lead + at] = rates[lead + at + 6] + constants[at + 6];
      for (let i = 0, f = 3 * craft * length, e = 6 * f; i < 6 * length; i += 6, f += 3, e += 18) {
        let x = 0,
          y = 0,
          z = 0;
        for (let j = 0; j < 6; j++) {
          const influence = centred(rates, i + j + 6 * MARGIN, 6);
          x += influence * constantSteps[e + j];
          y += influence * constantSteps[e + 6 + j];
          z += influence * constantSteps[e + 12 + j];
        }
        forces[f] = x;
        forces[f + 1] = y;
        forces[f + 2] = z;
      }
      for (let at = 0; byForce.length > 0 && at < 3 * count; at++)
        forces[3 * (craft * length + MARGIN) + at] +=
          byForce[3 * craft * count + at] * rows[Math.floor(at / 3)];
    }
  }

  private reserve(length: number): void {
    const size = 6 * (length + 2 * MARGIN + 2);
    if (this.rates.length < size)
      [this.rates, this.constants] = [new Float64Array(size), new Float64Array(size)];
  }
}
