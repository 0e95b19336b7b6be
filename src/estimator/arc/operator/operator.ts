// One arc's design matrix as a recipe that costs O(N): the force acts on the orbit's six constants (equation 5.2,
// by variation of constants), and the constants on the observations. The thesis forms the matrix (5.33).
import { Householder } from '../../../linalg/householder.js';
import { matrix } from '../../../linalg/matrix.js';
import { ORBIT_UNKNOWNS } from '../layout.js';
import { unweighed } from '../weighting.js';

/** Points before an arc's first epoch and after its last, so that the quadrature's stencil is always centred. */
export const MARGIN = 4;

export interface Outline {
  /** From the centre, m. */
  readonly lowest: number;
  /** Where A crosses the equator, in rad, and how far from the centre. */
  readonly crossings: readonly { readonly longitude: number; readonly distance: number }[];
  /** The epochs that have a weight; and of those weights the sum of squares, the greatest, and evenly spaced quantiles. */
  readonly used: number;
  readonly information: number;
  readonly heaviest: number;
  readonly quantiles: readonly number[];
  /** Each held parameter's column times the misclosures. */
  readonly heldProducts: readonly number[];
}

/**
 * Its rows are the ranging's epochs, the positions' samples (for A then B: x, y, z), and one for each empirical
 * acceleration, all weighted. Its points are A's, then B's, each with the margins. The arrays are shared.
 */
export interface ArcOperator {
  readonly count: number;
  readonly outline: Outline;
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

/** One of the columns that an operator keeps one after another. */
export const columnOf = (
  { misclosures: { length } }: Pick<ArcOperator, 'misclosures'>,
  columns: Float64Array,
  index: number,
): Float64Array => columns.subarray(index * length, (index + 1) * length);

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
