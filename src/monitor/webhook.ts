import { setTimeout as sleep } from 'node:timers/promises';
import pRetry from 'p-retry';
import { Observable } from 'rxjs';
import { shownAddress, splitCredentials } from '../base/address.js';
import { Signal } from '../base/signal.js';
import type { AlarmBook } from './alarm-book.js';
import type { AlarmMessage } from './alarms.js';

const ANSWER_MS = 10_000;
const RETRY = { forever: true, minTimeout: 250, maxTimeout: 60_000 } as const;
/** A run that has ended waits this long for each next message to get through. */
const LAST_PATIENCE_MS = 10_000;
/** A receiver that calls a message malformed or too large will do so again. After so many tries it no longer holds up the rest. */
const REFUSAL = { statuses: [400, 413, 415, 422] as readonly number[], tries: 5 } as const;

async function post(address: string, message: AlarmMessage, signal: AbortSignal): Promise<number> {
  const { url, authorization } = splitCredentials(address);
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(authorization && { authorization }) },
    body: JSON.stringify(message),
    // A redirect would turn the message into a GET, or send it where the user did not say.
    redirect: 'manual',
    signal: AbortSignal.any([signal, AbortSignal.timeout(ANSWER_MS)]),
  });
  await response.body?.cancel();
  return response.status;
}

/** Posts a book's messages in their order, each until it has arrived. One may arrive twice if the run is killed. */
export class Webhook {
  /** Its warnings. It posts while this is subscribed to. */
  readonly posting$: Observable<string>;
  private readonly sent = new Signal();

  constructor(
    private readonly address: string,
    private readonly book: AlarmBook,
  ) {
    this.posting$ = new Observable((subscriber) => {
      const [stop, changed] = [new AbortController(), new Signal()];
      const pump = async (): Promise<void> => {
        while (!stop.signal.aborted) {
          if (book.outbox.length === 0) await changed.wait();
          else await this.deliver(book.outbox[0], stop.signal, (warning) => subscriber.next(warning));
        }
      };
      subscriber.add(book.alarms$.subscribe(() => changed.notify()));
      pump().catch((error: unknown) => subscriber.error(error));
      return () => (stop.abort(), changed.notify());
    });
  }

  /** For the end of a run. Resolves to a warning if messages are left. */
  async drain(): Promise<string | undefined> {
    const { outbox } = this.book;
    while (outbox.length > 0) {
      const timer = new AbortController();
      const isSent = await Promise.race([
        this.sent.wait().then(() => true),
        sleep(LAST_PATIENCE_MS, false, timer),
      ]).finally(() => timer.abort());
      if (!isSent)
        return `${shownAddress(this.address)}: ${outbox.length} messages of alarms have not arrived. The same command sends them`;
    }
    return undefined;
  }

  private async deliver(
    message: AlarmMessage,
    signal: AbortSignal,
    warn: (text: string) => void,
  ): Promise<void> {
    const shown = shownAddress(this.address);
    async function attempt(address: string, tries: number): Promise<void> {
      const status = await post(address, message, signal).catch((error: Error) => {
        throw new Error(((error.cause ?? error) as Error).message);
      });
      if (status >= 200 && status < 300) return;
      if (!REFUSAL.statuses.includes(status) || tries < REFUSAL.tries) throw new Error(`status ${status}`);
      warn(
        `${shown}: the webhook refuses the alarm "${message.id}" with status ${status}, so it is not sent`,
      );
    }
    await pRetry((tries) => attempt(this.address, tries), {
      ...RETRY,
      signal,
      onFailedAttempt({ attemptNumber, message: cause }) {
        if (attemptNumber === 3)
          warn(`${shown}: the webhook fails (${cause}); its messages are kept, and tried again`);
      },
    });
    if (signal.aborted) return;
    this.book.markSent();
    this.sent.notify();
  }
}
