// One thread's share of the work on a grid. All large arrays are in shared memory.
import { collectGarbage } from '../../base/collect-garbage.js';
import { RecentCache } from '../../base/recent-cache.js';
import type { Coefficients } from '../field.js';
import { type Band, BandSweep } from './band-sweep.js';
import { startGridKernel } from './kernel.js';
import { MeridianTransform, ORDERS_TOGETHER } from './meridian-transform.js';
import { type GridPlan, type GridRows, rowCount, spectrumLength } from './plan.js';
import { keyPoints, placePoints } from './sorted-points.js';

/** Share `index` of `count`, which are about equal in work. */
export interface Share {
  readonly plan: GridPlan;
  readonly rows: GridRows;
  readonly index: number;
  readonly count: number;
}

export type GridTasks = {
  keyPoints: typeof keyPoints;
  placePoints: typeof placePoints;
  /** From the coefficients to the rows' spectra. */
  synthesiseOrders(input: Share & { coefficients: Coefficients }): void;
  /** The transpose, which writes the coefficients. */
  analyseOrders(input: Share & { coefficients: Coefficients }): void;
  /** Replaces spectra by cells. */
  synthesiseRows(input: Share): void;
  gatherBand(input: Band & { plan: GridPlan }): void;
  spreadBand(input: Band & { plan: GridPlan }): void;
};

/** Two for each thread, so that one that is held up does not hold up the others. */
export const shareCount = (threads: number): number => (threads === 1 ? 1 : 2 * threads);

/** The live solution takes turns with three. */
const PLANS_KEPT = 3;

function* firstOrders({ plan, index, count }: Share): Generator<number> {
  for (let m = index * ORDERS_TOGETHER; m <= plan.degree; m += count * ORDERS_TOGETHER) yield m;
}

/** `dropGrids` has the thread let go of the grids that it keeps elsewhere, when it begins a new one. */
export function gridTasks(dropGrids?: () => void): GridTasks {
  const transforms = new RecentCache<MeridianTransform>(PLANS_KEPT);
  const sweeps = new RecentCache<BandSweep>(PLANS_KEPT);
  const transformFor = (plan: GridPlan): MeridianTransform =>
    transforms.get(plan.id, () => {
      // A new plan takes the place of an old one, whose arrays this thread may still hold.
      dropGrids?.();
      collectGarbage();
      return new MeridianTransform(plan);
    });
  const sweepFor = (plan: GridPlan): BandSweep => sweeps.get(plan.id, () => new BandSweep(plan));

  return {
    keyPoints,
    placePoints,
    synthesiseOrders(share) {
      for (const m of firstOrders(share))
        transformFor(share.plan).synthesise(m, share.coefficients, share.rows);
    },
    analyseOrders(share) {
      for (const m of firstOrders(share)) transformFor(share.plan).analyse(m, share.coefficients, share.rows);
    },
    synthesiseRows({ plan, rows: { values, stride }, index, count }) {
      const { kernel, parts } = startGridKernel(plan, { spectrum: spectrumLength(plan), cells: stride });
      for (let row = index; row < rowCount(plan); row += count) {
        parts.spectrum.set(values.subarray(row * stride, row * stride + parts.spectrum.length));
        kernel.transformRow(plan.isSingle, false, parts.spectrum.byteOffset, parts.cells.byteOffset);
        values.set(parts.cells, row * stride);
      }
    },
    gatherBand: (band) => sweepFor(band.plan).gather(band),
    spreadBand: (band) => sweepFor(band.plan).spread(band),
  };
}
