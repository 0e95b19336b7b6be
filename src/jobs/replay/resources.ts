import { forecast } from '../../estimator/driver/forecast.js';
import { isIterative } from '../../estimator/driver/schedule.js';
import { WorkerPool } from '../../estimator/threads/worker-pool.js';
import { threadsOf } from '../../options/run-options.js';
import type { RunStore } from '../../store/run-store.js';
import type { Hold } from '../../streams/holding.js';
import { epochsIn, type Source } from '../../streams/source.js';
import type { FrontEnd } from '../shared/front-end.js';
import { gigabytes, requireMemory } from '../shared/memory-check.js';
import { openRun } from '../shared/run-folder.js';
import type { Plan } from './plan.js';
import { connectQueue, type QueueConnection } from './queue-connection.js';

/** What an estimate holds while it runs. */
export interface Resources {
  readonly pool: WorkerPool;
  readonly store: RunStore;
  readonly connection?: QueueConnection;
}

const duration = (seconds: number): string =>
  seconds < 2 * 3600 ? `${Math.ceil(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;

/** Refuses a run that will not fit, now that the length of its input is known. */
export function describeCost(
  { problem, options }: Plan,
  { pool, store }: Resources,
  source: Source,
): string[] {
  const epochs = epochsIn(source);
  const memory = requireMemory(
    { ...problem, epochs: options.queue === undefined ? epochs : 0 },
    pool.threads,
    options.maxMemory,
  );
  const run = `Run ${store.folder}: degree ${options.degree}, about ${gigabytes(memory)} of memory, ${isIterative(options) ? 'iterative, ' : ''}${pool.threads} threads, ${pool.algebraName}`;
  if (!isIterative(options) || source.live || options.queue !== undefined) return [run];
  const { seconds, diskBytes } = forecast(problem.settings, epochs, pool.threads, options.passes);
  return [
    run,
    `From the start it takes roughly ${duration(seconds)} at full speed, and ${gigabytes(diskBytes)} of disk`,
  ];
}

/** The store comes after all that can fail without it, so that a wrong option leaves no run behind. */
export async function openResources(plan: Plan, frontEnd: FrontEnd, hold: Hold): Promise<Resources> {
  const { input, options, settings } = plan;
  const pool = hold(new WorkerPool(threadsOf(options), options.algebra));
  const connection = hold(await connectQueue(options, frontEnd));
  const store = hold(
    await openRun(options.out, 'replay', settings, frontEnd.warn, input.obstacleToRereading),
  );
  return { pool, store, connection };
}
