import { InputError } from '../base/input-error.js';
import type { Algebra } from './algebra.js';
import { findSystemAlgebra } from './system-algebra.js';
import { WasmAlgebra } from './wasm-algebra.js';

export const ALGEBRA_CHOICES = ['auto', 'system', 'wasm'] as const;
export type AlgebraChoice = (typeof ALGEBRA_CHOICES)[number];

export function chooseAlgebra(choice: AlgebraChoice): Algebra {
  if (choice === 'wasm') return new WasmAlgebra();
  const found = findSystemAlgebra();
  if (!('tried' in found)) return found;
  if (choice === 'auto') return new WasmAlgebra();
  throw new InputError(
    `--algebra system: no BLAS with LAPACK could be loaded (tried ${found.tried.join(', ')}); install OpenBLAS, or name a library in EBBFLOW_BLAS`,
  );
}
