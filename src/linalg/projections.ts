// The step of both Gram-Schmidt and Householder, in WebAssembly: x −= (v · x) v, for one v after another.
import { compileKernel, startKernel } from '../base/wasm-kernel.js';

interface Kernel {
  project(values: number, count: number, vectors: number, size: number, step: number): void;
}

const LEAST_MEMORY = 2 ** 18;

let started: { kernel: Kernel; memory: Float64Array } | undefined;

/** The kernel's memory, with any contents. The next call takes it away. */
export function projectionRoom(length: number): Float64Array {
  if (!started || started.memory.length < length)
    started = startKernel<Kernel>(compileKernel('linalg/vectors.wasm'), Math.max(LEAST_MEMORY, 2 * length));
  return started.memory.subarray(0, length);
}

/** With the first `size` vectors at the start of the room, each as long as the `values`, which must lie in the room too. */
export function project(
  values: Float64Array,
  size: number,
  order: 'forwards' | 'backwards' = 'forwards',
): void {
  const { byteOffset, byteLength, length } = values;
  if (order === 'forwards') started!.kernel.project(byteOffset, length, 0, size, byteLength);
  else started!.kernel.project(byteOffset, length, (size - 1) * byteLength, size, -byteLength);
}
