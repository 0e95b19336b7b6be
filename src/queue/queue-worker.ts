import { access, constants } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import PQueue from 'p-queue';
import { InputError, isInputError } from '../base/input-error.js';
import { VERSION } from '../base/version.js';
import type { Linearisation } from '../estimator/problem.js';
import type { WorkerStatus } from '../run/run-view.js';
import type { WorkerPool } from '../estimator/threads/worker-pool.js';
import { Exchange, isMissing } from '../store/exchange.js';
import { announceWorker, BEAT_MS, isRunAlive, retireWorker } from './presence.js';
import { ifConnected, replyOf } from './redis.js';
import type { Call } from './shares/calls.js';
import { ShareHolder } from './shares/share-holder.js';
import { SpanComputer } from './span-computer.js';
import { ownQueueName, QUEUE_NAME, type SpanOffer, spanOffer } from './span-offer.js';

/** A dead worker's span goes to another after its lock has run out and two checks have passed. */
const LOCK_MS = 8000;
const STALL_CHECK_MS = 2000;
/** BullMQ repeats a failed command at once and for ever. Errors that come without a lull for so long end the worker. */
const FAILING_MS = 3000;
const LULL_MS = 1000;

type Work = (exchange: Exchange, name: string, run: string) => Promise<void>;

export interface QueueWorkerOptions {
  /** The shared directory, where this machine has it under another path than the run's. */
  readonly queueDir?: string;
  /** Leave after so long without a span. */
  readonly idleSeconds?: number;
  /** Throws an InputError if this machine cannot take spans of the model. */
  admit(model: Linearisation): void;
  say(message: string): void;
}

/** Takes spans and calls from any run on the queue, one at a time. */
export class QueueWorker {
  /** Resolves when it has left. Rejects with the cause if it is unfit for a run's work, which others then get. */
  readonly done: Promise<void>;
  private status: WorkerStatus;
  private readonly workers: readonly Worker[];
  private readonly computer: SpanComputer;
  private model?: Linearisation;
  /** By run. */
  private readonly shares = new Map<string, ShareHolder>();
  private readonly turns = new PQueue({ concurrency: 1 });
  private idleSince = performance.now();
  private leaving = false;
  private failing = { since: 0, last: -Infinity };
  private end!: (cause?: Error) => void;

  constructor(
    private readonly redis: Redis,
    private readonly pool: WorkerPool,
    private readonly options: QueueWorkerOptions,
  ) {
    this.status = {
      name: `${hostname()}:${process.pid}`,
      threads: pool.threads,
      arcsDone: 0,
      holdsShares: true,
    };
    this.computer = new SpanComputer(pool);
    this.workers = [
      this.listen(QUEUE_NAME, (exchange, name) => this.computeSpan(exchange, name)),
      this.listen(ownQueueName(this.status.name), (exchange, name, run) =>
        this.answerCall(exchange, name, run),
      ),
    ];
    const timer = setInterval(() => this.beat(), BEAT_MS);
    this.done = new Promise<Error | undefined>((resolve) => (this.end = resolve)).then(async (cause) => {
      await this.turns.onIdle();
      clearInterval(timer);
      await ifConnected(redis, async () => {
        await Promise.all([...this.workers.map((one) => one.close()), retireWorker(redis, this.status.name)]);
        const own = new Queue(ownQueueName(this.status.name), { connection: redis });
        await own.obliterate({ force: true }).finally(() => own.close());
      });
      if (cause) throw cause;
    });
  }

  /** After the span in hand. */
  leave(cause?: Error): void {
    this.leaving = true;
    for (const worker of this.workers) void worker.pause(true);
    this.end(cause);
  }

  private listen(queue: string, work: Work): Worker {
    const worker = new Worker(queue, (job) => this.turns.add(() => this.take(job.data, work)), {
      connection: this.redis,
      // If it ran without having started, it would spin and never let a signal through.
      autorun: false,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: BEAT_MS,
    });
    worker.on('error', (error) => this.noteError(error));
    worker
      .waitUntilReady()
      .then(() => (this.leaving ? undefined : worker.run()))
      .catch((error: Error) => this.leave(new Error(`the queue cannot start: ${replyOf(error)}`)));
    return worker;
  }

