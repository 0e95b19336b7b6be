// The arc's model as an operator, for the normal system that has no matrix.
import type { Arc } from '../../../base/records.js';
import { sumOfSquares } from '../../../base/statistics.js';
import { matrix, rowOf, transposed } from '../../../linalg/matrix.js';
import { spectrumSums } from '../../noise-spectrum.js';
import type { ArcContext } from '../context.js';
import { type ArcFit, fitArc } from '../fit.js';
import { rangingSlope } from '../observations.js';
import { type ArcOutcome, residualsOf, UnfitArc, unlessUnfit } from '../outcome.js';
import { weigh } from '../weighting.js';
import { epochRowsOf } from './epoch-rows.js';
import { geometryOf } from './geometry.js';
import { type ArcOperator, type ArcProducts, eliminate } from './operator.js';
import { weighArc, type WeighingRequest } from './weigh.js';

/** The operator needs only the orbits of the fit, and for those the band of this degree is wide enough. */
const BAND_DEGREE = 12;

export interface OperatorRequest extends WeighingRequest {
  readonly arc: Arc;
  /** Whether its last pass found spikes, which would hide how finely the orbits must be integrated. */
  readonly isSpiked: boolean;
  /** The memory of the arc's last operator, to write in again. */
  readonly recycled?: SharedArrayBuffer;
}

/** With the rows' sum of squares, and their number less the arc's own unknowns. */
export type ArcAsOperator = ArcOutcome<{ operator: ArcOperator; squares: number; redundancy: number }>;

/** Copies the arrays into one block of shared memory. */
function shared<Name extends string>(
  arrays: Record<Name, ArrayLike<number>>,
  recycled?: SharedArrayBuffer,
): Record<Name, Float64Array> {
  const entries = Object.entries<ArrayLike<number>>(arrays);
  const bytes = 8 * entries.reduce((sum, [, { length }]) => sum + length, 0);
  const memory = new Float64Array(
    recycled && recycled.byteLength >= bytes ? recycled : new SharedArrayBuffer(bytes),
  );
  let end = 0;
  const views = entries.map(([name, values]) => {
    memory.set(values, end);
    return [name, memory.subarray(end, (end += values.length))];
  });
  return Object.fromEntries(views) as Record<Name, Float64Array>;
}

function linearised(arcFit: ArcFit, request: OperatorRequest, products: ArcProducts): ArcAsOperator {
  const { settings } = arcFit.context;
  const count = arcFit.arc.range.length;
  const rows = epochRowsOf(arcFit);
  const sensitivities = rows.ranging.sensitivities.map((one) => one!);
  const { fit, ...quality } = weighArc(rows, request);
  const basis = transposed(fit.qr.columnBasis());
  const { parameterForces, ...geometry } = geometryOf(arcFit, sensitivities);
  const { weights, filter, used, weighted: misclosures } = fit;
  const byConstants = new Float64Array(12 * count);
  sensitivities.forEach((one, craft) => byConstants.set(one.byConstants, 6 * count * craft));
  const { samples, sampleRows } = rows;
  const parts = { ...geometry, byConstants, samples, sampleRows, weights, filter, misclosures };
  const parameters = matrix(settings.estimate.length, misclosures.length);
  settings.estimate.forEach((name, j) => {
    const column = rowOf(parameters, j);
    column.set(
      name === 'time-bias'
        ? weigh(fit, rangingSlope(arcFit))
        : products.forward({ count, ...parts }, parameterForces.get(name)!),
    );
    eliminate({ basis: basis.data }, column);
  });
  const squares = sumOfSquares(misclosures);
  if (!Number.isFinite(squares)) throw new UnfitArc('its equations are not finite');
  const absorbed = Array.from({ length: basis.rows }, (_, j) => rowOf(basis, j).subarray(0, count));
  return {
    operator: {
      count,
      ...shared({ ...parts, basis: basis.data, parameters: parameters.data }, request.recycled),
    },
    squares,
    redundancy: misclosures.length - count + used - (fit.qr.rank - fit.outlierBiases),
    quality: {
      ...quality,
      ...residualsOf(fit.residuals),
      spectrum:
        settings.whiten && !request.opensRung
          ? spectrumSums(arcFit.arc.step, misclosures.subarray(0, count), absorbed)
          : undefined,
    },
  };
}

export function arcOperator(
  context: ArcContext,
  request: OperatorRequest,
  products: ArcProducts,
): ArcAsOperator {
  const bandDegree = Math.min(context.settings.degree, BAND_DEGREE);
  return unlessUnfit(() =>
    linearised(fitArc(request.arc, context, request.isSpiked, bandDegree), request, products),
  );
}
