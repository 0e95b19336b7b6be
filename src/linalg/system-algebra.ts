// The system's BLAS and LAPACK, called through koffi on the matrices' own memory.
import { createRequire } from 'node:module';
import type { Algebra } from './algebra.js';

type NativeFunction = (...values: unknown[]) => unknown;
interface Library {
  func(declaration: string): NativeFunction;
}

const CANDIDATES: Readonly<Partial<Record<NodeJS.Platform, readonly string[]>>> = {
  darwin: [
    '/System/Library/Frameworks/Accelerate.framework/Accelerate',
    '/opt/homebrew/opt/openblas/lib/libopenblas.dylib',
  ],
  win32: ['libopenblas.dll', 'openblas.dll', 'mkl_rt.2.dll', 'mkl_rt.dll'],
};
const UNIX_CANDIDATES = ['libopenblas.so.0', 'libopenblas.so', 'libmkl_rt.so.2', 'libmkl_rt.so'];

// The enumerations of CBLAS
const ROW_MAJOR = 101;
const PLAIN = 111;
const TRANSPOSED = 112;
const UPPER = 121;
const NON_UNIT = 131;
const LEFT = 141;

const form = (transposed: boolean): number => (transposed ? TRANSPOSED : PLAIN);

function optional(library: Library, declaration: string): NativeFunction | undefined {
  try {
    return library.func(declaration);
  } catch {
    return undefined;
  }
}

function bind(path: string, threads: number): Algebra {
  const koffi = createRequire(import.meta.url)('koffi') as { load(path: string): Library };
  const library = koffi.load(path);
  const gemm = library.func(
    'void cblas_dgemm(int, int, int, int, int, int, double, void *, int, void *, int, double, void *, int)',
  );
  const syrk = library.func(
    'void cblas_dsyrk(int, int, int, int, int, double, void *, int, double, void *, int)',
  );
  const trsm = library.func(
    'void cblas_dtrsm(int, int, int, int, int, int, int, double, void *, int, void *, int)',
  );
  const potrf = library.func('void dpotrf_(const char *, void *, void *, void *, void *, size_t)');
  optional(library, 'void openblas_set_num_threads(int)')?.(threads);
  optional(library, 'void MKL_Set_Num_Threads(int)')?.(threads);
  const core = optional(library, 'const char *openblas_get_corename()')?.();

  return {
    name: `system BLAS (${path}${core === undefined ? '' : `, ${String(core)} kernels`})`,
    multiply(a, b, c, { transposeA = false, transposeB = false, factor = 1, add = false } = {}) {
      if (c.rows === 0 || c.columns === 0) return;
      const depth = transposeA ? a.rows : a.columns;
      gemm(
        ROW_MAJOR,
        form(transposeA),
        form(transposeB),
        c.rows,
        c.columns,
        depth,
        factor,
        a.data,
        a.stride,
        b.data,
        b.stride,
        add ? 1 : 0,
        c.data,
        c.stride,
      );
    },
    addGram(factor, a, c) {
      syrk(ROW_MAJOR, UPPER, TRANSPOSED, c.rows, a.rows, factor, a.data, a.stride, 1, c.data, c.stride);
    },
    cholesky(a) {
      const failedRow = new Int32Array(1);
      // Our upper triangle is Fortran's lower one.
      potrf('L', Int32Array.of(a.rows), a.data, Int32Array.of(a.stride), failedRow, 1);
      return failedRow[0] === 0 ? undefined : failedRow[0] - 1;
    },
    solveTriangular(u, b, transposed) {
      if (b.columns === 0) return;
      trsm(
        ROW_MAJOR,
        LEFT,
        UPPER,
        form(transposed),
        NON_UNIT,
        b.rows,
        b.columns,
        1,
        u.data,
        u.stride,
        b.data,
        b.stride,
      );
    },
  };
}

/**
 * The library that EBBFLOW_BLAS names, or else the first of OpenBLAS, Accelerate and MKL that loads.
 * `threads` holds for the whole process; only the benchmark asks for more than one.
 */
export function findSystemAlgebra(threads: number = 1): Algebra | { tried: readonly string[] } {
  const named = process.env.EBBFLOW_BLAS;
  const tried = named ? [named] : (CANDIDATES[process.platform] ?? UNIX_CANDIDATES);
  for (const path of tried) {
    try {
      return bind(path, threads);
    } catch {
      // Not installed, or without LAPACK.
    }
  }
  return { tried };
}
