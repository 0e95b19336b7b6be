import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { Access } from '../base/access.js';
import { InputError } from '../base/input-error.js';
import { TOKEN_PARAMETER } from './protocol.js';

/** What is served, and the flag that chooses its port. */
export interface Service {
  readonly name: string;
  readonly flag: string;
}

/** With `orAny` a port that is taken gives way to a free one. */
export async function listen(
  server: Server,
  host: string,
  port: number,
  service: Service,
  orAny: boolean = false,
): Promise<AddressInfo> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (orAny && code === 'EADDRINUSE') return listen(server, host, 0, service);
    const { name, flag } = service;
    const causes: Readonly<Record<string, string>> = {
      EADDRINUSE: `the port is in use; choose another with ${flag}, or ${flag} 0 for any free one`,
      EACCES: `permission denied; choose another port with ${flag}`,
      EADDRNOTAVAIL: 'not an address of this machine',
      ENOTFOUND: 'no such host',
    };
    throw new InputError(`cannot serve ${name} on ${host}:${port}: ${causes[code] ?? message}`);
  }
  return server.address() as AddressInfo;
}

/** With the token, if there is one. */
export function urlOf({ address, port }: AddressInfo, { token }: Access, path: string): string {
  const everyInterface = address === '0.0.0.0' || address === '::';
  const name = everyInterface ? hostname() : isIPv6(address) ? `[${address}]` : address;
  return `http://${name}:${port}${path}${token ? `?${TOKEN_PARAMETER}=${encodeURIComponent(token)}` : ''}`;
}
