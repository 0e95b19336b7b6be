import { isInputError } from '../base/input-error.js';
import { sharedCopy } from '../base/tasks.js';
import { NormalAccumulator } from '../estimator/system/dense/accumulator.js';
import { localEvaluator } from '../estimator/system/dense/arc-evaluator.js';
import type { Linearisation } from '../estimator/problem.js';
import type { WorkerPool } from '../estimator/threads/worker-pool.js';
import { Unknowns } from '../estimator/unknowns.js';
import { withGrid } from '../estimator/with-grid.js';
import type { Exchange, Span, SpanResult } from '../store/exchange.js';
import pMap from 'p-map';

/** A worker cannot know its share of a pass, so it reckons with the forces of about ten days. */
const FORCE_POINTS = 1e6;

/** Evaluates spans just as a run without a queue evaluates its arcs, and writes their results. */
export class SpanComputer {
  /** Kept from span to span, since its memory is dear to come by. */
  private equations?: NormalAccumulator;
  /** The last models, with their grids. */
  private readonly gridded = new Map<string, { id: string; made: Promise<Linearisation> }>();

  constructor(private readonly pool: Pick<WorkerPool, 'tasks' | 'threads' | 'arcsAhead'>) {}

  /** `onArc` hears of each arc that is done. */
  async compute(
    exchange: Exchange,
    name: string,
    span: Span,
    model: Linearisation,
    onArc: () => void,
  ): Promise<void> {
    const result = await this.resultOf(exchange, name, span, model, onArc).catch((error: unknown) => {
      // Updates may still be under way in it.
      this.equations = undefined;
      if (isInputError(error)) return { badInput: error.message };
      throw error;
    });
    await exchange.putResult(name, result);
  }

  /** A live run's spans and its shares take turns, each with a model of its own. */
  withGrid(model: Linearisation, purpose: 'span' | 'share' = 'span'): Promise<Linearisation> {
    const { gridded, pool } = this;
    if (gridded.get(purpose)?.id === model.id) return gridded.get(purpose)!.made;
    // Dropped first, the old grid is freed before the new one is filled.
    gridded.delete(purpose);
    gridded.set(purpose, { id: model.id, made: withGrid(model, pool.tasks, pool.threads, FORCE_POINTS) });
    return gridded.get(purpose)!.made;
  }

  private async resultOf(
    exchange: Exchange,
    name: string,
    span: Span,
    model: Linearisation,
    onArc: () => void,
  ): Promise<SpanResult> {
    const started = performance.now();
    const { sign } = span;
    const probes = span.probes && { ...span.probes, data: sharedCopy(span.probes.data) };
    const size = Unknowns.count(model.settings.degree, model.settings.estimate);
    if (this.equations?.size !== size) this.equations = new NormalAccumulator(size, this.pool.tasks);
    else if (sign !== 0) this.equations.matrix.clear();
    const { equations } = this;
    const evaluator = localEvaluator(equations, this.pool.tasks, this.pool.arcsAhead);
    const gridded = await this.withGrid(model);
    const outcomes = await pMap(
      span.arcs,
      (task) => evaluator.evaluate(gridded, { ...task, sign, probes }).finally(onArc),
      { concurrency: evaluator.arcsAhead },
    );
    await equations.settled(() => undefined);
    const computed = performance.now();
    const matrix = sign === 0 ? undefined : await exchange.putMatrix(name, equations.matrix);
    return {
      outcomes,
      matrix,
      computing: (computed - started) / 1000,
      writing: (performance.now() - computed) / 1000,
    };
  }
}
