import { Signal } from '../../base/signal.js';
import type { Delivery, Inbox } from '../../store/inbox.js';

/** What the feed's server puts records into. */
export type Receiver = Pick<Inbox, 'received' | 'deliver' | 'end'>;

/** A run that is revised opens its inbox anew. Producers only wait meanwhile, and keep their connections. */
export class Relay implements Receiver {
  private inbox?: Inbox;
  private readonly changed = new Signal();

  /** Undefined while there is none. */
  use(inbox: Inbox | undefined): void {
    this.inbox = inbox;
    this.changed.notify();
  }

  received(sender: string): Promise<number> {
    return this.ask((inbox) => inbox.received(sender));
  }

  deliver(delivery: Delivery): Promise<number> {
    return this.ask((inbox) => inbox.deliver(delivery));
  }

  end(): Promise<void> {
    return this.ask((inbox) => inbox.end());
  }

  /** Each request may be made twice, so one that an inbox's closing has cut short goes to the next. */
  private async ask<T>(request: (inbox: Inbox) => Promise<T>): Promise<T> {
    for (;;) {
      while (!this.inbox) await this.changed.wait();
      const { inbox } = this;
      try {
        return await request(inbox);
      } catch (error) {
        if (inbox === this.inbox) throw error;
      }
    }
  }
}
