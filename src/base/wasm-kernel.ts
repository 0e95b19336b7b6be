import { readFileSync } from 'node:fs';
import { builtFile } from './built-file.js';

const PAGE_BYTES = 65_536;

export const compileKernel = (file: string): WebAssembly.Module =>
  new WebAssembly.Module(readFileSync(builtFile(file)));

/**
 * An instance with a memory of its own, of at least `length` numbers. It must never grow: that detaches a buffer,
 * after which V8 adds a check to every typed-array access in the thread.
 */
export function startKernel<Exports>(
  module: WebAssembly.Module,
  length: number,
): { kernel: Exports; memory: Float64Array } {
  const pages = Math.ceil((8 * length) / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const kernel = new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
  return { kernel, memory: new Float64Array(memory.buffer) };
}
