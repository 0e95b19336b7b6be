import { compileKernel, startKernel } from '../../base/wasm-kernel.js';
import { type GridNumbers, type GridPlan, numbersOf } from './plan.js';

/** See assembly/gridded.ts. The numbers are addresses and lengths. */
export interface GridKernel {
  setTables(...numbers: number[]): void;
  setCircles(...numbers: number[]): void;
  visitPoints(isSingle: boolean, width: number, spreads: boolean, ...numbers: number[]): void;
  derivatives(
    width: number,
    column: number,
    rowOffset: number,
    piece: number,
    patch: number,
    out: number,
  ): void;
  sumOrder(isSingle: boolean, analyses: boolean, ...numbers: number[]): void;
  transformMeridian(isSingle: boolean, analyses: boolean, ...numbers: number[]): void;
  transformRow(isSingle: boolean, analyses: boolean, spectrum: number, cells: number): void;
}

/** Parts of its memory: those of the plan's precision, and those of double precision. Their `byteOffset` is their address. */
export interface Workspace<Part extends string, Double extends string = never> {
  readonly kernel: GridKernel;
  readonly parts: Record<Part, GridNumbers> & Record<Double, Float64Array>;
}

/** The kernel keeps a point's weights in the first bytes of its memory. */
const WEIGHTS_BYTES = 2048;
const CACHE_LINE = 64;
/** Of an element of an FFT. */
const ELEMENT_BYTES = 32;

let kernelModule: WebAssembly.Module | undefined;

/** A kernel that holds a plan's tables, and parts of these lengths. */
export function startGridKernel<Part extends string, Double extends string = never>(
  plan: GridPlan,
  lengths: Record<Part, number>,
  doubles: Record<Double, number> = {} as Record<Double, number>,
): Workspace<Part, Double> {
  const { stencil, byHeight, terms, termsByPiece, size, degree, width } = plan;
  const Numbers = numbersOf(plan);
  const bytes = Numbers.BYTES_PER_ELEMENT;
  const own = {
    stencil: stencil.table.length,
    byHeight: byHeight.table.length,
    twiddles: size,
    circles: (2 * size * ELEMENT_BYTES) / bytes,
    ...lengths,
  };
  let end = WEIGHTS_BYTES;
  const places = [
    ...Object.entries<number>(own).map(([name, length]) => ({ name, length, Type: Numbers })),
    ...Object.entries<number>(doubles).map(([name, length]) => ({ name, length, Type: Float64Array })),
    { name: 'reversals', length: size, Type: Int32Array },
    { name: 'termBytes', length: termsByPiece.length, Type: Int32Array },
  ].map((place) => {
    const start = end;
    end += CACHE_LINE * Math.ceil((place.length * place.Type.BYTES_PER_ELEMENT) / CACHE_LINE);
    return { ...place, start };
  });
  const { kernel, memory } = startKernel<GridKernel>(
    (kernelModule ??= compileKernel('physics/gridded.wasm')),
    end / 8,
  );
  const parts = Object.fromEntries(
    places.map(({ name, Type, start, length }) => [
      name,
      new Type(memory.buffer as ArrayBuffer, start, length),
    ]),
  );
  const { twiddles, reversals } = parts;
  parts.stencil.set(stencil.table);
  parts.byHeight.set(byHeight.table);
  parts.termBytes.set(termsByPiece.map((count) => bytes * count));
  for (let k = 0; k < size; k++) {
    twiddles[k] = (k % 2 === 0 ? Math.cos : Math.sin)((-2 * Math.PI * (k >> 1)) / size);
    reversals[k] = (reversals[k >> 1] >> 1) + (k & 1) * (size >> 1);
  }
  kernel.setTables(
    parts.stencil.byteOffset,
    bytes * stencil.count,
    bytes * stencil.count * stencil.powers,
    parts.byHeight.byteOffset,
    bytes * byHeight.count,
    bytes * byHeight.count * byHeight.powers,
    bytes * terms,
    parts.termBytes.byteOffset,
  );
  kernel.setCircles(size, degree, width, parts.circles.byteOffset, twiddles.byteOffset, reversals.byteOffset);
  return { kernel, parts: parts as Workspace<Part, Double>['parts'] };
}
