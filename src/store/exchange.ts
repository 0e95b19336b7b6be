// The folder through which a run and its workers pass all that is large. Redis only says which span is whose.
import { createHash, randomUUID } from 'node:crypto';
import { readFile, rm, stat, writeFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pack, unpack } from '../base/packing.js';
import { rename } from '../base/rename.js';
import type { ArcTask } from '../estimator/system/dense/arc-evaluator.js';
import type { ArcAsRows } from '../estimator/arc/rows/equations.js';
import type { Linearisation } from '../estimator/problem.js';
import type { TiledTriangle } from '../linalg/tiled-triangle.js';
import { type CheckedFile, readChecked, writeChecked } from './checked-file.js';

/** Arcs that are evaluated in the same way, by one worker. */
export interface Span extends Pick<ArcTask, 'sign' | 'probes'> {
  readonly modelId: string;
  readonly arcs: readonly Pick<ArcTask, 'arc' | 'sigma'>[];
}

export interface SpanSums {
  readonly outcomes: readonly ArcAsRows[];
  /** The sum of the arcs' rows, with the span's sign. */
  readonly matrix?: CheckedFile;
  /** The worker's seconds. */
  readonly computing: number;
  readonly writing: number;
}

export type SpanResult = SpanSums | { readonly badInput: string };

const DIGEST_BYTES = 32;
const digestOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

export const isMissing = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT';

export class Exchange {
  constructor(readonly folder: string) {}

  /** Without its grid, which a worker builds faster than it would read it. */
  putModel({ grid: _grid, ...model }: Linearisation): Promise<void> {
    return this.put(`${model.id}.model`, model);
  }

  model(id: string): Promise<Linearisation> {
    return this.get(`${id}.model`, SharedArrayBuffer);
  }

  putSpan(name: string, span: object): Promise<void> {
    return this.put(`${name}.span`, span);
  }

  span<T = Span>(name: string): Promise<T> {
    return this.get(`${name}.span`);
  }

  /** Each try at a span writes a matrix of its own, so two workers on the same span do no harm. */
  putMatrix(name: string, matrix: TiledTriangle): Promise<CheckedFile> {
    return writeChecked(this.folder, `${name}.${randomUUID()}.matrix`, matrix.arrays);
  }

  readMatrix(file: CheckedFile, into: TiledTriangle): Promise<void> {
    return readChecked(this.folder, file, into.arrays);
  }

  /** This is what makes a span done. */
  putResult(name: string, result: object): Promise<void> {
    return this.put(`${name}.result`, result);
  }

  hasResult(name: string): Promise<boolean> {
    return stat(join(this.folder, `${name}.result`)).then(
      () => true,
      () => false,
    );
  }

  result<T = SpanResult>(name: string): Promise<T> {
    return this.get(`${name}.result`);
  }

  /** The files of a span or a model. */
  async remove(name: string): Promise<void> {
    for (const file of await readdir(this.folder))
      if (file.startsWith(`${name}.`)) await rm(join(this.folder, file), { force: true });
  }

  /** Quicker, for a span that has no matrix. Gives the bytes that went both ways. */
  async removeCall(name: string): Promise<number> {
    let bytes = 0;
    for (const path of ['span', 'result'].map((kind) => join(this.folder, `${name}.${kind}`))) {
      bytes += (await stat(path).catch(() => undefined))?.size ?? 0;
      await rm(path, { force: true });
    }
    return bytes;
  }

  /** A file is its SHA-256 and then the packed value. It has its name only once it is whole. */
  async put(name: string, value: unknown): Promise<void> {
    const packed = pack(value);
    const draft = join(this.folder, `${name}.${randomUUID()}.part`);
    await writeFile(draft, [digestOf(packed), packed]);
    await rename(draft, join(this.folder, name));
  }

  async get<T>(name: string, Memory?: SharedArrayBufferConstructor): Promise<T> {
    const bytes = await readFile(join(this.folder, name));
    const packed = bytes.subarray(DIGEST_BYTES);
    if (!digestOf(packed).equals(bytes.subarray(0, DIGEST_BYTES)))
      throw new Error(`the checksum of ${name} is wrong`);
    return unpack(packed, Memory);
  }
}
