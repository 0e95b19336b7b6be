// An arc's series as the few rows of their projections, where the thesis has a row for each epoch.
import { sumOfSquares } from '../../base/statistics.js';
import { scale } from '../../linalg/matrix.js';
import { type ArcSystem, arcSystem, type RowGroup, type RowMap, type Series } from './arc-system.js';
import type { Empirical } from './empirical.js';
import type { PositionFit } from './fitness.js';
import { type ObservedArc, positionSeries, rangingSeries } from './observations.js';
import { type Residuals, residualsOf } from './outcome.js';
import type { Projection } from './projection.js';

export interface CompressedGroup extends RowGroup {
  readonly projection: Projection;
  readonly sigma: number;
}

/** The ranging's group is the first. */
export type CompressedSystem = ArcSystem<CompressedGroup>;

export interface RangingResiduals extends Residuals {
  /** Whitened, and without NaN. */
  readonly white: Float64Array;
  /** Of all the whitened residuals, and of the part that no field of the estimated degree can change. */
  readonly squares: number;
  readonly outOfBandSquares: number;
  /** Of the positions in the same fit. */
  readonly positions: PositionFit;
}

function compressed(
  arc: ObservedArc,
  series: Series,
  projection: Projection,
  sigma: number,
): CompressedGroup {
  const [{ basis }, { algebra }] = [projection, arc.context];
  const rows: RowMap = {
    count: basis.rows,
    partials: (byEpoch, target) => algebra.multiply(basis, byEpoch, target, { factor: 1 / sigma }),
    misclosures: (byEpoch) => projection.coordinates(byEpoch).map((value) => value / sigma),
  };
  return { series, rows, projection, sigma };
}

export const positionGroups = (arc: ObservedArc, empirical: Empirical = []): CompressedGroup[] =>
  positionSeries(arc, empirical)
    .flat()
    .map((one) => compressed(arc, one, arc.positionProjection, arc.context.settings.sigmaPosition));

/** Equations 5.30 and 5.31 without the field's unknowns, for any sigma of the ranging. */
export function compressedSystems(
  arc: ObservedArc,
  projection: Projection,
  empirical: Empirical = [],
): (sigma: number) => CompressedSystem {
  const [ranging, positions] = [rangingSeries(arc, empirical), positionGroups(arc, empirical)];
  return (sigma) => arcSystem([compressed(arc, ranging, projection, sigma), ...positions], empirical.length);
}

/** Equation 5.44 with the sign turned, once the arc's own unknowns are fitted. */
export function rangingResiduals({ groups, qr, misclosures }: CompressedSystem): RangingResiduals {
  const [{ projection, series, rows, sigma }] = groups;
  const outOfBand = projection.outOfBand(series.misclosures);
  const { residuals } = qr.fit(misclosures);
  const end = groups.reduce((sum, group) => sum + group.rows.count, 0);
  const positions = { squares: sumOfSquares(residuals.subarray(rows.count, end)), rows: end - rows.count };
  const inBand = residuals.slice(0, rows.count);
  scale(inBand, sigma);
  const outOfBandSquares = sumOfSquares(outOfBand);
  const white = projection.series(inBand).map((value, i) => value + outOfBand[i]);
  const squares = outOfBandSquares + sumOfSquares(inBand);
  return { ...residualsOf(projection.unwhitened(white)), white, squares, outOfBandSquares, positions };
}
