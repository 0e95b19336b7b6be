// A checkpoint is two files, the matrix and the rest. It becomes valid by the synced write that names them.
// The .matrix file holds the normal matrix's panels as float64; the .state file the driver's state, and what the
// normal systems save of themselves.
import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { unpack } from '../base/packing.js';
import { type CheckedFile, readChecked, writeChecked } from './checked-file.js';
import type { RunStore } from './run-store.js';

/** Taken while arcs stream in, and during the later passes. Only format 2 wrote the last, for its iterative solver. */
export const CHECKPOINT_SLOTS = ['stream', 'pass', 'ladder'] as const;
export type CheckpointSlot = (typeof CHECKPOINT_SLOTS)[number];

export interface Checkpoint {
  /** The end of its last arc, and the passes made. */
  readonly time: number;
  readonly pass: number;
  readonly matrix: CheckedFile;
  readonly state: CheckedFile;
}

export const FOLDER = 'checkpoints';

export const checkpointKey = (slot: CheckpointSlot): string => `checkpoint/${slot}`;

export class CheckpointFiles {
  private readonly folder: string;

  constructor(private readonly store: RunStore) {
    this.folder = join(store.folder, FOLDER);
  }

  /** The parts may change again once this resolves. */
  async write(kind: 'matrix' | 'state', parts: readonly ArrayBufferView[]): Promise<CheckedFile> {
    await mkdir(this.folder, { recursive: true });
    return writeChecked(this.folder, `${randomUUID()}.${kind}`, parts);
  }

  read(file: CheckedFile, parts: readonly ArrayBufferView[]): Promise<void> {
    return readChecked(this.folder, file, parts);
  }

  async readPacked(file: CheckedFile): Promise<object> {
    const packed = new Uint8Array(file.bytes);
    await this.read(file, [packed]);
    return unpack(packed);
  }

  async flush({ name }: CheckedFile): Promise<void> {
    const file = await open(join(this.folder, name), 'r+');
    await file.sync().finally(() => file.close());
  }

  find(slot: CheckpointSlot): Promise<Checkpoint | undefined> {
    return this.store.meta(checkpointKey(slot));
  }

  /** By time and pass, but the ladder's last. */
  async furthestFirst(): Promise<(Checkpoint & { slot: CheckpointSlot })[]> {
    const found = [];
    for (const slot of CHECKPOINT_SLOTS) {
      const checkpoint = await this.find(slot);
      if (checkpoint) found.push({ ...checkpoint, slot });
    }
    return found.sort(
      (a, b) =>
        Number(a.slot === 'ladder') - Number(b.slot === 'ladder') || b.time - a.time || b.pass - a.pass,
    );
  }

  /** Its files must be flushed. Undefined empties the slot. */
  async commit(slot: CheckpointSlot, checkpoint: Checkpoint | undefined): Promise<void> {
    await this.store.putMeta(checkpointKey(slot), checkpoint);
    if (slot === 'pass' && checkpoint && (await this.find('ladder')))
      await this.store.putMeta(checkpointKey('ladder'), undefined);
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
