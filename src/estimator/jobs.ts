import { RecentCache } from '../base/recent-cache.js';
import type { Algebra } from '../linalg/algebra.js';
import { type TileJobs, tileJobs } from '../linalg/tile-jobs.js';
import { arcEquations, type ArcOutcome, type ArcRequest } from './arc/arc-equations.js';
import { Workbench } from './arc/workbench.js';
import type { Linearisation } from './problem.js';

/** All the heavy work of an estimate, as one thread does it. */
export type EstimatorJobs = TileJobs & {
  arcEquations(input: ArcRequest & { model: Linearisation }): ArcOutcome;
};

export function estimatorJobs(algebra: Algebra): EstimatorJobs {
  const benches = new RecentCache<Workbench>(1);
  const benchFor = (model: Linearisation): Workbench =>
    benches.get(model.id, () => new Workbench(model, algebra));
  return {
    ...tileJobs(algebra),
    arcEquations: ({ model, ...request }) => arcEquations(benchFor(model), request),
  };
}
