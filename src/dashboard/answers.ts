// What the console's server and that of the metrics share.
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { type Access, acceptsToken, isOwnRequest } from '../base/access.js';
import { API_PATH, METRICS_PATH, SOCKET_PATH, TOKEN_PARAMETER } from './protocol.js';

export interface Answer {
  readonly status: number;
  readonly type: string;
  readonly body: string | Uint8Array | AsyncIterable<string>;
}

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

export const plain = (status: number, body: string): Answer => ({
  status,
  type: 'text/plain; charset=utf-8',
  body,
});

export const pathOf = ({ url = '' }: IncomingMessage): string => url.split('?')[0];
export const queryOf = (request: IncomingMessage): URLSearchParams =>
  new URLSearchParams(request.url?.slice(pathOf(request).length));

/** Why a request is refused, if it is. Scripts, styles and the sign of life hold nothing of the run, and need no token. */
export function refusal(access: Access, request: IncomingMessage): string | undefined {
  if (!isOwnRequest(access, request.headers)) return 'The Host or Origin is not that of this dashboard.';
  const path = pathOf(request);
  const holdsData = ['/', SOCKET_PATH, METRICS_PATH].includes(path) || path.startsWith(API_PATH);
  const offered =
    queryOf(request).get(TOKEN_PARAMETER) ?? /^Bearer (.*)$/.exec(request.headers.authorization ?? '')?.[1];
  if (holdsData && !acceptsToken(access, offered ?? null))
    return 'Open the address that ebbflow printed, with its token.';
  return undefined;
}

async function send(response: ServerResponse, { status, type, body }: Answer): Promise<void> {
  response.writeHead(status, { ...HEADERS, 'content-type': type });
  if (typeof body === 'string' || body instanceof Uint8Array) response.end(body);
  else await pipeline(body, response);
}

/** `answer` gets the requests that are not refused, and gives undefined for a path that it does not know. */
export const answering =
  (access: Access, answer: (request: IncomingMessage) => Promise<Answer | undefined>): RequestListener =>
  (request, response) => {
    const refused = refusal(access, request);
    (refused ? Promise.resolve(plain(403, refused)) : answer(request))
      .catch((error: Error) => plain(500, error.message))
      .then((found) => send(response, found ?? plain(404, 'There is no such page.')))
      .catch(() => response.destroy());
  };
