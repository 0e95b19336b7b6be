import { createReadStream, readFileSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { InputError, isInputError } from '../base/input-error.js';
import { archiveKind, findMember, listArchive } from './archive/archive.js';
import { fileContent } from './archive/content.js';
import { CHUNK_BYTES, type Chunks, isGzip, MARK_BYTES, peek, requireModest, unpack } from './chunks.js';
import { LIMITS } from './limits.js';
import { quiet, type Warn } from './warn.js';

export { doubt, onceEach, quiet, type Warn, warnAbout } from './warn.js';

const MOST_NAMES = 3;

async function* storedBytes(path: string): AsyncGenerator<Buffer> {
  try {
    // For a small file a stream costs many times what its bytes do.
    const { size } = statSync(path);
    if (size > 0 && size <= CHUNK_BYTES) yield readFileSync(path);
    else yield* createReadStream(path, { highWaterMark: CHUNK_BYTES });
  } catch (error) {
    const member = await findMember(path);
    if (!member) throw error;
    yield* member.bytes(0, member.size);
  }
}

/** Where one file is wanted, an archive may stand for the only one that it holds. */
async function soleMember(path: string, warn: Warn): Promise<string> {
  const members = await listArchive(path, warn);
  if (members?.length === 1) return members[0];
  const more = members && members.length > MOST_NAMES ? ', …' : '';
  const cause = members?.length
    ? `is an archive of ${members.length} files; name one of them: ${members.slice(0, MOST_NAMES).join(', ')}${more}`
    : 'is an archive that holds no file which can be read';
  throw InputError.at(path, undefined, cause);
}

const gunzip = (path: string, chunks: Chunks, warn: Warn): Chunks =>
  unpack('gzip', chunks, {
    onDamage: (cause) =>
      warn(`${path}: the gzip data is cut short or damaged (${cause}); what could be read is used`),
    guard: (unpacked, packed) => requireModest(path, unpacked, packed, LIMITS.decompressedBytes),
  });

/**
 * A file's content, pulled in chunks, and unpacked if it begins with gzip's magic bytes. The path may lead into an
 * archive, as in `days.tgz/ranging.asc`.
 */
export async function* readBytes(path: string, warn: Warn): AsyncGenerator<Buffer> {
  try {
    const stored = await peek(storedBytes(path));
    const { first, chunks } = isGzip(stored.first) ? await peek(gunzip(path, stored.chunks, warn)) : stored;
    if (!archiveKind(first)) return yield* chunks;
    for await (const _ of chunks) break;
    yield* readBytes(await soleMember(path, warn), warn);
  } catch (error) {
    throw isInputError(error) ? error : InputError.unreadable(path, error);
  }
}

/** Up to `count` bytes. Only a packed file has to be gone through for them. */
export async function lastBytes(path: string, count: number): Promise<Buffer> {
  const entry = await stat(path).catch(() => undefined);
  const content = entry?.isFile() ? fileContent(path, entry.size) : await findMember(path);
  const mark = content && (await buffer(content.bytes(0, MARK_BYTES)));
  if (mark && !isGzip(mark) && !archiveKind(mark))
    return buffer(content.bytes(Math.max(0, content.size - count), content.size));
  let last: Buffer = Buffer.alloc(0);
  for await (const chunk of readBytes(path, quiet))
    last = Buffer.concat([last, chunk.subarray(-count)]).subarray(-count);
  return last;
}
