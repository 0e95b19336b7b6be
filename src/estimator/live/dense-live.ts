import type { Arc } from '../../base/records.js';
import { constraintWeights } from '../constraint.js';
import { matchedToData } from '../driver/kaula.js';
import { type Linearisation, linearise } from '../problem.js';
import { solutionOf } from '../solution.js';
import type { DenseSystem } from '../system/dense/dense-system.js';
import type { ArcArchive } from '../system/normal-system.js';
import type { Threads } from '../tasks.js';
import type { LiveResiduals, LiveSolver, LiveStep } from './live-solver.js';

/** Each arc's residuals cost two more fits, so only so many of the newest get them. */
const MOST_ARCS_TESTED = 4;
/** As |ln| of σ₀² over the last one's. Beyond it a solve is made again. */
const MISMATCH = 1;

/** Solves the streamed matrix, held by Kaula's rule against data that fit as the last ones did. */
export class DenseLive implements LiveSolver {
  /** What its solutions count as. */
  pass = 1;
  /** The last solution's σ₀ and forces, and the end of its arcs. */
  private last: { sigma0: number; model?: Linearisation; time: number } = { sigma0: 1, time: -Infinity };

  constructor(
    private readonly streamed: DenseSystem,
    private readonly pool: Threads,
  ) {}

  async step(archive?: ArcArchive): Promise<LiveStep> {
    const { streamed, pool, last } = this;
    const { problem, unknowns } = streamed;
    const solved = await streamed.sums.settled(async () => {
      if (streamed.arcs.size === 0) return undefined;
      const started = pool.matrixMs;
      const weights = constraintWeights(unknowns, { body: problem.settings.body });
      const adjustment = await streamed.adjust(await matchedToData(streamed, weights, last.sigma0, MISMATCH));
      const errors = await streamed.errors(adjustment.sigma0);
      const about = { time: streamed.last.end, pass: this.pass, arcs: streamed.arcs.size, constrained: true };
      const solution = solutionOf(problem, unknowns, adjustment, errors, about);
      const newest = [...streamed.arcs.keys()].filter((start) => start > last.time).slice(-MOST_ARCS_TESTED);
      return { solution, adjustment, newest, costMs: pool.matrixMs - started };
    });
    if (!solved) return { residuals: [], costMs: 0, hasMore: false };
    const { solution, adjustment, newest, costMs } = solved;
    const model = archive && linearise(problem, { unknowns, correction: adjustment.correction, noise: [] });
    this.last = { sigma0: adjustment.sigma0, model, time: solution.time };
    const started = performance.now();
    const tests: Promise<LiveResiduals[]>[] = [];
    for await (const arc of (last.model && archive?.(new Set(newest))) ?? [])
      tests.push(this.residuals(arc, last.model!, 'before'), this.residuals(arc, model!, 'after'));
    const residuals = (await Promise.all(tests)).flat();
    return { solution, residuals, costMs: costMs + performance.now() - started, hasMore: false };
  }

  private async residuals(
    arc: Arc,
    model: Linearisation,
    moment: LiveResiduals['moment'],
  ): Promise<LiveResiduals[]> {
    const found = await this.pool.tasks.arcResiduals({ model, arc });
    if (found.unfit !== undefined) return [];
    return [{ start: arc.time, moment, residuals: found.residuals, residualRms: found.residualRms }];
  }
}
