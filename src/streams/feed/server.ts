import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { WebSocketServer } from 'ws';
import { InputError } from '../../base/input-error.js';
import { acceptsToken, isLoopback, isOwnRequest } from '../../base/access.js';
import { type Heartbeat, SERVER_HEARTBEAT, watchLine } from './heartbeat.js';
import { DEFAULT_FEED_PORT, FEED_LIMITS } from './protocol.js';
import type { Receiver } from './relay.js';
import { type Expected, FeedSession } from './session.js';

export interface FeedServerOptions {
  readonly host: string;
  readonly port?: number;
  readonly token?: string;
  readonly expected?: Expected;
  readonly heartbeat?: Heartbeat;
  /** Hears of an error that ends the run, such as a full disk. */
  fail(error: unknown): void;
}

const GOING_AWAY = 1001;
const CLOSING_MS = 1000;

/** Accepts producers, and puts their records into the inbox. */
export async function startFeedServer(
  inbox: Receiver,
  { host, port = DEFAULT_FEED_PORT, token, expected, heartbeat = SERVER_HEARTBEAT, fail }: FeedServerOptions,
): Promise<{ url: string; close(): Promise<void> }> {
  const access = { loopback: isLoopback(host), token };
  if (!access.loopback && token === undefined)
    throw new InputError(`--listen on ${host} needs a --token; without one it listens on loopback only`);

  function refusal({ headers }: IncomingMessage): [number, string] | undefined {
    // A page in a browser always sends its Origin, and is never a producer.
    if (headers.origin !== undefined || !isOwnRequest(access, headers)) return [403, 'not a producer'];
    if (!acceptsToken(access, /^Bearer (.*)$/.exec(headers.authorization ?? '')?.[1] ?? null))
      return [401, 'the token is missing or wrong'];
    return server.clients.size < FEED_LIMITS.connections ? undefined : [503, 'too many producers'];
  }

  const server = new WebSocketServer({
    host,
    port,
    maxPayload: FEED_LIMITS.messageBytes,
    verifyClient({ req }, answer) {
      const refused = refusal(req);
      answer(refused === undefined, refused?.[0], refused?.[1]);
    },
  });
  try {
    await once(server, 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(
      `cannot listen for a feed on ${host}:${port}: ${code === 'EADDRINUSE' ? 'the port is in use; choose another with --feed-port' : message}`,
    );
  }
  server.on('connection', (socket, request) => {
    new FeedSession(socket, inbox, fail, expected);
    watchLine(socket, request.socket, heartbeat, () => socket.terminate());
  });
  return {
    url: `ws://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      for (const socket of server.clients) socket.close(GOING_AWAY);
      const timer = setTimeout(() => server.clients.forEach((socket) => socket.terminate()), CLOSING_MS);
      await new Promise((closed) => server.close(closed));
      clearTimeout(timer);
    },
  };
}
