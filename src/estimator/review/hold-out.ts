// Arcs that a solution has not seen test its errors with no truth.
import { pMapIterable } from 'p-map';
import type { Arc } from '../../base/records.js';
import { median, rms } from '../../base/statistics.js';
import { less, rowOf, transposed } from '../../linalg/matrix.js';
import type { Linearised } from '../arc/operator/linearise.js';
import type { ArcOutcome, Residuals } from '../arc/outcome.js';
import { linearise, type Problem } from '../problem.js';
import type { HoldOut } from '../solution.js';
import { NormalOperator } from '../system/matrix-free/normal-operator.js';
import type {
  ArcArchive,
  FormalErrors,
  PassRequest,
  PassSummary,
  Revision,
} from '../system/normal-system.js';
import type { Threads } from '../tasks.js';
import { FORCES_AN_EPOCH, withGrid } from '../with-grid.js';

/** So many arcs are in memory at a time. */
const BATCH = 200;
/** An arc's noise, and what the omitted degrees add at its height, is that of so many used arcs nearest in time. */
const NEIGHBOURS = 4;
/** For the choice of a grid. */
const EPOCHS_AN_ARC = 700;

export interface Prediction {
  readonly problem: Problem;
  readonly pool: Threads;
  readonly used: Pick<PassSummary, 'unknowns' | 'arcs'>;
  readonly final: PassRequest;
  readonly errors: FormalErrors;
}

type Predicted = Linearised & Residuals & { readonly start: number };

const rmsOf = (series: Float64Array): number => rms(series.filter((value) => !Number.isNaN(value)));

function noiseNear(start: number, { used, final }: Prediction): number {
  const nearest = [...used.arcs]
    .sort(([a], [b]) => Math.abs(a - start) - Math.abs(b - start))
    .slice(0, NEIGHBOURS);
  // The solution has taken up part of their noise.
  return (
    median(nearest.map(([, arc]) => arc.fitness?.residual ?? arc.estimated)) /
    Math.sqrt(final.variances.redundancyRatio)
  );
}

/** The RMS of each arc's residuals, and that which the draws of the solution's error give with the noise. */
async function againstPromise(
  arcs: readonly Predicted[],
  prediction: Prediction,
): Promise<{ residual: number; promised: number }[]> {
  const { problem, pool, used, final, errors } = prediction;
  const operator = new NormalOperator(used.unknowns, used.unknowns.degree, problem.prior, pool);
  await operator.useArcs(arcs.map((arc) => arc.operator));
  const missing = arcs.map(({ residuals }) =>
    [...residuals.keys()].filter((epoch) => Number.isNaN(residuals[epoch])),
  );
  const seen = await operator.residuals(new Float64Array(used.unknowns.size), missing);
  const variances = arcs.map(({ start }) => noiseNear(start, prediction) ** 2);
  const draws = transposed(errors.draws);
  for (let k = 0; k < draws.rows; k++) {
    const moved = await operator.residuals(
      rowOf(draws, k).map((value) => final.sigma0 * value),
      missing,
    );
    moved.forEach((series, j) => (variances[j] += rmsOf(less(series, seen[j])) ** 2 / draws.rows));
  }
  return seen.map((series, j) => ({ residual: rmsOf(series), promised: Math.sqrt(variances[j]) }));
}

/** Yields each arc with its residuals in the final field. Returns nothing if none is fit for that. */
export async function* predict(
  starts: ReadonlySet<number>,
  archive: ArcArchive,
  prediction: Prediction,
): AsyncGenerator<Revision, HoldOut | undefined> {
  if (starts.size === 0) return undefined;
  const { problem, pool, used, final } = prediction;
  const plain = linearise(problem, { unknowns: used.unknowns, correction: final.correction, noise: [] });
  const model = await withGrid(
    plain,
    pool.tasks,
    pool.threads,
    FORCES_AN_EPOCH * EPOCHS_AN_ARC * starts.size,
  );
  const request = { model, noise: [], redundancyRatio: 1, twins: 0, isFirstPass: false, isSpiked: true };
  const linearised = async (arc: Arc): Promise<[Arc, ArcOutcome<Linearised>]> => [
    arc,
    await pool.tasks.arcOperator({ ...request, arc }),
  ];
  const batch: Predicted[] = [];
  const found: { residual: number; promised: number }[] = [];
  let done = 0;
  for await (const [arc, outcome] of pMapIterable(archive(starts), linearised, {
    concurrency: pool.arcsAhead,
  })) {
    if (outcome.unfit === undefined) batch.push({ ...outcome, ...outcome.quality, start: arc.time });
    if (batch.length === BATCH) found.push(...(await againstPromise(batch.splice(0), prediction)));
    yield { kind: 'revision', arc, outcome, progress: ++done / starts.size };
  }
  if (batch.length > 0) found.push(...(await againstPromise(batch, prediction)));
  if (found.length === 0) return undefined;
  return {
    arcs: found.length,
    residual: median(found.map(({ residual }) => residual)),
    promised: median(found.map(({ promised }) => promised)),
    ratio: median(found.map(({ residual, promised }) => residual / promised)),
  };
}
