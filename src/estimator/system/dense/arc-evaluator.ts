import type { Remote } from '../../../base/tasks.js';
import type { Matrix } from '../../../linalg/matrix.js';
import type { TiledTriangle } from '../../../linalg/tiled-triangle.js';
import type { NormalAccumulator } from './accumulator.js';
import type { ArcAsRows, ArcRequest } from '../../arc/rows/equations.js';
import { arcLayout } from '../../arc/layout.js';
import type { EstimatorTasks } from '../../tasks.js';
import type { Linearisation } from '../../problem.js';

export interface ArcTask extends Omit<ArcRequest, 'design'> {
  /** 1 adds the arc to the equations, -1 takes its rows off the matrix, and 0 leaves them as they are. */
  readonly sign: 1 | -1 | 0;
}

/** Turns arcs into equations: on this machine's threads, or on those of others. */
export interface ArcEvaluator {
  /** How many arcs should be under way to keep it busy. */
  readonly arcsAhead: number;
  /** A call of the accumulator's `settled` sees either both the arc's rows and what `note` did, or neither. */
  evaluate(model: Linearisation, task: ArcTask, note?: (outcome: ArcAsRows) => void): Promise<ArcAsRows>;
  /** No further task will come until those given are done. */
  flush(): void;
}

/** Where an evaluator puts its sums. */
export interface EvaluatorTarget {
  readonly equations: NormalAccumulator;
  /** A matrix of the same size to write in, while `equations.settled` holds. */
  scratch(): TiledTriangle;
}

export function localEvaluator(
  equations: NormalAccumulator,
  tasks: Remote<EstimatorTasks>,
  arcsAhead: number,
): ArcEvaluator {
  return {
    arcsAhead,
    evaluate(model, { sign, ...request }, note) {
      const fill = async (design?: Matrix): Promise<ArcAsRows> => {
        const outcome = await tasks.arcEquations({ ...request, model, design });
        note?.(outcome);
        return outcome;
      };
      return sign === 0 ? fill() : equations.addRows(arcLayout(request.arc, model.settings).rows, fill, sign);
    },
    flush: () => undefined,
  };
}
