// Interpolates first and second derivatives at one point.
import { addProduct, total } from '../../../linalg/assembly/simd';
import { cellBytes, COLUMN_WEIGHTS, RADIAL_WEIGHTS, ROW_WEIGHTS, setAllWeights } from './weights';

function addToPair(address: usize, a: v128, b: v128): void {
  v128.store(address, addProduct(v128.load(address), a, b));
}

/**
 * From a patch of width × width cells, the derivatives by u (log r), s (colatitude) and e (longitude):
 * u, s, e, uu, us, ue, ss, se. `out` needs room for twice as many.
 */
export function derivatives(
  width: usize,
  column: f64,
  rowOffset: f64,
  piece: f64,
  patch: usize,
  out: usize,
): void {
  setAllWeights(column, rowOffset, piece);
  const cell = cellBytes;
  const slopes: usize = 8 * width;
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < 128; at += 16) v128.store(out + at, zero);
  for (let term: usize = 0; term < cell; term += 16) {
    let plain = zero;
    let s = zero;
    let e = zero;
    let ss = zero;
    let se = zero;
    let at = patch + term;
    for (let i: usize = 0; i < slopes; i += 8) {
      let a = zero;
      let b = zero;
      for (let j: usize = 0; j < slopes; j += 16, at += 2 * cell) {
        const left = v128.load(at);
        const right = v128.load(at + cell);
        const leftA = f64x2.mul(left, v128.load64_splat(j, COLUMN_WEIGHTS));
        const leftB = f64x2.mul(left, v128.load64_splat(j + slopes, COLUMN_WEIGHTS));
        a = f64x2.add(a, addProduct(leftA, right, v128.load64_splat(j, COLUMN_WEIGHTS + 8)));
        b = f64x2.add(b, addProduct(leftB, right, v128.load64_splat(j + slopes, COLUMN_WEIGHTS + 8)));
      }
      const weight = v128.load64_splat(i, ROW_WEIGHTS);
      const slope = v128.load64_splat(i + slopes, ROW_WEIGHTS);
      plain = addProduct(plain, a, weight);
      s = addProduct(s, a, slope);
      e = addProduct(e, b, weight);
      ss = addProduct(ss, a, v128.load64_splat(i + 2 * slopes, ROW_WEIGHTS));
      se = addProduct(se, b, slope);
    }
    const radial = v128.load(term, RADIAL_WEIGHTS);
    const radialSlope = v128.load(term + cell, RADIAL_WEIGHTS);
    addToPair(out, plain, radialSlope);
    addToPair(out + 16, s, radial);
    addToPair(out + 32, e, radial);
    addToPair(out + 48, plain, v128.load(term + 2 * cell, RADIAL_WEIGHTS));
    addToPair(out + 64, s, radialSlope);
    addToPair(out + 80, e, radialSlope);
    addToPair(out + 96, ss, radial);
    addToPair(out + 112, se, radial);
  }
  for (let at: usize = 0; at < 64; at += 8) store<f64>(out + at, total(v128.load(out + 2 * at)));
}
