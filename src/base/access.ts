// Who may see and steer a run.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';

export interface Access {
  /** Whether the server listens on loopback only. */
  readonly loopback: boolean;
  readonly token?: string;
}

const TOKEN_BYTES = 18;

export function isLoopback(name: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(name) || (isIPv4(name) && name.startsWith('127.'));
}

/** For a server bound to `address`. Beyond loopback there is always a token. */
export function accessFor(address: string, token?: string): Access {
  const loopback = isLoopback(address);
  return {
    loopback,
    token: token || (loopback ? undefined : randomBytes(TOKEN_BYTES).toString('base64url')),
  };
}

/**
 * Whether a request is addressed to this server by its own page. On loopback a foreign Host means DNS
 * rebinding; elsewhere the machine's names are unknown, and the token does that job. Any port will do, so
 * that tunnels work.
 */
export function isOwnRequest(access: Access, { host, origin }: IncomingHttpHeaders): boolean {
  if (host === undefined || !URL.canParse(`http://${host}`)) return false;
  const addressed = new URL(`http://${host}`);
  if (access.loopback && !isLoopback(addressed.hostname)) return false;
  return origin === undefined || (URL.canParse(origin) && new URL(origin).host === addressed.host);
}

export function acceptsToken({ token }: Access, offered: string | null): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return token === undefined || timingSafeEqual(digest(token), digest(offered ?? ''));
}
