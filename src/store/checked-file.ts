// Large binary files, written from memory and read back into it, with a checksum.
import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { join } from 'node:path';

export interface CheckedFile {
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}

/** Hashing a chunk holds the thread for a few milliseconds. */
const CHUNK_BYTES = 2 ** 22;

function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += CHUNK_BYTES)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(CHUNK_BYTES, byteLength - at));
}

/** The parts may change again once this resolves. */
export async function writeChecked(
  folder: string,
  name: string,
  parts: Iterable<ArrayBufferView>,
): Promise<CheckedFile> {
  const hash = createHash('sha256');
  const file = await open(join(folder, name), 'wx');
  let bytes = 0;
  try {
    for (const part of parts) {
      for (const chunk of chunksOf(part)) {
        const written = file.writeFile(chunk);
        hash.update(chunk);
        await written;
        bytes += chunk.length;
      }
    }
  } finally {
    await file.close();
  }
  return { name, bytes, sha256: hash.digest('hex') };
}

/** Fills each part before it asks for the next. Throws, with the cause, unless the file is just what was written. */
export async function readChecked(
  folder: string,
  { name, sha256 }: CheckedFile,
  parts: Iterable<ArrayBufferView>,
): Promise<void> {
  const hash = createHash('sha256');
  const file = await open(join(folder, name));
  try {
    for (const part of parts) {
      for (const chunk of chunksOf(part)) {
        if ((await file.read(chunk, 0, chunk.length, null)).bytesRead < chunk.length)
          throw new Error(`${name} is cut short`);
        hash.update(chunk);
      }
    }
  } finally {
    await file.close();
  }
  if (hash.digest('hex') !== sha256) throw new Error(`the checksum of ${name} is wrong`);
}
