// AssemblyScript. A product of packed strips with a 4 × 4 SIMD micro-kernel.
// A strip is four rows of A, or four columns of B, stored one depth after another.

/** Element (i, k) of the source is at `across` · i + `along` · k bytes. A last short strip is filled with zeros. */
export function pack(
  source: usize,
  count: i32,
  depth: i32,
  across: usize,
  along: usize,
  target: usize,
): void {
  for (let i = 0; i < count; i += 4) {
    let from = source + across * <usize>i;
    for (let k = 0; k < depth; k++, from += along, target += 32) {
      store<f64>(target, load<f64>(from));
      store<f64>(target, i + 1 < count ? load<f64>(from + across) : 0, 8);
      store<f64>(target, i + 2 < count ? load<f64>(from + 2 * across) : 0, 16);
      store<f64>(target, i + 3 < count ? load<f64>(from + 3 * across) : 0, 24);
    }
  }
}

function addRow(address: usize, left: v128, right: v128): void {
  v128.store(address, f64x2.add(v128.load(address), left));
  v128.store(address, f64x2.add(v128.load(address, 16), right), 16);
}

function multiplyStrips(a: usize, b: usize, stripBytes: usize, c: usize, rowBytes: usize): void {
  const zero = f64x2.splat(0);
  let left0 = zero,
    right0 = zero,
    left1 = zero,
    right1 = zero;
  let left2 = zero,
    right2 = zero,
    left3 = zero,
    right3 = zero;
  const end = a + stripBytes;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let value = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(value, left));
    right0 = f64x2.add(right0, f64x2.mul(value, right));
    value = v128.load64_splat(a, 8);
    left1 = f64x2.add(left1, f64x2.mul(value, left));
    right1 = f64x2.add(right1, f64x2.mul(value, right));
    value = v128.load64_splat(a, 16);
    left2 = f64x2.add(left2, f64x2.mul(value, left));
    right2 = f64x2.add(right2, f64x2.mul(value, right));
    value = v128.load64_splat(a, 24);
    left3 = f64x2.add(left3, f64x2.mul(value, left));
    right3 = f64x2.add(right3, f64x2.mul(value, right));
    a += 32;
    b += 32;
  } while (a < end);
  addRow(c, left0, right0);
  addRow(c + rowBytes, left1, right1);
  addRow(c + 2 * rowBytes, left2, right2);
  addRow(c + 3 * rowBytes, left3, right3);
}

/** So many columns of B stay in the second-level cache while the strips of A pass. */
const CACHED_COLUMNS = 128;

/** C += A B, where C has room for whole strips. */
export function multiply(
  a: usize,
  b: usize,
  c: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  rowBytes: usize,
): void {
  const stripBytes = <usize>(32 * depth);
  for (let first = 0; first < columns; first += CACHED_COLUMNS) {
    const last = min(first + CACHED_COLUMNS, columns);
    for (let i = 0; i < rows; i += 4) {
      for (let j = first; j < last; j += 4) {
        multiplyStrips(
          a + stripBytes * <usize>(i >> 2),
          b + stripBytes * <usize>(j >> 2),
          stripBytes,
          c + rowBytes * <usize>i + <usize>(8 * j),
          rowBytes,
        );
      }
    }
  }
}
