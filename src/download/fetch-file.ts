// One file over HTTP: resumed, tried again and checked. It gets its name only when it is whole.
import { createReadStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { shownAddress, withoutPasswords } from '../base/address.js';
import { InputError } from '../base/input-error.js';
import { rename } from '../base/rename.js';
import { acceptCopy, type Checksum, hiddenBeside, OtherCopy, sumOf, trustedSums } from './checksums.js';
import { Refusal, sizeOf, transfer, type TransferOptions, Withheld } from './transfer.js';

export interface FetchOptions extends TransferOptions {
  /** Further tries in a row that bring no new byte. */
  readonly retries: number;
  /** Before the first of them; it doubles from one to the next. */
  readonly pauseMs: number;
  /** Sums that the user takes in the place of the known ones. */
  readonly accept?: readonly string[];
  /** The proxy on the way, in words. */
  readonly proxy?: string;
  warn(message: string): void;
}

/** `absent`: the server has no such file. */
export type Outcome = 'cached' | 'fetched' | 'absent';

const LONGEST_PAUSE_MS = 60_000;

/**
 * For a file without a checksum that came without a length: asks for what follows its end. A server that knows no
 * ranges sends it all again. Then it must be as long as before and, unless it is gzipped, end with a line.
 */
async function confirmEnd(url: URL, part: string, options: FetchOptions): Promise<void> {
  const before = await sizeOf(part);
  if ((await transfer(url, part, options)) === 'whole') return;
  const isSame = (await sizeOf(part)) === before;
  const last = String(await buffer(createReadStream(part, { start: before - 1 })));
  if (!isSame || (last !== '\n' && !url.pathname.endsWith('.gz')))
    throw new Error('the server tells no length, and the file seems to be cut short');
  options.warn(`${shownAddress(url)}: the server tells no length; the file is kept, as it came twice alike`);
}

const describe = (url: URL, cause: string, { proxy }: FetchOptions): string =>
  `${shownAddress(url)}: ${cause}${proxy === undefined ? '' : ` (through ${proxy})`}`;

/** fetch wraps the error that says what happened. */
function failureOf(error: Error): Error {
  if (error.cause instanceof Error) return failureOf(error.cause);
  if (error instanceof AggregateError) return failureOf(error.errors[0] as Error);
  const status = /^Proxy .*\((\d+)\)/.exec(error.message)?.[1];
  if (status === '407') return new Refusal('the proxy answers 407: its user or password is missing or wrong');
  if (status) return new (status.startsWith('4') ? Refusal : Error)(`the proxy answers ${status}`);
  if (error.message === 'redirect count exceeded') return new Withheld('the server redirects without end');
  if (/self.signed certificate|unable to (verify the first|get local issuer) cert/.test(error.message))
    return new Refusal(`${error.message}; to trust its issuer, name that file in NODE_EXTRA_CA_CERTS`);
  return error;
}

/** Fills `part`, and gives its sum where a checksum is known. Failures that may pass are tried again. */
async function arrive(
  url: URL,
  part: string,
  checksum: Checksum | undefined,
  options: FetchOptions,
): Promise<{ hex?: string } | 'absent'> {
  let furthest = await sizeOf(part);
  for (let failures = 0; ; failures++) {
    try {
      const ending = await transfer(url, part, options);
      if (ending === 'absent') return 'absent';
      if (ending === 'unsure' && !checksum) await confirmEnd(url, part, options);
      return { hex: checksum && (await sumOf(part, checksum)) };
    } catch (error) {
      const failure = failureOf(error as Error);
      const message = describe(url, withoutPasswords(failure.message), options);
      const size = await sizeOf(part);
      if (size > furthest) [furthest, failures] = [size, 0];
      if (failure instanceof Withheld) throw new Withheld(message);
      if (failure instanceof Refusal || failures >= options.retries) throw new Error(message);
      options.warn(`${message}; trying again`);
      await sleep(Math.min(options.pauseMs * 2 ** failures, LONGEST_PAUSE_MS));
    }
  }
}

/**
 * Throws Withheld if the server answers with something else than the file. A wrong sum always gets a second try:
 * damage on the way does not repeat itself, so the same sum again is an OtherCopy.
 */
export async function fetchFile(
  url: URL,
  path: string,
  checksum: Checksum | undefined,
  options: FetchOptions,
): Promise<Outcome> {
  const { accept = [], retries, warn } = options;
  const [part, aside] = [hiddenBeside(path, 'part'), hiddenBeside(path, 'unverified')];
  const trusted = checksum ? await trustedSums(path, checksum) : [];
  const isTrusted = (hex: string | undefined): boolean => !checksum || trusted.includes(hex!);
  async function takeKnowingly(copy: string, hex: string | undefined): Promise<boolean> {
    if (hex === undefined || !accept.includes(hex)) return false;
    await acceptCopy(copy, path, hex);
    warn(`${path}: is taken on your word, with the checksum ${hex} in place of ${checksum!.hex}`);
    return true;
  }

  const [inPlace, keptAside] = checksum ? [await sumOf(path, checksum), await sumOf(aside, checksum)] : [];
  if ((await sizeOf(path)) > 0 && isTrusted(inPlace)) return 'cached';
  if ((await takeKnowingly(path, inPlace)) || (await takeKnowingly(aside, keptAside))) return 'cached';
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw InputError.unreadable(dirname(path), error);
  });
  const seen = [keptAside];
  for (let mismatches = 0; ; mismatches++) {
    const arrival = await arrive(url, part, checksum, options);
    if (arrival === 'absent') return 'absent';
    const { hex } = arrival;
    if (isTrusted(hex)) await rename(part, path);
    if (isTrusted(hex) || (await takeKnowingly(part, hex))) break;
    const mismatch = (more: string): string =>
      describe(url, `its ${checksum!.algorithm} checksum is not the published one${more}`, options);
    if (seen.includes(hex)) {
      await rename(part, aside);
      throw new OtherCopy(mismatch(`, ${checksum!.hex}, but was twice ${hex}`), aside, hex!);
    }
    await rm(part);
    if (mismatches >= Math.max(1, retries)) throw new Error(mismatch(', and differs from try to try'));
    seen.push(hex);
    warn(`${mismatch('')}; trying again`);
  }
  await rm(aside, { force: true });
  return 'fetched';
}
