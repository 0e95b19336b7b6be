// Who is alive. Each says so every beat, in a key that expires, so no two clocks are compared.
import type { Redis } from 'ioredis';
import { z } from 'zod';
import type { WorkerStatus } from '../run/run-view.js';

export const BEAT_MS = 500;
/** A run's main thread can be busy for seconds with a large matrix. */
const RUN_LIFE_MS = 30_000;
const WORKER_LIFE_MS = 5000;

const WORKERS = 'ebbflow:workers';
const workerKey = (name: string): string => `ebbflow:worker:${name}`;
const runKey = (run: string): string => `ebbflow:run:${run}`;

const workerStatus = z.object({
  name: z.string().max(300),
  threads: z.int(),
  arcsDone: z.int(),
  progress: z.number().optional(),
  holdsShares: z.boolean().optional(),
});

export const announceRun = (redis: Redis, run: string): Promise<unknown> =>
  redis.set(runKey(run), '', 'PX', RUN_LIFE_MS);
export const retireRun = (redis: Redis, run: string): Promise<unknown> => redis.del(runKey(run));
export const isRunAlive = async (redis: Redis, run: string): Promise<boolean> =>
  (await redis.exists(runKey(run))) > 0;

export const announceWorker = (redis: Redis, status: WorkerStatus): Promise<unknown> =>
  redis
    .multi()
    .set(workerKey(status.name), JSON.stringify(status), 'PX', WORKER_LIFE_MS)
    .sadd(WORKERS, status.name)
    .exec();
export const retireWorker = (redis: Redis, name: string): Promise<unknown> => redis.del(workerKey(name));

export async function livingWorkers(redis: Redis): Promise<WorkerStatus[]> {
  const names = (await redis.smembers(WORKERS)).sort();
  const values = names.length > 0 ? await redis.mget(names.map(workerKey)) : [];
  const gone = names.filter((_, i) => values[i] === null);
  if (gone.length > 0) await redis.srem(WORKERS, gone);
  return values.flatMap((value) => (value && workerStatus.safeParse(JSON.parse(value)).data) || []);
}
