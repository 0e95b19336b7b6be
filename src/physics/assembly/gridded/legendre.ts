// The Legendre sums of one order for all radial terms, eight colatitudes at a time. The recursion is always in double precision.
import { addProduct, splatAt } from '../../../linalg/assembly/simd';
import { cellBytes } from './weights';

const BLOCK: usize = 8;

/** C += A B, for a multiple of four rows. B and C have a row of C and S of all terms; A has any two strides. */
function addMatrixProduct<T>(
  a: usize,
  aRow: usize,
  aInner: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  rows: i32,
  inner: i32,
): void {
  for (; rows > 0; rows -= 4, a += 4 * aRow, c += 4 * cRow) {
    for (let column: usize = 0; column < 2 * cellBytes; column += 32) {
      const first = c + column;
      const second = first + cRow;
      const third = second + cRow;
      const fourth = third + cRow;
      let c00 = v128.load(first),
        c01 = v128.load(first, 16),
        c10 = v128.load(second),
        c11 = v128.load(second, 16);
      let c20 = v128.load(third),
        c21 = v128.load(third, 16),
        c30 = v128.load(fourth),
        c31 = v128.load(fourth, 16);
      for (let k = inner, left = a, right = b + column; k > 0; k--, left += aInner, right += bRow) {
        const b0 = v128.load(right);
        const b1 = v128.load(right, 16);
        let factor = splatAt<T>(left, 0);
        c00 = addProduct<T>(c00, factor, b0);
        c01 = addProduct<T>(c01, factor, b1);
        c10 = addProduct<T>(c10, (factor = splatAt<T>(left + aRow, 0)), b0);
        c11 = addProduct<T>(c11, factor, b1);
        c20 = addProduct<T>(c20, (factor = splatAt<T>(left + 2 * aRow, 0)), b0);
        c21 = addProduct<T>(c21, factor, b1);
        c30 = addProduct<T>(c30, (factor = splatAt<T>(left + 3 * aRow, 0)), b0);
        c31 = addProduct<T>(c31, factor, b1);
      }
      v128.store(first, c00);
      v128.store(first, c01, 16);
      v128.store(second, c10);
      v128.store(second, c11, 16);
      v128.store(third, c20);
      v128.store(third, c21, 16);
      v128.store(fourth, c30);
      v128.store(fourth, c31, 16);
    }
  }
}

function storeFour<T>(at: usize, first: v128, second: v128): void {
  if (sizeof<T>() === 4)
    v128.store(
      at,
      f32x4.shuffle(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 1, 4, 5),
    );
  else {
    v128.store(at, first);
    v128.store(at, second, 16);
  }
}

function nextValue(a: v128, cosines: usize, last: v128, b: v128, before: v128): v128 {
  return f64x2.sub(f64x2.mul(f64x2.mul(a, v128.load(cosines)), last), f64x2.mul(b, before));
}

/** A row of the table for each degree, and then zeros. Returns the first row that counts. */
function tabulate<T>(degrees: i32, sectorials: usize, cosines: usize, factors: usize, table: usize): i32 {
  const negligible: f64 = sizeof<T>() === 4 ? 1e-10 : 1e-20;
  let p0 = v128.load(sectorials),
    p1 = v128.load(sectorials, 16),
    p2 = v128.load(sectorials, 32),
    p3 = v128.load(sectorials, 48);
  let q0 = f64x2.splat(0),
    q1 = q0,
    q2 = q0,
    q3 = q0;
  let first = 0;
  for (let row = 0; row < degrees; row++, table += BLOCK * sizeof<T>()) {
    // They grow with the degree at first, soonest at the colatitude that is furthest from the pole.
    if (row === first && Math.abs(f64x2.extract_lane(p3, 1)) < negligible) first++;
    else {
      storeFour<T>(table, p0, p1);
      storeFour<T>(table + 4 * sizeof<T>(), p2, p3);
    }
    const a = splatAt<f64>((factors += 16), 0);
    const b = splatAt<f64>(factors, 1);
    let next = nextValue(a, cosines, p0, b, q0);
    q0 = p0;
    p0 = next;
    next = nextValue(a, cosines + 16, p1, b, q1);
    q1 = p1;
    p1 = next;
    next = nextValue(a, cosines + 32, p2, b, q2);
    q2 = p2;
    p2 = next;
    next = nextValue(a, cosines + 48, p3, b, q3);
    q3 = p3;
    p3 = next;
  }
  for (let at: usize = 0; at < BLOCK * BLOCK * sizeof<T>(); at += 16) v128.store(table + at, f64x2.splat(0));
  return first;
}

function allBlocks<T>(
  analyses: bool,
  degrees: i32,
  from: usize,
  count: usize,
  sectorials: usize,
  cosines: usize,
  factors: usize,
  table: usize,
  terms: usize,
  sums: usize,
): void {
  const row: usize = 2 * cellBytes;
  const tableRow = BLOCK * sizeof<T>();
  for (let i = from; i < count; i += BLOCK) {
    const first = tabulate<T>(degrees, sectorials + 8 * i, cosines + 8 * i, factors, table);
    for (let k = first; k < min(degrees, first + 2); k++) {
      const values = table + <usize>k * tableRow;
      const byDegree = terms + <usize>k * row;
      const byColatitude = sums + (<usize>(k & 1) * count + i) * row;
      const alike = (degrees - k + 1) >> 1;
      if (analyses)
        addMatrixProduct<T>(
          values,
          2 * tableRow,
          sizeof<T>(),
          byColatitude,
          row,
          byDegree,
          2 * row,
          alike,
          <i32>BLOCK,
        );
      else
        addMatrixProduct<T>(
          values,
          sizeof<T>(),
          2 * tableRow,
          byDegree,
          2 * row,
          byColatitude,
          row,
          <i32>BLOCK,
          alike,
        );
    }
  }
}

/**
 * Adds to `sums` from `terms`, or the other way round. `terms` has a row for each degree of the order, and eight to
 * spare. `sums` has `count` rows for the even n − m and as many for the odd; those before `from` are passed over.
 * `factors` has the recursion's a and b by degree.
 */
export function sumOrder(
  isSingle: bool,
  analyses: bool,
  degrees: i32,
  from: usize,
  count: usize,
  sectorials: usize,
  cosines: usize,
  factors: usize,
  table: usize,
  terms: usize,
  sums: usize,
): void {
  if (isSingle)
    allBlocks<f32>(analyses, degrees, from, count, sectorials, cosines, factors, table, terms, sums);
  else allBlocks<f64>(analyses, degrees, from, count, sectorials, cosines, factors, table, terms, sums);
}
