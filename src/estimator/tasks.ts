import { RecentCache } from '../base/recent-cache.js';
import type { Arc } from '../base/records.js';
import type { Remote } from '../base/tasks.js';
import type { Algebra } from '../linalg/algebra.js';
import { type TileTasks, tileTasks } from '../linalg/tile-tasks.js';
import { type GridTasks, gridTasks } from '../physics/gridded/tasks.js';
import { arcEquations, type ArcAsRows, type ArcRequest } from './arc/rows/equations.js';
import { type OmissionRequest, omittedRows, type OmittedRows } from './arc/rows/omitted-rows.js';
import { arcResiduals } from './arc/fit.js';
import type { OrUnfit, Residuals } from './arc/outcome.js';
import { ArcContext } from './arc/context.js';
import { matrixFreeTasks, type MatrixFreeTasks } from './system/matrix-free/tasks.js';
import type { Linearisation } from './problem.js';

/** Validation takes several models in turn. */
const MODELS_KEPT = 4;

/** All the heavy work of an estimate, as one thread does it. */
export type EstimatorTasks = TileTasks &
  GridTasks &
  MatrixFreeTasks & {
    arcEquations(input: ArcRequest & { model: Linearisation }): ArcAsRows;
    arcOmittedRows(input: OmissionRequest & { model: Linearisation }): OrUnfit<OmittedRows>;
    arcResiduals(input: { model: Linearisation; arc: Arc }): OrUnfit<Residuals>;
  };

/** The threads, as the estimator uses them. */
export interface Threads {
  readonly tasks: Remote<EstimatorTasks>;
  readonly threads: number;
  /** How many arcs should be under way to keep them busy. */
  readonly arcsAhead: number;
  /** Their time so far on matrices, by which a live solve's cost is measured. */
  readonly matrixMs: number;
}

export function estimatorTasks(algebra: Algebra): EstimatorTasks {
  const contexts = new RecentCache<ArcContext>(MODELS_KEPT);
  const contextFor = (model: Linearisation): ArcContext =>
    contexts.get(model.grid?.plan.id ?? model.id, () => new ArcContext(model, algebra));
  return {
    ...tileTasks(algebra),
    // A context would keep its model's grid from being freed.
    ...gridTasks(() => contexts.clear()),
    ...matrixFreeTasks(algebra, contextFor),
    arcOmittedRows: ({ model, ...request }) => omittedRows(contextFor(model), request),
    arcResiduals: ({ model, arc }) => arcResiduals(contextFor(model), arc),
    arcEquations: ({ model, ...request }) => arcEquations(contextFor(model), request),
  };
}
