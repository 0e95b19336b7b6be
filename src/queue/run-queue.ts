// A run's side of the queue, from the first connection to the last file removed.
import { createHash } from 'node:crypto';
import { mkdir, rm, rmdir } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, resolve } from 'node:path';
import type { Redis } from 'ioredis';
import type { Observable } from 'rxjs';
import { InputError } from '../base/input-error.js';
import { VERSION } from '../base/version.js';
import type { ArcEvaluator, EvaluatorTarget } from '../estimator/system/dense/arc-evaluator.js';
import type { ArcKeeper } from '../estimator/system/matrix-free/arc-keeper.js';
import type { WorkerStatus } from '../run/run-view.js';
import { Exchange } from '../store/exchange.js';
import { queueFolder } from '../store/result-files.js';
import { type QueueCosts, QueueEvaluator, type SpanOptions } from './queue-evaluator.js';
import { type ProductCosts, QueueKeeper } from './shares/queue-keeper.js';
import { SpanBoard } from './span-board.js';

export interface RunQueue {
  readonly workers$: Observable<readonly WorkerStatus[]>;
  readonly evaluator: (target: EvaluatorTarget) => ArcEvaluator;
  readonly keeper: ArcKeeper;
  costs(): (QueueCosts & ProductCosts) | undefined;
  close(): Promise<void>;
}

/** The caller holds the run in `runFolder`, so what an earlier process left for it is litter. */
export async function openRunQueue(
  redis: Redis,
  runFolder: string,
  options: SpanOptions & { readonly queueDir?: string; warn(message: string): void },
): Promise<RunQueue> {
  const root = resolve(options.queueDir ?? queueFolder(runFolder));
  const run = `run-${createHash('sha256')
    .update(`${hostname()} ${resolve(runFolder)}`)
    .digest('hex')
    .slice(0, 16)}`;
  const exchange = new Exchange(join(root, run));
  // A worker may be writing into it.
  const clear = (): Promise<void> => rm(exchange.folder, { recursive: true, force: true, maxRetries: 5 });
  try {
    await clear();
    await mkdir(exchange.folder, { recursive: true });
  } catch (error) {
    throw InputError.unreadable(root, error);
  }
  const board = new SpanBoard(redis, exchange, { version: VERSION, root, run }, options.warn);
  const keeper = new QueueKeeper(exchange, board, options.spanArcs * options.maxSpans, options.warn);
  let evaluator: QueueEvaluator | undefined;
  return {
    workers$: board.workers$,
    evaluator: (target) => (evaluator = new QueueEvaluator(target, exchange, board, options)),
    keeper,
    costs: () => evaluator && { ...evaluator.costs, ...keeper.costs },
    async close() {
      await board.close();
      await clear();
      if (options.queueDir === undefined) await rmdir(root).catch(() => undefined);
    },
  };
}
