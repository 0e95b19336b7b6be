import type { Arc } from '../../base/records.js';
import { sumOfSquares } from '../../base/statistics.js';
import { ArcFit, unlessUnfit } from './arc-fit.js';
import type { LocalSystem } from './local-system.js';
import type { Workbench } from './workbench.js';

export interface RangingResiduals {
  /** By epoch; NaN where no record is used. */
  readonly residuals: Float32Array;
  readonly residualRms: number;
  /** Of all the residuals, and of the part that no field of the estimated degree can change. */
  readonly squares: number;
  readonly leftOverSquares: number;
}

export type ArcResiduals = (RangingResiduals & { readonly unfit?: undefined }) | { readonly unfit: string };

/** Once the arc's own unknowns are fitted. */
export function rangingResiduals(system: LocalSystem): RangingResiduals {
  const { projection, residuals } = system.groups[0];
  const leftOver = projection.leftOver(residuals);
  const inBand = system.firstResiduals();
  const fitted = projection.series(inBand);
  const leftOverSquares = sumOfSquares(leftOver);
  const squares = leftOverSquares + sumOfSquares(inBand);
  return {
    residuals: Float32Array.from(
      leftOver.map((value, i) => (projection.observed[i] ? value + fitted[i] : NaN)),
    ),
    residualRms: Math.sqrt(squares / projection.observedCount),
    squares,
    leftOverSquares,
  };
}

/** With the a-priori weights and no spike screen, so that all models are judged on the same records. */
export function arcResiduals(bench: Workbench, arc: Arc): ArcResiduals {
  return unlessUnfit(() =>
    rangingResiduals(new ArcFit(arc, bench, false).system(bench.settings.sigmaRanging)),
  );
}
