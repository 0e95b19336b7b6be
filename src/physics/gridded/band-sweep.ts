// Goes through a band of latitudes row by row. Only the rows under one stencil exist as cells, in a ring.
import { startGridKernel, type Workspace } from './kernel.js';
import { columnCount, type GridNumbers, type GridPlan, type GridRows, spectrumLength } from './plan.js';
import { LOCATED_LENGTH, type SortedPoints, startRows } from './sorted-points.js';

/** The rows from `first` to before `end`. */
export interface Band {
  readonly first: number;
  readonly end: number;
  readonly rows: GridRows;
  readonly sorted: SortedPoints;
  /** x, y, z by point, in the points' original order. */
  readonly vectors: Float64Array;
}

/** So many points at a time pass through the kernel's memory. */
const BATCH = 512;

export class BandSweep {
  private readonly rowLength: number;
  private readonly workspace: Workspace<'located' | 'spectrum' | 'ring', 'vectors' | 'addresses'>;
  /** Of the rows under the stencil. */
  private readonly addresses: Uint32Array;

  constructor(private readonly plan: GridPlan) {
    this.rowLength = columnCount(plan) * plan.terms;
    this.workspace = startGridKernel(
      plan,
      {
        located: LOCATED_LENGTH * BATCH,
        spectrum: spectrumLength(plan),
        ring: plan.width * this.rowLength,
      },
      { vectors: 3 * BATCH, addresses: plan.width },
    );
    const { buffer, byteOffset } = this.workspace.parts.addresses;
    this.addresses = new Uint32Array(buffer, byteOffset, plan.width);
  }

  /** Writes the vectors of the points whose stencil starts in the band. */
  gather({ first, end, rows, sorted, vectors }: Band): void {
    const { rowStarts, origins } = sorted;
    const batch = this.workspace.parts.vectors;
    for (let row = first, next = first; row < Math.min(end, startRows(this.plan)); row++) {
      if (rowStarts[row] === rowStarts[row + 1]) continue;
      for (next = Math.max(next, row); next < row + this.plan.width; next++) this.synthesise(rows, next);
      for (let start = rowStarts[row]; start < rowStarts[row + 1]; start += BATCH) {
        const count = Math.min(BATCH, rowStarts[row + 1] - start);
        this.visit(false, sorted, row, start, count);
        for (let i = 0; i < count; i++) {
          const to = 3 * origins[start + i];
          vectors[to] = batch[3 * i];
          vectors[to + 1] = batch[3 * i + 1];
          vectors[to + 2] = batch[3 * i + 2];
        }
      }
    }
  }

  /** Writes the band's spectra. Points at its edge are spread by both bands, so no two threads write to one row. */
  spread({ first, end, rows, sorted, vectors }: Band): void {
    const { rowStarts, origins } = sorted;
    const { vectors: batch, ring } = this.workspace.parts;
    const lastStart = startRows(this.plan) - 1;
    ring.fill(0);
    for (let row = Math.max(0, first - this.plan.width + 1); row < end; row++) {
      for (let start = rowStarts[row]; row <= lastStart && start < rowStarts[row + 1]; start += BATCH) {
        const count = Math.min(BATCH, rowStarts[row + 1] - start);
        for (let i = 0; i < count; i++) {
          const from = 3 * origins[start + i];
          batch[3 * i] = vectors[from];
          batch[3 * i + 1] = vectors[from + 1];
          batch[3 * i + 2] = vectors[from + 2];
        }
        this.visit(true, sorted, row, start, count);
      }
      if (row >= first) this.analyse(rows, row);
      this.cells(row).fill(0);
    }
  }

  private visit(spreads: boolean, sorted: SortedPoints, row: number, start: number, count: number): void {
    const { kernel, parts } = this.workspace;
    parts.located.set(sorted.located.subarray(LOCATED_LENGTH * start, LOCATED_LENGTH * (start + count)));
    const [{ isSingle, width }, { ring }] = [this.plan, parts];
    for (let i = 0; i < width; i++)
      this.addresses[i] = ring.byteOffset + ((row + i) % width) * this.rowLength * ring.BYTES_PER_ELEMENT;
    kernel.visitPoints(
      isSingle,
      width,
      spreads,
      parts.located.byteOffset,
      count,
      parts.vectors.byteOffset,
      this.addresses.byteOffset,
    );
  }

  private synthesise({ values, stride }: GridRows, row: number): void {
    const { kernel, parts } = this.workspace;
    parts.spectrum.set(values.subarray(row * stride, row * stride + parts.spectrum.length));
    kernel.transformRow(this.plan.isSingle, false, parts.spectrum.byteOffset, this.cells(row).byteOffset);
  }

  private analyse({ values, stride }: GridRows, row: number): void {
    const { kernel, parts } = this.workspace;
    kernel.transformRow(this.plan.isSingle, true, parts.spectrum.byteOffset, this.cells(row).byteOffset);
    values.set(parts.spectrum, row * stride);
  }

  private cells(row: number): GridNumbers {
    const start = (row % this.plan.width) * this.rowLength;
    return this.workspace.parts.ring.subarray(start, start + this.rowLength);
  }
}
