import { from } from 'rxjs';
import type { Arc, RangingKind } from '../../base/records.js';
import { orbitAgreement, roughness } from '../../estimator/data-quality.js';
import { linearise, type Problem } from '../../estimator/problem.js';
import { WorkerPool } from '../../estimator/threads/worker-pool.js';
import { FORCES_AN_EPOCH, withGrid } from '../../estimator/with-grid.js';
import type { CheckSettings } from '../../options/check-options.js';
import { threadsOf } from '../../options/run-options.js';
import { unfitAssessment } from '../../run/accumulate.js';
import { assessEach } from '../../run/assess-each.js';
import type { Analysis, Assessment } from '../../run/events.js';
import type { Ledger } from '../../run/ledger.js';
import type { Hold } from '../../streams/holding.js';

/** Enough to keep the store busy while the next arc is read. */
const ARCS_AHEAD = 4;

export interface ArcChecks {
  readonly analysis: Analysis;
  readonly arcsAhead: number;
}

/** Where gravity hides an arc's noise, its roughness stands in as an upper bound. */
const assessmentOf = (arc: Arc, ledger: Ledger, observable: RangingKind): Assessment => ({
  quality: { sigma: ledger.noiseOf(arc) ?? roughness(arc, observable), orbitAgreement: orbitAgreement(arc) },
  dropped: [],
});

export const withoutField = (ledger: Ledger, observable: RangingKind): ArcChecks => ({
  analysis: assessEach((arc) => [assessmentOf(arc, ledger, observable)]),
  arcsAhead: ARCS_AHEAD,
});

/** Also fits each arc in the prior, for its residuals. The input has about so many `epochs`. */
export async function inField(
  problem: Problem,
  ledger: Ledger,
  epochs: number,
  options: CheckSettings,
  hold: Hold,
): Promise<ArcChecks> {
  const pool = hold(new WorkerPool(threadsOf(options), options.algebra));
  const model = await withGrid(linearise(problem), pool.tasks, pool.threads, FORCES_AN_EPOCH * epochs);
  async function fitted(arc: Arc): Promise<Assessment> {
    const { quality } = assessmentOf(arc, ledger, problem.settings.observable);
    const { unfit, residuals, residualRms } = await pool.tasks.arcResiduals({ model, arc });
    if (unfit === undefined)
      return { quality: { ...quality!, residual: residualRms }, dropped: [], residuals };
    return unfitAssessment(arc, unfit);
  }
  return { analysis: assessEach((arc) => from(fitted(arc))), arcsAhead: pool.arcsAhead };
}
