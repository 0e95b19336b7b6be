// The arc's model as compressed rows, for the dense normal system: its terms of equations 5.39 and 5.40.
import type { Arc } from '../../../base/records.js';
import { sumOfSquares } from '../../../base/statistics.js';
import { clear, dot, matrix, type Matrix, rowOf } from '../../../linalg/matrix.js';
import { heldParameters } from '../../held-parameters.js';
import { spectrumSums } from '../../noise-spectrum.js';
import { type CompressedSystem, type RangingResiduals, rangingResiduals } from '../compression.js';
import type { ArcContext } from '../context.js';
import { type ArcFit, fitArc, systemOf } from '../fit.js';
import { fitnessOf } from '../fitness.js';
import { type ArcOutcome, type ArcQuality, UnfitArc, unlessUnfit } from '../outcome.js';
import { MIN_REDUNDANCY, NOISE_FLOOR } from '../variances.js';
import { applyPartials, parameterColumn, reducedRows } from './design.js';

export interface ArcRequest {
  readonly arc: Arc;
  /** The ranging's sigma. By default the arc's own noise, or the a-priori one where weights are fixed. */
  readonly sigma?: number;
  /** Where to write the design matrix, with ArcLayout.rows rows. Without it only the right-hand side is made. */
  readonly design?: Matrix;
  /** Unknowns × draws from N(0, N⁻¹). With them the arc's variance component is estimated. */
  readonly probes?: Matrix;
}

/** What an arc adds to the normal equations, beside its design matrix. */
export interface Contribution {
  readonly rightSide: Float64Array;
  /** δlᵀPδl of equation 5.50, and the part of it that no solution can remove. */
  readonly squares: number;
  readonly outOfBandSquares: number;
  /** Observations less the arc's own unknowns. */
  readonly redundancy: number;
}

/** A held parameter's column, times the misclosures; and with a design matrix times that, and times itself. */
export interface HeldColumn {
  readonly gradient: number;
  readonly cross?: Float64Array;
  readonly squares: number;
}

/** Its noise is estimated from the out-of-band part alone, or with probes from all residuals. */
export type ArcAsRows = ArcOutcome<{ contribution: Contribution; held: readonly HeldColumn[] }>;

/**
 * What the arc's own unknowns and the solution absorb of the ranging's noise, as vectors of its coordinates.
 * Their squares sum to the trace in equation 5.51, for the ranging alone.
 */
function absorbedBy(system: CompressedSystem, probeImages: Matrix): Float64Array[] {
  const count = system.groups[0].rows.count;
  const columnsOf = ({ data, columns }: Matrix, factor: number): Float64Array[] =>
    Array.from({ length: columns }, (_, j) =>
      new Float64Array(count).map((__, k) => factor * data[k * columns + j]),
    );
  return [
    ...columnsOf(system.qr.columnBasis(), 1),
    ...columnsOf(system.qr.restore(probeImages), 1 / Math.sqrt(probeImages.columns)),
  ];
}

/** Equations 5.49 to 5.51, for the ranging alone. Undefined where the arc has too little redundancy. */
function varianceComponent(
  { arc, context: { settings } }: ArcFit,
  system: CompressedSystem,
  ranging: RangingResiduals,
  probeImages: Matrix,
): Pick<ArcQuality, 'sigma' | 'spectrum'> | undefined {
  const [{ projection }] = system.groups;
  const absorbed = absorbedBy(system, probeImages);
  const redundancy = absorbed.reduce((rest, vector) => rest - sumOfSquares(vector), projection.observedCount);
  if (redundancy < MIN_REDUNDANCY) return undefined;
  const sigma = Math.max(NOISE_FLOOR[settings.observable], Math.sqrt(ranging.squares / redundancy));
  if (!settings.whiten) return { sigma };
  const directions = [
    ...absorbed.map((vector) => projection.series(vector)),
    ...projection.droppedDirections(),
  ];
  const standardised = ranging.white.map((value) => value / sigma);
  return { sigma, spectrum: spectrumSums(arc.step, standardised, directions) };
}

function equationsOf(fit: ArcFit, { sigma, design, probes }: ArcRequest): ArcAsRows {
  const { context, screening } = fit;
  const weightSigma =
    sigma ?? (context.settings.weights === 'fixed' ? context.settings.sigmaRanging : screening.noise);
  const system = systemOf(fit, weightSigma);
  const reduced = reducedRows(fit, system);
  const columns = heldParameters(context.settings).map((name) => parameterColumn(context, reduced, name));
  const series = matrix(1 + (design ? columns.length : 0), reduced.misclosures.length);
  [reduced.misclosures, ...columns].slice(0, series.rows).forEach((one, k) => rowOf(series, k).set(one));
  const { products, probeImages } = applyPartials(context, reduced, series, design, probes);
  const rightSide = rowOf(products, 0).slice();
  const held = columns.map((column, j) => ({
    gradient: dot(column, reduced.misclosures),
    cross: design && rowOf(products, 1 + j).slice(),
    squares: sumOfSquares(column),
  }));

  const [{ projection }, ...positions] = system.groups;
  const ranging = rangingResiduals(system);
  // The positions' out-of-band part is no part of σ₀, since the archive's orbits are smooth. Their few rows are.
  const outOfBandSquares = ranging.outOfBandSquares / weightSigma ** 2;
  const squares = outOfBandSquares + sumOfSquares(reduced.misclosures);
  if (!Number.isFinite(squares + sumOfSquares(rightSide))) throw new UnfitArc('its equations are not finite');
  const positionRows = positions.reduce(
    (sum, group) => sum + group.projection.observedCount - group.projection.freedom,
    0,
  );
  const redundancy = projection.observedCount + positionRows + fit.empirical.length - system.qr.rank;
  const { residuals, residualRms } = ranging;
  return {
    contribution: { rightSide, squares, outOfBandSquares, redundancy },
    held,
    quality: {
      weightSigma,
      sigma: screening.noise,
      ...(probes && varianceComponent(fit, system, ranging, probeImages)),
      spikes: screening.spikes,
      fitness: fitnessOf(ranging, ranging.positions),
      residuals,
      residualRms,
    },
  };
}

export function arcEquations(context: ArcContext, request: ArcRequest): ArcAsRows {
  const outcome: ArcAsRows = unlessUnfit(() => equationsOf(fitArc(request.arc, context, true), request));
  if (outcome.unfit !== undefined && request.design) clear(request.design);
  return outcome;
}
