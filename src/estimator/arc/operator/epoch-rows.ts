// An arc's series with a row for each epoch of the ranging, and a few for the positions.
import type { Householder } from '../../../linalg/householder.js';
import { block, dot, matrix, rowOf } from '../../../linalg/matrix.js';
import { arcSystem, type RowGroup, type RowMap, type Series, withBiases } from '../arc-system.js';
import type { OrbitFit } from '../fit.js';
import { ORBIT_UNKNOWNS } from '../layout.js';
import { positionSeries, rangingSeries } from '../observations.js';
import { weigh, weighColumns, type Weighting } from '../weighting.js';

/** The positions are smooth, so means over so many stretches of an arc hold all that they say. */
const STRETCHES = { least: 8, aRevolution: 16 } as const;

export interface EpochRows {
  readonly fit: OrbitFit;
  readonly ranging: Series;
  readonly positions: readonly RowGroup[];
  /** The middle epoch of each stretch, and the positions' weighted rows by their spacecraft's constants. */
  readonly samples: Float64Array;
  readonly sampleRows: Float64Array;
  /** The fraction of those rows' sigma that is the positions' noise. */
  readonly positionNoise: number;
}

/** The arc's own unknowns fitted to its rows under one weighting. */
export interface EpochFit extends Weighting {
  readonly qr: Householder;
  /** The residuals of all rows, weighted; and of the ranging in its own unit, NaN where no record is used. */
  readonly weighted: Float64Array;
  readonly residuals: Float64Array;
  /** The epochs that are used, and the biases that take up the others. */
  readonly used: number;
  readonly outlierBiases: number;
}

const weighted = (weighting: Weighting): RowMap => ({
  count: weighting.weights.length,
  partials: (byEpoch, target) => weighColumns(weighting, byEpoch, target),
  misclosures: (byEpoch) => weigh(weighting, byEpoch.slice()),
});

/** `commonSigma` is that of an error in m which no mean of the positions lessens. */
export function epochRowsOf(fit: OrbitFit, commonSigma: number = 0): EpochRows {
  const { observed } = fit.positionProjection;
  const length = Math.min(
    observed.length,
    STRETCHES.least + Math.ceil(STRETCHES.aRevolution * fit.layout.revolutions),
  );
  const edge = (b: number): number => Math.round((b * observed.length) / length);
  const samples = Float64Array.from({ length }, (_, b) => (edge(b) + edge(b + 1) - 1) >> 1);
  // A spacecraft has three rows for each stretch: x, y and z.
  const sumIn = (values: ArrayLike<number>, row: number, b = Math.floor(row / 3)): number =>
    observed.subarray(edge(b), edge(b + 1)).reduce((sum, seen, i) => sum + seen * values[edge(b) + i], 0);
  const counts = new Float64Array(3 * length).map((_, row) => sumIn(observed, row));
  const noiseOfMean = (count: number): number => fit.context.settings.sigmaPosition / Math.sqrt(count);
  const weights = counts.map((count) => 1 / Math.hypot(noiseOfMean(count), commonSigma));
  const usualNoise = noiseOfMean(observed.length / length);
  const rows = weighted({ weights, filter: new Float64Array(0) });
  const sampleRows = matrix(6 * length, 6);
  const positions = positionSeries(fit).map((axes, craft): RowGroup => {
    const misclosures = counts.map((count, row) => sumIn(axes[row % 3].misclosures, row) / (count || 1));
    const [byConstants, byEmpirical] = [6, fit.empirical.length].map((columns) =>
      matrix(rows.count, columns),
    );
    for (let row = 0; row < rows.count; row++) {
      const at = 6 * samples[Math.floor(row / 3)];
      const own = axes[row % 3].sensitivities[craft]!.byConstants.subarray(at, at + 6);
      rowOf(byConstants, row).set(own);
      fit.empirical.forEach(({ [craft]: perturbation }, j) => {
        if (perturbation) rowOf(byEmpirical, row)[j] = dot(own, perturbation.constants.subarray(at));
      });
    }
    rows.partials(byConstants, block(sampleRows, craft * rows.count, 0));
    const partials = [
      { first: 6 * craft, columns: byConstants },
      { first: ORBIT_UNKNOWNS, columns: byEmpirical },
    ];
    return { series: { misclosures, partials, sensitivities: [] }, rows };
  });
  const positionNoise = usualNoise / Math.hypot(usualNoise, commonSigma);
  const ranging = rangingSeries(fit, fit.empirical);
  return { fit, ranging, positions, samples, sampleRows: sampleRows.data, positionNoise };
}

/** Under a filter an epoch cannot just weigh nothing, since its neighbours' rows hold it. It gets a bias of its own. */
export function fitEpochs(
  { fit, ranging, positions }: EpochRows,
  variances: Float64Array,
  { filter, sections }: Omit<Weighting, 'weights'>,
  dropped: readonly number[] = [],
): EpochFit {
  const unused = [...fit.layout.missing, ...dropped];
  const biases = filter.length > 0 ? unused.map((epoch) => ({ from: epoch, to: epoch + 1 })) : [];
  const weights = variances.map((variance) => variance ** -0.5);
  if (filter.length === 0) for (const epoch of unused) weights[epoch] = 0;
  const group = { series: withBiases(ranging, biases), rows: weighted({ weights, filter, sections }) };
  const { qr, misclosures } = arcSystem([group, ...positions], fit.empirical.length);
  const { solution, residuals: all } = qr.fit(misclosures);
  const residuals = ranging.misclosures.slice();
  for (const { first, columns } of ranging.partials)
    for (let i = 0, at = 0; i < residuals.length; i++)
      for (let j = 0; j < columns.columns; j++) residuals[i] -= solution[first + j] * columns.data[at++];
  for (const epoch of unused) residuals[epoch] = NaN;
  const used = weights.length - unused.length;
  return { weights, filter, sections, qr, weighted: all, residuals, used, outlierBiases: biases.length };
}
