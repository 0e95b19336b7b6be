// What the degrees just above the solution's would do to an arc's equations, and how much of them its residuals show.
import type { Arc } from '../../../base/records.js';
import { sumOfSquares } from '../../../base/statistics.js';
import { matrix, type Matrix } from '../../../linalg/matrix.js';
import { GravityPartials } from '../../../physics/partials.js';
import { rangingResiduals } from '../compression.js';
import type { ArcContext } from '../context.js';
import { fitArc, systemOf } from '../fit.js';
import { fitnessOf } from '../fitness.js';
import { type OrUnfit, unlessUnfit } from '../outcome.js';
import { addForces, applyPartials, partialBlocks, reducedRows } from './design.js';

export interface OmissionRequest {
  readonly arc: Arc;
  /** That with which its ranging stands in the equations. */
  readonly sigma: number;
  /** Random fields, one in each column, as unknowns of this degree. */
  readonly fields: Matrix;
  readonly degree: number;
}

export interface OmittedRows {
  /** For each field, a row: what its signal adds to the right-hand side. */
  readonly rightSides: Matrix;
  /** Weighted: the mean of those signals' squares, and the real residuals' in the same band less the instrument's noise. */
  readonly squares: number;
  readonly excess: number;
}

export const omittedRows = (
  context: ArcContext,
  { arc, sigma, fields, degree }: OmissionRequest,
): OrUnfit<OmittedRows> =>
  unlessUnfit(() => {
    const fit = fitArc(arc, context, true, degree);
    const system = systemOf(fit, sigma);
    const reduced = reducedRows(fit, system);
    const forces = matrix(fields.columns, reduced.operator.columns);
    for (const block of partialBlocks(context, reduced, new GravityPartials(degree), []))
      addForces(context, block, fields, forces);
    const signals = matrix(fields.columns, reduced.operator.rows);
    context.algebra.multiply(forces, reduced.operator, signals, { transposeB: true });
    const ranging = rangingResiduals(system);
    const noise = system.groups[0].rows.count * fitnessOf(ranging, ranging.positions).noise ** 2;
    return {
      rightSides: applyPartials(context, reduced, signals).products,
      squares: sumOfSquares(signals.data) / signals.rows,
      excess: (ranging.squares - ranging.outOfBandSquares - noise) / sigma ** 2,
    };
  });
