// The stencil's weights at a point. Tables hold polynomials as physics/gridded/polynomials.ts writes them.
import { addProduct } from '../../../linalg/assembly/simd';

// The weights at the current point: values, then slopes, then curvatures
export const ROW_WEIGHTS: usize = 0;
export const COLUMN_WEIGHTS: usize = 512;
export const RADIAL_WEIGHTS: usize = 1024;

let stencilTable: usize = 0;
let stencilBytes: usize = 0;
let stencilLength: usize = 0;
let radialTable: usize = 0;
let radialBytes: usize = 0;
let radialLength: usize = 0;
let termBytesTable: usize = 0;
export let cellBytes: usize = 0;

/** Of each table: where it is, the length of one power's coefficients, and that of one piece. Then the bytes of a cell, and the table of `termBytesAt`. */
export function setTables(
  stencil: usize,
  stencilPower: usize,
  stencilPiece: usize,
  radial: usize,
  radialPower: usize,
  radialPiece: usize,
  cell: usize,
  termBytes: usize,
): void {
  stencilTable = stencil;
  stencilBytes = stencilPower;
  stencilLength = stencilPiece;
  radialTable = radial;
  radialBytes = radialPower;
  radialLength = radialPiece;
  cellBytes = cell;
  termBytesTable = termBytes;
}

/** Of the radial terms that the points in a piece need. */
export function termBytesAt(piece: i32): usize {
  return load<usize>(termBytesTable + 4 * <usize>piece);
}

/** Horner's rule for all functions of a piece, whose rows of coefficients have `step` bytes. */
function evaluate(table: usize, step: usize, length: usize, offset: f64, target: usize): void {
  const t = f64x2.splat(offset);
  const end = table + length;
  for (let at: usize = 0; at < step; at += 16) {
    let value = v128.load(table + at);
    for (let entry = table + at + step; entry < end; entry += step)
      value = addProduct(v128.load(entry), value, t);
    v128.store(target + at, value);
  }
}

function offsetIn(place: f64): f64 {
  return place - Math.floor(place) - 0.5;
}

function radialPiece(piece: f64): usize {
  return radialTable + <usize>(<i32>piece) * radialLength;
}

/** Values, slopes and curvatures, for tables of any size. */
export function setAllWeights(column: f64, rowOffset: f64, piece: f64): void {
  evaluate(stencilTable, stencilBytes, stencilLength, rowOffset, ROW_WEIGHTS);
  evaluate(stencilTable, stencilBytes, stencilLength, offsetIn(column), COLUMN_WEIGHTS);
  evaluate(radialPiece(piece), radialBytes, radialLength, offsetIn(piece), RADIAL_WEIGHTS);
}

function cubic<T>(entry: usize, step: usize, offset: v128): v128 {
  let value = v128.load(entry);
  value = addProduct<T>(v128.load((entry += step)), value, offset);
  value = addProduct<T>(v128.load((entry += step)), value, offset);
  return addProduct<T>(v128.load(entry + step), value, offset);
}

// A type argument is the one way to have the compiler specialise a function: u8 is for width 6, and u16 for 8.
/** The same as `setAllWeights`, unrolled for values and slopes and a radial table of four powers. */
export function setWeights<T, Width>(columnOffset: v128, rowOffset: v128, piece: T, termBytes: usize): void {
  const step: usize = (sizeof<Width>() === 1 ? 12 : 16) * sizeof<T>();
  const stencil = stencilTable;
  for (let at: usize = 0; at < step; at += 16) {
    const entry = stencil + at;
    let next = v128.load(entry);
    let rows = next;
    let columns = next;
    rows = addProduct<T>((next = v128.load(entry + 1 * step)), rows, rowOffset);
    columns = addProduct<T>(next, columns, columnOffset);
    rows = addProduct<T>((next = v128.load(entry + 2 * step)), rows, rowOffset);
    columns = addProduct<T>(next, columns, columnOffset);
    rows = addProduct<T>((next = v128.load(entry + 3 * step)), rows, rowOffset);
    columns = addProduct<T>(next, columns, columnOffset);
    rows = addProduct<T>((next = v128.load(entry + 4 * step)), rows, rowOffset);
    columns = addProduct<T>(next, columns, columnOffset);
    rows = addProduct<T>((next = v128.load(entry + 5 * step)), rows, rowOffset);
    columns = addProduct<T>(next, columns, columnOffset);
    rows = addProduct<T>((next = v128.load(entry + 6 * step)), rows, rowOffset);
    columns = addProduct<T>(next, columns, columnOffset);
    if (sizeof<Width>() === 2) {
      rows = addProduct<T>((next = v128.load(entry + 7 * step)), rows, rowOffset);
      columns = addProduct<T>(next, columns, columnOffset);
      rows = addProduct<T>((next = v128.load(entry + 8 * step)), rows, rowOffset);
      columns = addProduct<T>(next, columns, columnOffset);
    }
    v128.store(at, rows, ROW_WEIGHTS);
    v128.store(at, columns, COLUMN_WEIGHTS);
  }

  const whole = floor<T>(piece);
  const up = v128.splat<T>(piece - whole - <T>0.5);
  const table = radialTable + <usize>(<i32>whole) * radialLength;
  const length = radialBytes;
  const cell = cellBytes;
  let at: usize = 0;
  do {
    v128.store(at, inline.always(cubic<T>(table + at, length, up)), RADIAL_WEIGHTS);
    v128.store(at + cell, inline.always(cubic<T>(table + at + cell, length, up)), RADIAL_WEIGHTS);
  } while ((at += 16) < termBytes);
}
