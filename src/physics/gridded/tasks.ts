// One thread's share of the work on a grid. All large arrays are in shared memory.
import { collectGarbage } from '../../base/collect-garbage.js';
import { RecentCache } from '../../base/recent-cache.js';
import type { Algebra } from '../../linalg/algebra.js';
import type { Coefficients } from '../field.js';
import { type Band, BandSweep } from './band-sweep.js';
import { MeridianTransform } from './meridian-transform.js';
import { type GridPlan, type GridRows, rowCount, spectrumLength } from './plan.js';
import { RowTransform } from './row-transform.js';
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
/** Orders that are neighbours in memory go to one thread, so that threads seldom write to one cache line. */
const ORDERS_TOGETHER = 8;

function* evenOrders({ plan, index, count }: Share): Generator<number> {
  for (let m = 0; m <= plan.degree; m += 2) if (Math.floor(m / ORDERS_TOGETHER) % count === index) yield m;
}

/** `dropGrids` has the thread let go of the grids that it keeps elsewhere, when it begins a new one. */
export function gridTasks(algebra: Algebra, dropGrids?: () => void): GridTasks {
  const transforms = new RecentCache<MeridianTransform>(PLANS_KEPT);
  const sweeps = new RecentCache<BandSweep>(PLANS_KEPT);
  const transformFor = (plan: GridPlan): MeridianTransform =>
    transforms.get(plan.id, () => {
      // A new plan takes the place of an old one, whose arrays this thread may still hold.
      dropGrids?.();
      collectGarbage();
      return new MeridianTransform(plan, algebra);
    });
  const sweepFor = (plan: GridPlan): BandSweep => sweeps.get(plan.id, () => new BandSweep(plan));

  return {
    keyPoints,
    placePoints,
    synthesiseOrders(share) {
      for (const m of evenOrders(share))
        transformFor(share.plan).synthesise(m, share.coefficients, share.rows);
    },
    analyseOrders(share) {
      for (const m of evenOrders(share)) transformFor(share.plan).analyse(m, share.coefficients, share.rows);
    },
    synthesiseRows({ plan, rows: { values, stride }, index, count }) {
      const transform = new RowTransform(plan);
      const spectrum = new Float64Array(spectrumLength(plan));
      for (let row = index; row < rowCount(plan); row += count) {
        const cells = values.subarray(row * stride, (row + 1) * stride);
        spectrum.set(cells.subarray(0, spectrum.length));
        transform.synthesise(spectrum, cells);
      }
    },
    gatherBand: (band) => sweepFor(band.plan).gather(band),
    spreadBand: (band) => sweepFor(band.plan).spread(band),
  };
}
