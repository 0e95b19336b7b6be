// The back end that needs nothing installed. Everything is halved until it is a product, or small.
import type { Algebra, ProductOptions } from './algebra.js';
import { addScaled, block, type Matrix, rowOf, scale } from './matrix.js';
import { WasmProduct } from './wasm-product.js';

/** Triangles up to this size are done in plain loops. */
const SMALL_TRIANGLE = 12;
/** Up to this size it is cheaper to compute both halves of a symmetric product than to split it. */
const SMALL_GRAM = 96;

function quarters(a: Matrix): { half: number; first: Matrix; corner: Matrix; second: Matrix } {
  const half = 4 * Math.ceil(a.rows / 8);
  return {
    half,
    first: block(a, 0, 0, half, half),
    corner: block(a, 0, half, half),
    second: block(a, half, half),
  };
}

function smallCholesky({ data, rows, stride }: Matrix): number | undefined {
  for (let i = 0; i < rows; i++) {
    for (let j = i; j < rows; j++) {
      let sum = data[i * stride + j];
      for (let k = 0; k < i; k++) sum -= data[k * stride + i] * data[k * stride + j];
      if (j === i && !(sum > 0)) return i;
      data[i * stride + j] = j === i ? Math.sqrt(sum) : sum / data[i * stride + i];
    }
  }
  return undefined;
}

function smallSolve({ data, rows, stride }: Matrix, b: Matrix, transposed: boolean): void {
  const lines = Array.from({ length: rows }, (_, i) => rowOf(b, i));
  for (let step = 0; step < rows; step++) {
    const i = transposed ? step : rows - 1 - step;
    if (transposed) for (let k = 0; k < i; k++) addScaled(lines[i], -data[k * stride + i], lines[k]);
    else for (let k = i + 1; k < rows; k++) addScaled(lines[i], -data[i * stride + k], lines[k]);
    scale(lines[i], 1 / data[i * stride + i]);
  }
}

export class WasmAlgebra implements Algebra {
  readonly name = 'WebAssembly SIMD';
  private readonly product = new WasmProduct();

  multiply(a: Matrix, b: Matrix, c: Matrix, options?: ProductOptions): void {
    this.product.multiply(a, b, c, options);
  }

  addGram(factor: number, a: Matrix, c: Matrix): void {
    const options = { transposeA: true, factor, add: true };
    if (c.rows <= SMALL_GRAM) return this.multiply(a, a, c, options);
    const { half, first, corner, second } = quarters(c);
    const left = block(a, 0, 0, a.rows, half);
    const right = block(a, 0, half);
    this.addGram(factor, left, first);
    this.multiply(left, right, corner, options);
    this.addGram(factor, right, second);
  }

  cholesky(a: Matrix): number | undefined {
    if (a.rows <= SMALL_TRIANGLE) return smallCholesky(a);
    const { half, first, corner, second } = quarters(a);
    const failedFirst = this.cholesky(first);
    if (failedFirst !== undefined) return failedFirst;
    this.solveTriangular(first, corner, true);
    this.addGram(-1, corner, second);
    const failedSecond = this.cholesky(second);
    return failedSecond === undefined ? undefined : half + failedSecond;
  }

  solveTriangular(u: Matrix, b: Matrix, transposed: boolean): void {
    if (u.rows <= SMALL_TRIANGLE) return smallSolve(u, b, transposed);
    const { half, first, corner, second } = quarters(u);
    const top = block(b, 0, 0, half);
    const bottom = block(b, half, 0);
    const [known, unknown] = transposed ? [top, bottom] : [bottom, top];
    this.solveTriangular(transposed ? first : second, known, transposed);
    this.multiply(corner, known, unknown, { transposeA: transposed, factor: -1, add: true });
    this.solveTriangular(transposed ? second : first, unknown, transposed);
  }
}
