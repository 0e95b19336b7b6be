import { createServer, type IncomingMessage } from 'node:http';
import { BehaviorSubject } from 'rxjs';
import { WebSocketServer } from 'ws';
import { accessFor } from '../base/access.js';
import type { RunView } from '../run/run-view.js';
import { type Answer, answering, pathOf, queryOf, refusal } from './answers.js';
import { Api } from './api.js';
import { loadBasemap } from './basemap.js';
import { listen, urlOf } from './listen.js';
import { answerMetrics } from './metrics.js';
import { loadPageFiles } from './page-files.js';
import { MAX_PAGE_MESSAGE_BYTES } from './page-message.js';
import { API_PATH, SOCKET_PATH } from './protocol.js';
import { reliefForPage, type Topography } from './relief-for-page.js';
import { serveViewer } from './viewer.js';

export interface DashboardOptions {
  readonly host: string;
  /** 0 picks a free one. By default DEFAULT_PORT, or a free one if that is taken. */
  readonly port?: number;
  /** Made up if none is given and `host` is not loopback. */
  readonly token?: string;
  /** The path of an equirectangular image. */
  readonly basemap?: string;
  readonly topography?: Topography;
}

export interface Dashboard {
  /** With the token, if there is one. */
  readonly url: string;
  /** In the place of the run before. Open pages follow. */
  show(run: RunView): void;
  close(): Promise<void>;
}

/** Always the same, so that an open page finds a restarted server. */
const DEFAULT_PORT = 4738;

/** Serves the page, and the run's state to it over a WebSocket. */
export async function startDashboard(run: RunView, options: DashboardOptions): Promise<Dashboard> {
  const files = await loadPageFiles();
  const basemap = options.basemap === undefined ? undefined : await loadBasemap(options.basemap);
  const extras = {
    hasBasemap: basemap !== undefined,
    relief: options.topography && reliefForPage(options.topography),
  };
  const [server, { host, port }] = [createServer(), options];
  const address = await listen(
    server,
    host,
    port ?? DEFAULT_PORT,
    { name: 'the dashboard', flag: '--port' },
    port === undefined,
  );
  const access = accessFor(address.address, options.token);
  const sockets = new WebSocketServer({
    noServer: true,
    path: SOCKET_PATH,
    maxPayload: MAX_PAGE_MESSAGE_BYTES,
    verifyClient: ({ req }, answer) => answer(refusal(access, req) === undefined, 403),
  });

  const run$ = new BehaviorSubject(run);
  let api = new Api(run, basemap);

  async function answer(request: IncomingMessage): Promise<Answer | undefined> {
    const path = pathOf(request);
    const file = files.get(path);
    if (file) return { status: 200, ...file };
    return path.startsWith(API_PATH)
      ? api.answer(path.slice(API_PATH.length), queryOf(request))
      : answerMetrics(path, run$.value);
  }

  server.on('request', answering(access, answer));
  server.on('upgrade', (request, stream, head) =>
    sockets.handleUpgrade(request, stream, head, (socket) => serveViewer(socket, run$, extras)),
  );

  return {
    url: urlOf(address, access, '/'),
    show(next) {
      api.close();
      api = new Api(next, basemap);
      run$.next(next);
    },
    async close() {
      const closed = [server, sockets].map((one) => new Promise((resolve) => one.close(resolve)));
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      api.close();
      await Promise.all(closed);
    },
  };
}
