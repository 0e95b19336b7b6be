// The arc's model as an operator, for the normal system that has no matrix.
import type { Arc } from '../../../base/records.js';
import { sumOfSquares } from '../../../base/statistics.js';
import { matrix, rowOf } from '../../../linalg/matrix.js';
import { heldParameters } from '../../held-parameters.js';
import { spectrumSums } from '../../noise-spectrum.js';
import type { ParameterName } from '../../unknowns.js';
import type { ArcContext } from '../context.js';
import { fitArc, fitToPositions } from '../fit.js';
import { fitnessOf } from '../fitness.js';
import { rangingSlope, smoothedPositions } from '../observations.js';
import { type ArcOutcome, type OrUnfit, residualsOf, UnfitArc, unlessUnfit } from '../outcome.js';
import { weigh } from '../weighting.js';
import { type EpochFit, type EpochRows, epochRowsOf } from './epoch-rows.js';
import { geometryOf } from './geometry.js';
import { type LiveNoise, type LiveWeighing, weighLive } from './live-weights.js';
import type { ArcOperator } from './operator.js';
import { outlineOf } from './outline.js';
import type { ArcProducts } from './products.js';
import { weighArc, type WeighingRequest } from './weigh.js';

/** The operator needs only the orbits of the fit, and for those the band of this degree is wide enough. */
const BAND_DEGREE = 12;

export interface OperatorRequest {
  readonly arc: Arc;
  /** How many twins it needs room for. */
  readonly twins: number;
  /** The memory of the arc's last operator, to write in again. */
  readonly recycled?: SharedArrayBuffer;
}

export interface PassOperatorRequest extends OperatorRequest, WeighingRequest {
  /** Whether its last pass found spikes, which would hide how finely the orbits must be integrated. */
  readonly isSpiked: boolean;
}

/** With the rows' sum of squares, and their number less the arc's own unknowns. */
export interface Linearised {
  readonly operator: ArcOperator;
  readonly squares: number;
  readonly redundancy: number;
}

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

/** A correction of the field acts at the `places` of A and B. */
function linearised(
  rows: EpochRows,
  fit: EpochFit,
  places: readonly Float64Array[],
  { arc, twins, recycled }: OperatorRequest,
  products: ArcProducts,
  held: readonly ParameterName[] = [],
): Linearised {
  const { settings } = rows.fit.context;
  const count = arc.range.length;
  const sensitivities = rows.ranging.sensitivities.map((one) => one!);
  const basis = fit.qr.basisVectors().data;
  const names = [...settings.estimate, ...held];
  const { parameterForces, ...geometry } = geometryOf(rows.fit, sensitivities, places, names);
  const { weights, filter, sections = new Float64Array(0), used, weighted: misclosures } = fit;
  const byConstants = new Float64Array(12 * count);
  sensitivities.forEach((one, craft) => byConstants.set(one.byConstants, 6 * count * craft));
  const { samples, sampleRows } = rows;
  const parts = { ...geometry, byConstants, samples, sampleRows, weights, filter, sections, misclosures };
  const parameters = matrix(names.length, misclosures.length);
  products.use({ count, ...parts, basis });
  names.forEach((name, j) =>
    rowOf(parameters, j).set(
      name === 'time-bias'
        ? products.eliminated(weigh(fit, rangingSlope(rows.fit)))
        : products.forward(parameterForces.get(name)!),
    ),
  );
  const squares = sumOfSquares(misclosures);
  if (!Number.isFinite(squares)) throw new UnfitArc('its equations are not finite');
  const twinRows = new Float64Array(twins * misclosures.length);
  const split = settings.estimate.length * misclosures.length;
  const columns = { parameters: parameters.data.subarray(0, split), held: parameters.data.subarray(split) };
  const operator = { count, ...shared({ ...parts, ...columns, basis, twinRows }, recycled) };
  return {
    operator: { ...operator, outline: outlineOf(operator) },
    squares,
    redundancy: misclosures.length - count + used - (fit.qr.rank - fit.outlierBiases),
  };
}

const bandDegreeOf = ({ settings }: ArcContext): number => Math.min(settings.degree, BAND_DEGREE);

/** For a later pass: screened, and weighted by its own residuals. */
export function arcOperator(
  context: ArcContext,
  request: PassOperatorRequest,
  products: ArcProducts,
): ArcOutcome<Linearised> {
  const { arc, isSpiked, isFirstPass } = request;
  return unlessUnfit(() => {
    const rows = epochRowsOf(fitArc(arc, context, isSpiked, bandDegreeOf(context)));
    const { fit, ...quality } = weighArc(rows, request);
    const places = rows.fit.orbits.map(({ position }) => position);
    const found = linearised(rows, fit, places, request, products, heldParameters(context.settings));
    const { count, basis, misclosures } = found.operator;
    const absorbed = Array.from({ length: fit.qr.rank }, (_, j) =>
      basis.subarray(j * misclosures.length).subarray(0, count),
    );
    const spectrum =
      context.settings.whiten && !isFirstPass
        ? spectrumSums(arc.step, misclosures.slice(0, count), absorbed)
        : undefined;
    const [residuals, positions] = [
      residualsOf(fit.residuals),
      misclosures.subarray(count, count + 6 * rows.samples.length),
    ];
    const fitness = fitnessOf(residuals, { squares: sumOfSquares(positions), rows: positions.length });
    return { ...found, quality: { ...quality, ...residuals, spectrum, fitness } };
  });
}

export interface LiveArc extends Linearised {
  readonly noise: LiveNoise;
  /** See weighLive. */
  readonly power: number;
  /** The epochs without a record. */
  readonly missing: readonly number[];
}

/** For the live solution: in a field that may be poor, and with weights that ask less of the records. */
export function liveOperator(
  context: ArcContext,
  request: OperatorRequest & LiveWeighing,
  products: ArcProducts,
): OrUnfit<LiveArc> {
  return unlessUnfit(() => {
    const orbits = fitToPositions(request.arc, context, bandDegreeOf(context));
    const { rows, fit, ...signal } = weighLive(orbits, request);
    const found = linearised(rows, fit, smoothedPositions(orbits), request, products);
    return { ...found, ...signal, missing: orbits.layout.missing };
  });
}
