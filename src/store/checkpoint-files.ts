// A checkpoint is two files, the matrix and the rest. It becomes valid by the synced write that names them.
import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunStore } from './run-store.js';

/** One is taken while arcs stream in, the other between later passes. */
export const CHECKPOINT_SLOTS = ['stream', 'pass'] as const;
export type CheckpointSlot = (typeof CHECKPOINT_SLOTS)[number];

export interface CheckedFile {
  readonly name: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface Checkpoint {
  /** The end of its last arc, and the passes made. */
  readonly time: number;
  readonly pass: number;
  readonly matrix: CheckedFile;
  readonly state: CheckedFile;
}

const FOLDER = 'checkpoints';
/** Hashing a chunk holds the thread for a few milliseconds. */
const CHUNK_BYTES = 2 ** 22;

export const checkpointKey = (slot: CheckpointSlot): string => `checkpoint/${slot}`;

function* chunksOf(parts: readonly ArrayBufferView[]): Generator<Uint8Array> {
  for (const { buffer, byteOffset, byteLength } of parts) {
    for (let at = 0; at < byteLength; at += CHUNK_BYTES)
      yield new Uint8Array(buffer, byteOffset + at, Math.min(CHUNK_BYTES, byteLength - at));
  }
}

export class CheckpointFiles {
  private readonly folder: string;

  constructor(private readonly store: RunStore) {
    this.folder = join(store.folder, FOLDER);
  }

  /** The parts may change again once this resolves. */
  async write(kind: 'matrix' | 'state', parts: readonly ArrayBufferView[]): Promise<CheckedFile> {
    await mkdir(this.folder, { recursive: true });
    const name = `${randomUUID()}.${kind}`;
    const hash = createHash('sha256');
    const file = await open(join(this.folder, name), 'wx');
    let bytes = 0;
    try {
      for (const chunk of chunksOf(parts)) {
        const written = file.writeFile(chunk);
        hash.update(chunk);
        await written;
        bytes += chunk.length;
      }
    } finally {
      await file.close();
    }
    return { name, bytes, sha256: hash.digest('hex') };
  }

  /** Fills the parts. Throws, with the cause, unless the file is just what was written. */
  async read({ name, sha256 }: CheckedFile, parts: readonly ArrayBufferView[]): Promise<void> {
    const hash = createHash('sha256');
    const file = await open(join(this.folder, name));
    try {
      for (const chunk of chunksOf(parts)) {
        if ((await file.read(chunk, 0, chunk.length, null)).bytesRead < chunk.length)
          throw new Error(`${name} is cut short`);
        hash.update(chunk);
      }
    } finally {
      await file.close();
    }
    if (hash.digest('hex') !== sha256) throw new Error(`the checksum of ${name} is wrong`);
  }

  async flush({ name }: CheckedFile): Promise<void> {
    const file = await open(join(this.folder, name), 'r+');
    await file.sync().finally(() => file.close());
  }

  find(slot: CheckpointSlot): Promise<Checkpoint | undefined> {
    return this.store.meta(checkpointKey(slot));
  }

  /** Its files must be flushed. Undefined empties the slot. */
  async commit(slot: CheckpointSlot, checkpoint: Checkpoint | undefined): Promise<void> {
    await this.store.putMeta(checkpointKey(slot), checkpoint);
    await this.removeUnused();
  }

  async removeUnused(): Promise<void> {
    const valid = await Promise.all(CHECKPOINT_SLOTS.map((slot) => this.find(slot)));
    const used = valid.flatMap((checkpoint) =>
      checkpoint ? [checkpoint.matrix.name, checkpoint.state.name] : [],
    );
    for (const name of await readdir(this.folder).catch(() => []))
      if (!used.includes(name)) await rm(join(this.folder, name), { force: true });
  }
}
