// From an arc to its share of the normal equations. docs/method.md explains the steps.
import type { Arc } from '../../base/records.js';
import { sumOfSquares } from '../../base/statistics.js';
import { block, clear, columnVector, matrix, type Matrix, rowVector } from '../../linalg/matrix.js';
import { Unknowns } from '../unknowns.js';
import { ArcFit, NOISE_FLOOR, UnfitArc, unlessUnfit } from './arc-fit.js';
import { type ForceResponse, forceResponse } from './force-response.js';
import { rangingResiduals } from './residuals.js';
import type { Spike } from './spikes.js';
import type { Workbench } from './workbench.js';

export interface ArcRequest {
  readonly arc: Arc;
  /** The ranging's sigma. By default the arc's own noise, or the a-priori one where weights are fixed. */
  readonly sigma?: number;
  /** Where to write the design matrix, with ArcLayout.rows rows. Without it only the right-hand side is made. */
  readonly rows?: Matrix;
  /** Unknowns × draws from N(0, N⁻¹). With them the arc's variance component is estimated. */
  readonly probes?: Matrix;
}

/** What an arc adds to the normal equations, beside its rows. */
export interface Contribution {
  readonly rightSide: Float64Array;
  /** The weighted sum of squared residuals, and the part of it that no solution can remove. */
  readonly squares: number;
  readonly leftOverSquares: number;
  /** Observations less the arc's own unknowns. */
  readonly redundancy: number;
}

export interface ArcQuality {
  /** The sigma that weighted the ranging. */
  readonly weightSigma: number;
  /** The estimated ranging noise: from the left-over alone, or with probes from all residuals. */
  readonly sigma: number;
  readonly spikes: readonly Spike[];
  /** By epoch, once the arc's own unknowns are fitted; NaN where no record is used. */
  readonly residuals: Float32Array;
  readonly residualRms: number;
}

export type ArcOutcome =
  | { readonly contribution: Contribution; readonly quality: ArcQuality; readonly unfit?: undefined }
  | { readonly contribution?: undefined; readonly quality?: undefined; readonly unfit: string };

/** The variance component needs some redundancy to rest on. */
const MIN_REDUNDANCY = 5;

/** Yields the transposed partials G of the force at the nodes, some unknowns at a time, with their scale. */
function* partialBlocks(
  bench: Workbench,
  { points, tides }: ForceResponse,
): Generator<{ partials: Matrix; factor: number }> {
  const { gm, radius } = bench.forces.field;
  for (const data of bench.partials.blocks(points.map((value) => value / radius))) {
    yield { partials: matrix(data.length / points.length, points.length, data), factor: gm / radius ** 2 };
  }
  for (const name of bench.settings.estimate) yield { partials: rowVector(tides[name]), factor: 1 };
}

/** With A = W G: writes A if asked to, and returns Aᵀl and the mean of |A z|² over the probes. */
function applyPartials(
  bench: Workbench,
  response: ForceResponse,
  operator: Matrix,
  observations: Float64Array,
  { rows, probes }: ArcRequest,
): { rightSide: Float64Array; trace: number } {
  const { algebra, settings } = bench;
  const rightSide = new Float64Array(Unknowns.count(settings.degree, settings.estimate));
  const forceWeights = matrix(1, operator.columns);
  algebra.multiply(rowVector(observations), operator, forceWeights);
  const probeForces = matrix(probes?.columns ?? 0, operator.columns);
  let first = 0;
  for (const { partials, factor } of partialBlocks(bench, response)) {
    const side = rowVector(rightSide.subarray(first, first + partials.rows));
    if (rows) {
      const design = block(rows, 0, first, operator.rows, partials.rows);
      algebra.multiply(operator, partials, design, { transposeB: true, factor });
      algebra.multiply(rowVector(observations), design, side);
    } else algebra.multiply(forceWeights, partials, side, { transposeB: true, factor });
    if (probes)
      algebra.multiply(block(probes, first, 0, partials.rows), partials, probeForces, {
        transposeA: true,
        factor,
        add: true,
      });
    first += partials.rows;
  }
  if (rows) clear(block(rows, operator.rows, 0));
  if (!probes) return { rightSide, trace: 0 };
  const probeRows = matrix(operator.rows, probes.columns);
  algebra.multiply(operator, probeForces, probeRows, { transposeB: true });
  return { rightSide, trace: sumOfSquares(probeRows.data) / probes.columns };
}

function equationsOf(fit: ArcFit, request: ArcRequest): ArcOutcome {
  const { settings } = fit.bench;
  const weightSigma = request.sigma ?? (settings.weights === 'fixed' ? settings.sigmaRanging : fit.noise);
  const system = fit.system(weightSigma);
  const response = forceResponse(fit, system);
  const operator = system.qr.eliminate(response.operator);
  const observations = system.qr.eliminate(columnVector(system.observations.slice())).data;
  const { rightSide, trace } = applyPartials(fit.bench, response, operator, observations, request);

  const [{ projection }, ...positions] = system.groups;
  const ranging = rangingResiduals(system);
  const leftOverSquares = ranging.leftOverSquares / weightSigma ** 2;
  const squares = leftOverSquares + sumOfSquares(observations);
  if (!Number.isFinite(squares + sumOfSquares(rightSide))) throw new UnfitArc('its equations are not finite');
  const positionRows = positions.reduce(
    (sum, group) => sum + group.projection.observedCount - group.projection.freedom,
    0,
  );
  // Equations 5.49 to 5.51 of Klinger (2013), for the ranging alone
  const partialRedundancy = projection.observedCount - system.qr.leverage(projection.basis.rows) - trace;
  const component = Math.max(
    NOISE_FLOOR[settings.observable],
    Math.sqrt(ranging.squares / partialRedundancy),
  );
  return {
    contribution: {
      rightSide,
      squares,
      leftOverSquares,
      redundancy: projection.observedCount + positionRows - system.qr.rank,
    },
    quality: {
      weightSigma,
      sigma: request.probes && partialRedundancy >= MIN_REDUNDANCY ? component : fit.noise,
      spikes: fit.spikes,
      residuals: ranging.residuals,
      residualRms: ranging.residualRms,
    },
  };
}

export function arcEquations(bench: Workbench, request: ArcRequest): ArcOutcome {
  const outcome: ArcOutcome = unlessUnfit(() => equationsOf(new ArcFit(request.arc, bench), request));
  if (outcome.unfit !== undefined && request.rows) clear(request.rows);
  return outcome;
}
