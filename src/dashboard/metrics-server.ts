import { createServer } from 'node:http';
import { accessFor } from '../base/access.js';
import type { RunView } from '../run/run-view.js';
import { answering, pathOf } from './answers.js';
import { listen, urlOf } from './listen.js';
import { answerMetrics } from './metrics.js';
import { METRICS_PATH } from './protocol.js';

export interface MetricsServer {
  /** With the token, if there is one. */
  readonly url: string;
  /** In the place of the run before. */
  show(run: RunView): void;
  close(): Promise<unknown>;
}

export async function startMetricsServer(
  first: RunView,
  { host, port, token }: { readonly host: string; readonly port: number; readonly token?: string },
): Promise<MetricsServer> {
  let run = first;
  const server = createServer();
  const address = await listen(server, host, port, { name: 'the metrics', flag: '--metrics-port' });
  const access = accessFor(address.address, token);
  server.on(
    'request',
    answering(access, (request) => answerMetrics(pathOf(request), run)),
  );
  return {
    url: urlOf(address, access, METRICS_PATH),
    show: (next) => (run = next),
    close: () => new Promise((closed) => server.close(closed).closeAllConnections()),
  };
}
