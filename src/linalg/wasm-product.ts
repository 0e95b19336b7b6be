// WebAssembly sees only its own memory, so a product goes through it block by block.
import { compileKernel, startKernel } from '../base/wasm-kernel.js';
import type { ProductOptions } from './algebra.js';
import { block, clear, type Matrix, rowOf } from './matrix.js';

interface Kernel {
  pack(source: number, count: number, depth: number, across: number, along: number, target: number): void;
  multiply(
    a: number,
    b: number,
    c: number,
    rows: number,
    columns: number,
    depth: number,
    rowBytes: number,
  ): void;
}

const SIDE = 504;
const DEPTH = 248;
// Offsets in the kernel's memory, in elements
const STAGING = 0;
const PACKED_A = SIDE * DEPTH;
const PACKED_B = 2 * SIDE * DEPTH;
const RESULT = 3 * SIDE * DEPTH;

const wholeStrips = (count: number): number => (count + 3) & ~3;

export class WasmProduct {
  private readonly kernel: Kernel;
  private readonly memory: Float64Array;

  constructor() {
    const { kernel, memory } = startKernel<Kernel>(
      compileKernel('linalg/multiply.wasm'),
      RESULT + SIDE * SIDE,
    );
    this.kernel = kernel;
    this.memory = memory;
  }

  multiply(a: Matrix, b: Matrix, c: Matrix, options: ProductOptions = {}): void {
    const { transposeA = false, transposeB = false, factor = 1, add = false } = options;
    const fullDepth = transposeA ? a.rows : a.columns;
    if (!add) clear(c);
    for (let i = 0; i < c.rows; i += SIDE) {
      for (let j = 0; j < c.columns; j += SIDE) {
        const rows = Math.min(SIDE, c.rows - i);
        const columns = Math.min(SIDE, c.columns - j);
        const stride = wholeStrips(columns);
        this.memory.fill(0, RESULT, RESULT + wholeStrips(rows) * stride);
        for (let k = 0; k < fullDepth; k += DEPTH) {
          const depth = Math.min(DEPTH, fullDepth - k);
          this.pack(
            transposeA ? block(a, k, i, depth, rows) : block(a, i, k, rows, depth),
            transposeA,
            PACKED_A,
          );
          this.pack(
            transposeB ? block(b, j, k, columns, depth) : block(b, k, j, depth, columns),
            !transposeB,
            PACKED_B,
          );
          this.kernel.multiply(8 * PACKED_A, 8 * PACKED_B, 8 * RESULT, rows, columns, depth, 8 * stride);
        }
        this.addResult(block(c, i, j, rows, columns), factor, stride);
      }
    }
  }

  private pack(source: Matrix, depthIsRows: boolean, target: number): void {
    const { rows, columns } = source;
    if (source.stride === columns) this.memory.set(source.data.subarray(0, rows * columns), STAGING);
    else for (let i = 0; i < rows; i++) this.memory.set(rowOf(source, i), STAGING + i * columns);
    if (depthIsRows) this.kernel.pack(8 * STAGING, columns, rows, 8, 8 * columns, 8 * target);
    else this.kernel.pack(8 * STAGING, rows, columns, 8 * columns, 8, 8 * target);
  }

  private addResult({ data, rows, columns, stride }: Matrix, factor: number, resultStride: number): void {
    const { memory } = this;
    for (let i = 0; i < rows; i++) {
      const from = RESULT + i * resultStride;
      const to = i * stride;
      for (let j = 0; j < columns; j++) data[to + j] += factor * memory[from + j];
    }
  }
}
