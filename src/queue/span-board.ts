import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { BehaviorSubject } from 'rxjs';
import type { WorkerStatus } from '../run/run-view.js';
import type { Exchange } from '../store/exchange.js';
import { announceRun, BEAT_MS, livingWorkers, retireRun } from './presence.js';
import { ifConnected } from './redis.js';
import { ownQueueName, QUEUE_NAME, type SpanOffer } from './span-offer.js';

/** An iteration waits for each call, so those are looked for more often. */
const POLL_MS = { span: 50, call: 3 } as const;

/** Its work can go to another. */
export class WorkerGone extends Error {}

interface Offer {
  /** For which alone it is. */
  readonly worker?: string;
  failure?: Error;
}

/**
 * Keeps a run's open spans on offer. It trusts nothing to Redis: a span that has neither a result nor a job,
 * as after a restart of Redis, is offered again.
 */
export class SpanBoard {
  readonly workers$ = new BehaviorSubject<readonly WorkerStatus[]>([]);
  /** By worker, and for all. */
  private readonly queues = new Map<string | undefined, Queue<SpanOffer>>();
  /** In the order of the offers, with the reason once a worker has failed on one. */
  private readonly open = new Map<string, Offer>();
  private readonly timer = setInterval(() => this.review(), BEAT_MS);
  private reviewing = false;
  private closed = false;
  private complaint?: string;

  constructor(
    private readonly redis: Redis,
    private readonly exchange: Exchange,
    private readonly place: Omit<SpanOffer, 'span'>,
    private readonly warn: (message: string) => void,
  ) {}

  /** Resolves once the span has a result. Rejects if a worker fails on it. */
  offer(span: string): Promise<void> {
    const answered = this.answered(span, {});
    this.review();
    return answered;
  }

  /** The same for one worker's own queue. It rejects with `WorkerGone` if that dies or leaves. */
  offerTo(worker: string, span: string): Promise<void> {
    // If this fails, the next review finds it missing.
    this.add(worker, span).catch(() => undefined);
    return this.answered(span, { worker });
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.timer);
    const offers = [...this.open];
    await ifConnected(this.redis, async () => {
      await retireRun(this.redis, this.place.run);
      for (const [span, { worker }] of offers) await this.queueOf(worker).remove(span);
      for (const queue of this.queues.values()) await queue.close();
    });
  }

  private queueOf(worker: string | undefined): Queue<SpanOffer> {
    if (!this.queues.has(worker)) {
      const name = worker === undefined ? QUEUE_NAME : ownQueueName(worker);
      const queue = new Queue<SpanOffer>(name, {
        connection: this.redis,
        streams: { events: { maxLen: 100 } },
      });
      // The connection reports its own loss.
      this.queues.set(
        worker,
        queue.on('error', () => undefined),
      );
    }
    return this.queues.get(worker)!;
  }

  private add(worker: string | undefined, span: string, lifo: boolean = false): Promise<unknown> {
    return this.queueOf(worker).add(
      'span',
      { ...this.place, span },
      { jobId: span, lifo, removeOnComplete: true },
    );
  }

  private async answered(span: string, offer: Offer): Promise<void> {
    this.open.set(span, offer);
    try {
      while (!(await this.exchange.hasResult(span))) {
        if (offer.failure) throw offer.failure;
        // Nobody waits for it any more.
        if (this.closed) await new Promise(() => undefined);
        await sleep(offer.worker === undefined ? POLL_MS.span : POLL_MS.call);
      }
    } finally {
      this.open.delete(span);
    }
  }

  private review(): void {
    if (this.reviewing || this.closed) return;
    this.reviewing = true;
    this.reviewOffers()
      .catch(({ message }: Error) => {
        if (!this.closed && message !== this.complaint) this.warn(`Redis: ${message}; trying again`);
        this.complaint = message;
      })
      .finally(() => (this.reviewing = false));
  }

  private async reviewOffers(): Promise<void> {
    await announceRun(this.redis, this.place.run);
    const workers = await livingWorkers(this.redis);
    this.workers$.next(workers);
    let laterAreOffered = false;
    const lost: [string, Offer][] = [];
    for (const [span, offer] of [...this.open]) {
      const queue = this.queueOf(offer.worker);
      const state = await queue.getJobState(span);
      if (offer.worker !== undefined && !workers.some(({ name }) => name === offer.worker)) {
        offer.failure = new WorkerGone();
        await queue.remove(span);
      } else if (state === 'failed') {
        const reason = (await queue.getJob(span))?.failedReason;
        await queue.remove(span);
        offer.failure = new Error(reason ?? 'a worker failed');
      } else if (state !== 'unknown') laterAreOffered ||= lost.length > 0;
      else if (!(await this.exchange.hasResult(span)) && this.open.has(span)) lost.push([span, offer]);
    }
    // Results are added in order, so an old span goes to the front.
    for (const [span, { worker }] of laterAreOffered ? lost.toReversed() : lost)
      await this.add(worker, span, laterAreOffered);
  }
}
