import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { WebSocketServer } from 'ws';
import { InputError } from '../base/input-error.js';
import type { RunView } from '../streams/run-view.js';
import { type Access, accessFor, acceptsToken, isOwnRequest } from './access.js';
import { loadPageFiles } from './page-files.js';
import { MAX_PAGE_MESSAGE_BYTES } from './page-message.js';
import { SOCKET_PATH, TOKEN_PARAMETER } from './protocol.js';
import { serveViewer } from './viewer.js';

export interface DashboardOptions {
  readonly host: string;
  /** 0 picks a free one. */
  readonly port: number;
  /** Made up if none is given and `host` is not loopback. */
  readonly token?: string;
}

export interface Dashboard {
  /** With the token, if there is one. */
  readonly url: string;
  close(): Promise<void>;
}

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const LISTEN_CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use; choose another with --port, or --port 0 for any free one',
  EACCES: 'permission denied; choose another port with --port',
  EADDRNOTAVAIL: 'not an address of this machine',
  ENOTFOUND: 'no such host',
};

async function listen(server: Server, { host, port }: DashboardOptions): Promise<AddressInfo> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot serve the dashboard on ${host}:${port}: ${LISTEN_CAUSES[code] ?? message}`);
  }
  return server.address() as AddressInfo;
}

function pageUrl({ address, port }: AddressInfo, { token }: Access): string {
  const everyInterface = address === '0.0.0.0' || address === '::';
  const name = everyInterface ? hostname() : isIPv6(address) ? `[${address}]` : address;
  return `http://${name}:${port}/${token ? `?${TOKEN_PARAMETER}=${encodeURIComponent(token)}` : ''}`;
}

const pathOf = ({ url = '' }: IncomingMessage): string => url.split('?')[0];

/** Why a request is refused, if it is. Scripts and styles hold nothing of the run, and need no token. */
function refusal(access: Access, request: IncomingMessage): string | undefined {
  if (!isOwnRequest(access, request.headers)) return 'The Host or Origin is not that of this dashboard.';
  const path = pathOf(request);
  const token = new URLSearchParams(request.url?.slice(path.length)).get(TOKEN_PARAMETER);
  if ((path === '/' || path === SOCKET_PATH) && !acceptsToken(access, token))
    return 'Open the address that ebbflow printed, with its token.';
  return undefined;
}

/** Serves the page, and the run's state to it over a WebSocket. */
export async function startDashboard(run: RunView, options: DashboardOptions): Promise<Dashboard> {
  const files = await loadPageFiles();
  const server = createServer();
  const address = await listen(server, options);
  const access = accessFor(address.address, options.token);
  const sockets = new WebSocketServer({
    noServer: true,
    path: SOCKET_PATH,
    maxPayload: MAX_PAGE_MESSAGE_BYTES,
    verifyClient: ({ req }, answer) => answer(refusal(access, req) === undefined, 403),
  });

  server.on('request', (request, response) => {
    const answer = (status: number, body: string | Buffer, type = 'text/plain; charset=utf-8'): void => {
      response.writeHead(status, { ...HEADERS, 'content-type': type }).end(body);
    };
    const refused = refusal(access, request);
    const file = files.get(pathOf(request));
    if (refused) answer(403, refused);
    else if (file) answer(200, file.body, file.type);
    else answer(404, 'There is no such page.');
  });
  server.on('upgrade', (request, stream, head) =>
    sockets.handleUpgrade(request, stream, head, (socket) => serveViewer(run, socket)),
  );

  return {
    url: pageUrl(address, access),
    async close() {
      const closed = [server, sockets].map((one) => new Promise((resolve) => one.close(resolve)));
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await Promise.all(closed);
    },
  };
}
