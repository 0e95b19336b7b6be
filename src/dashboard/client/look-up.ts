import { unpack } from '../../base/packing.js';
import { API_PATH, type Lookups } from '../protocol.js';

/** Stands in the place of what could not be looked up. */
export const NO_ANSWER = 'Not available: the server does not answer';

/** With the page's token, if it has one. */
export function apiUrl(
  name: string,
  query: Readonly<Record<string, number | string | undefined>> = {},
): string {
  const parameters = new URLSearchParams(location.search);
  for (const [key, value] of Object.entries(query))
    if (value !== undefined) parameters.set(key, String(value));
  return `${API_PATH}${name}?${parameters}`;
}

/** Undefined if the server is away. The next connection asks again. */
export async function lookUp<Name extends keyof Lookups>(
  name: Name,
  query: Lookups[Name]['query'],
): Promise<Lookups[Name]['answer'] | undefined> {
  try {
    const response = await fetch(apiUrl(name, query));
    return response.ok ? unpack(new Uint8Array(await response.arrayBuffer())) : undefined;
  } catch {
    return undefined;
  }
}