  /** Lost connections and locks pass, and the run offers again whatever they cost. */
  private noteError(error: Error): void {
    if (this.redis.status !== 'ready' || this.leaving) return;
    const now = performance.now();
    this.failing = { since: now - this.failing.last > LULL_MS ? now : this.failing.since, last: now };
    if (now - this.failing.since > FAILING_MS)
      this.leave(new Error(`Redis keeps refusing the queue's commands: ${replyOf(error)}`));
  }

  private beat(): void {
    if (this.redis.status === 'ready') this.announce().catch(() => undefined);
    const idleSeconds = this.status.progress === undefined ? (performance.now() - this.idleSince) / 1000 : 0;
    if (idleSeconds > (this.options.idleSeconds ?? Infinity)) this.leave();
  }

  private async announce(): Promise<void> {
    await announceWorker(this.redis, this.status);
    for (const run of this.shares.keys()) if (!(await isRunAlive(this.redis, run))) this.shares.delete(run);
  }

  /** A job that ends without a result is offered again, if its run still wants it. */
  private async take(data: unknown, work: Work): Promise<void> {
    const job = spanOffer.parse(data);
    if (this.leaving || !(await isRunAlive(this.redis, job.run))) return;
    try {
      const exchange = await this.exchangeOf(job);
      if (!(await exchange.hasResult(job.span))) await work(exchange, job.span, job.run);
    } catch (error) {
      // The run has the span from another worker, or has ended.
      if (isMissing(error)) return;
      if (!isInputError(error)) throw error;
      if (await isRunAlive(this.redis, job.run)) this.leave(error);
    } finally {
      this.status = { ...this.status, progress: undefined };
      this.idleSince = performance.now();
    }
  }

  private async exchangeOf({ version, root, run }: SpanOffer): Promise<Exchange> {
    if (version !== VERSION)
      throw new InputError(`a run on this queue has ebbflow ${version}, and this worker ${VERSION}`);
    const exchange = new Exchange(join(this.options.queueDir ?? root, run));
    await access(exchange.folder, constants.R_OK | constants.W_OK).catch((error: unknown) => {
      throw new InputError(
        `${InputError.unreadable(exchange.folder, error).message}. Workers need the run's --queue-dir; give its path on this machine`,
      );
    });
    return exchange;
  }

  /** Gives what to call for each of so many arcs. */
  private begin(arcs: number): () => void {
    let done = 0;
    this.status = { ...this.status, progress: 0 };
    return () => {
      this.status = { ...this.status, arcsDone: this.status.arcsDone + 1, progress: ++done / arcs };
    };
  }

  private async answerCall(exchange: Exchange, name: string, run: string): Promise<void> {
    const call = await exchange.span<Call>(name);
    const onArc = this.begin('orders' in call ? call.orders.length : 0);
    if (this.shares.get(run)?.model.id !== call.modelId) {
      const model = await exchange.model(call.modelId);
      // A share has forces, but no matrix.
      this.options.admit({ ...model, settings: { ...model.settings, degree: 2 } });
      this.shares.delete(run);
      this.shares.set(
        run,
        new ShareHolder(model, () => this.computer.withGrid(model, 'share'), exchange, this.pool),
      );
      this.options.say(`a share of a pass at degree ${model.settings.degree}`);
    }
    await exchange.putResult(name, await this.shares.get(run)!.answer(call, onArc));
  }

  private async computeSpan(exchange: Exchange, name: string): Promise<void> {
    const span = await exchange.span(name);
    if (this.model?.id !== span.modelId) this.model = await exchange.model(span.modelId);
    this.options.admit(this.model);
    const started = performance.now();
    await this.computer.compute(exchange, name, span, this.model, this.begin(span.arcs.length));
    this.options.say(
      `${span.arcs.length} arcs at degree ${this.model.settings.degree} in ${((performance.now() - started) / 1000).toFixed(1)} s`,
    );
  }
}
