import type { Algebra } from '../../linalg/algebra.js';
import { Householder } from '../../linalg/householder.js';
import { block, matrix, type Matrix, rowOf, scale } from '../../linalg/matrix.js';
import { ORBIT_UNKNOWNS } from './layout.js';
import type { Projection } from './projection.js';
import type { Sensitivity } from './ranging-model.js';

/** A series of observations, as the few rows of its projection. */
export interface RowGroup {
  readonly projection: Projection;
  /** Observed less modelled, by epoch. */
  readonly residuals: Float64Array;
  /** To A and to B. */
  readonly sensitivities: readonly (Sensitivity | undefined)[];
  readonly sigma: number;
  /** For each unknown bias, 1 at the epochs that it affects. Only the first group may have any. */
  readonly biases?: readonly Float64Array[];
}

/** An arc's weighted rows in its own unknowns: the initial states of A and B, then the biases. */
export class LocalSystem {
  readonly observations: Float64Array;
  /** Where each group's rows begin. */
  readonly firstRows: number[] = [];
  readonly qr: Householder;

  constructor(
    readonly groups: readonly RowGroup[],
    algebra: Algebra,
  ) {
    let rows = 0;
    for (const { projection } of groups) {
      this.firstRows.push(rows);
      rows += projection.basis.rows;
    }
    const design = matrix(rows, ORBIT_UNKNOWNS + (groups[0].biases?.length ?? 0));
    this.observations = new Float64Array(rows);
    groups.forEach((group, g) =>
      this.fill(
        group,
        block(design, this.firstRows[g], 0, group.projection.basis.rows),
        this.firstRows[g],
        algebra,
      ),
    );
    this.qr = new Householder(design);
  }

  /** The first group's residuals once the arc's own unknowns are fitted: its coordinates, in its own unit. */
  firstResiduals(): Float64Array {
    const { projection, sigma } = this.groups[0];
    const coordinates = this.qr.fit(this.observations).residuals.slice(0, projection.basis.rows);
    scale(coordinates, sigma);
    return coordinates;
  }

  private fill(
    { projection, residuals, sensitivities, sigma, biases = [] }: RowGroup,
    design: Matrix,
    firstRow: number,
    algebra: Algebra,
  ): void {
    const { basis } = projection;
    sensitivities.forEach((sensitivity, craft) => {
      if (!sensitivity) return;
      algebra.multiply(
        basis,
        matrix(basis.columns, 6, sensitivity.byConstants),
        block(design, 0, 6 * craft, basis.rows, 6),
        { factor: 1 / sigma },
      );
    });
    biases.forEach((bias, b) =>
      projection
        .coordinates(bias)
        .forEach((value, k) => (rowOf(design, k)[ORBIT_UNKNOWNS + b] = value / sigma)),
    );
    this.observations.set(
      projection.coordinates(residuals).map((value) => value / sigma),
      firstRow,
    );
  }
}
