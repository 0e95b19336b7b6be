import PQueue from 'p-queue';
import type { RawData, WebSocket } from 'ws';
import { z } from 'zod';
import type { SourceItem } from '../../base/records.js';
import { isPlausibleTime } from '../../formats/level1b-rows.js';
import {
  FEED_LIMITS,
  FEED_PROTOCOL,
  itemOf,
  producerMessage,
  type Row,
  type ServerMessage,
} from './protocol.js';
import type { Receiver } from './relay.js';
import { allConverted, type Conversion } from '../../formats/convert-times.js';

const POLICY_VIOLATION = 1008;

/** The run's body, and the way to its time scale from that of a producer that names none. */
export interface Expected extends Conversion {
  readonly body: string;
}

function parsed(data: RawData): z.output<typeof producerMessage> {
  let json: unknown;
  try {
    json = JSON.parse((data as Buffer).toString());
  } catch {
    throw new RangeError('the message is not JSON');
  }
  const result = producerMessage.safeParse(json);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new RangeError(`${z.core.toDotPath(path) || 'the message'}: ${message}`);
}

/** One producer's connection. Its messages are answered in order, each when its effect is on the disk. */
export class FeedSession {
  private hello?: Extract<z.output<typeof producerMessage>, { type: 'hello' }>;
  private unanswered = 0;
  private readonly turns = new PQueue({ concurrency: 1 });
  private refused = false;
  private lastTime?: number;

  /** `fail` hears of an error that is not the producer's. */
  constructor(
    private readonly socket: WebSocket,
    private readonly inbox: Receiver,
    private readonly fail: (error: unknown) => void,
    private readonly expected: Expected = { body: 'moon', from: 'tdb', to: 'tdb' },
  ) {
    socket.on('message', (data) => this.receive(data));
    // ws closes the connection itself, with the code that tells the producer why.
    socket.on('error', () => undefined);
  }

  private receive(data: RawData): void {
    if (this.refused) return;
    // One beyond the window, so that `end` may follow a full one.
    if (++this.unanswered > FEED_LIMITS.window + 1)
      return this.refuse(`more than ${FEED_LIMITS.window} messages are unanswered`);
    void this.turns.add(async () => {
      try {
        if (this.refused) return;
        const answer = await this.answer(parsed(data));
        this.unanswered--;
        this.send(answer);
      } catch (error) {
        if (error instanceof RangeError) return this.refuse(error.message);
        this.socket.terminate();
        this.fail(error);
      }
    });
  }

  private async answer(message: z.output<typeof producerMessage>): Promise<ServerMessage> {
    if (message.type === 'hello') {
      const name = this.expected.body;
      if ((message.body ?? name) !== name)
        throw new RangeError(
          `the run is for --body ${name}, and these records are for --body ${message.body}`,
        );
      this.hello = message;
      const received = await this.inbox.received(`feed ${message.producer}`);
      return {
        type: 'welcome',
        protocol: FEED_PROTOCOL,
        received,
        window: FEED_LIMITS.window,
        maxRows: FEED_LIMITS.rows,
      };
    }
    if (!this.hello) throw new RangeError('the first message must be hello');
    if (message.type === 'end') {
      await this.inbox.end();
      return { type: 'ended' };
    }
    const { producer, simulated, spacecraft } = this.hello;
    const { to } = this.expected;
    const from = this.hello.timeScale ?? this.expected.from;
    const sent = this.itemsOf(message.rows, (i) => `${producer}, record ${message.first + i}`);
    const items = (from === to ? sent : allConverted(sent, { from, to })).map((item, i) => {
      const tag = message.tags?.[i];
      return typeof tag === 'number' ? { ...item, tag } : item;
    });
    return {
      type: 'ack',
      received: await this.inbox.deliver({
        sender: `feed ${producer}`,
        first: message.first,
        items,
        simulated,
        spacecraft,
      }),
    };
  }

  private itemsOf(rows: readonly Row[], origin: (index: number) => string): SourceItem[] {
    this.lastTime ??= rows
      .map(([, time]) => time)
      .find((time): time is number => typeof time === 'number' && isPlausibleTime(time));
    if (this.lastTime === undefined && rows.length > 0)
      throw new RangeError('no row has a time in seconds past J2000, in the years 1990 to 2100');
    return rows.map((row, i) => {
      const item = itemOf(row, origin(i), this.lastTime!);
      this.lastTime = item.time;
      return item;
    });
  }

  private send(message: ServerMessage): void {
    // A producer that does not read its answers would fill the memory with them.
    if (this.socket.bufferedAmount > FEED_LIMITS.messageBytes) this.socket.terminate();
    else this.socket.send(JSON.stringify(message));
  }

  private refuse(message: string): void {
    this.refused = true;
    this.send({ type: 'error', message });
    this.socket.close(POLICY_VIOLATION);
  }
}
