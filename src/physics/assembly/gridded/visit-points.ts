// Interpolates the gradient at many points, and spreads points back onto the grid. Two rows of the stencil go together,
// so that each column's weights are loaded half as often.
import { add, addProduct, mul, splatAt, total } from '../../../linalg/assembly/simd';
import { cellBytes, COLUMN_WEIGHTS, RADIAL_WEIGHTS, ROW_WEIGHTS, setWeights } from './weights';

/** The numbers of a located point, as in physics/gridded/sorted-points.ts. */
const COLUMN: usize = 0;
const COLUMN_OFFSET: usize = 1;
const ROW_OFFSET: usize = 2;
const PIECE: usize = 3;
const COS_LONGITUDE: usize = 4;
const SIN_LONGITUDE: usize = 5;
const AXIAL: usize = 6;
const POLAR: usize = 7;
const POINT_LENGTH: usize = 8;

function numberOf<T>(point: usize, index: usize): T {
  return load<T>(point + index * sizeof<T>());
}

function widthOf<Width>(): usize {
  return sizeof<Width>() === 1 ? 6 : 8;
}

/** The stencil's rows are at the addresses that `rows` lists, and its first column is `first` bytes into each. */
function gather<T, Width>(point: usize, vector: usize, rows: usize, first: usize): void {
  const width = widthOf<Width>();
  const cell = cellBytes;
  const zero = i32x4.splat(0);
  let up = zero;
  let south = zero;
  let east = zero;
  for (let term: usize = 0; term < cell; term += 16) {
    let plain = zero;
    let bySouth = zero;
    let byEast = zero;
    for (let i: usize = 0; i < width; i += 2) {
      let upper = load<usize>(rows + 4 * i) + first + term;
      let lower = load<usize>(rows + 4 * i, 4) + first + term;
      let weight = splatAt<T>(COLUMN_WEIGHTS, 0);
      let slope = splatAt<T>(COLUMN_WEIGHTS, width);
      let value = v128.load(upper);
      let a = mul<T>(value, weight);
      let b = mul<T>(value, slope);
      let c = mul<T>((value = v128.load(lower)), weight);
      let d = mul<T>(value, slope);
      weight = splatAt<T>(COLUMN_WEIGHTS, 1);
      slope = splatAt<T>(COLUMN_WEIGHTS, width + 1);
      a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
      b = addProduct<T>(b, value, slope);
      c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
      d = addProduct<T>(d, value, slope);
      weight = splatAt<T>(COLUMN_WEIGHTS, 2);
      slope = splatAt<T>(COLUMN_WEIGHTS, width + 2);
      a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
      b = addProduct<T>(b, value, slope);
      c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
      d = addProduct<T>(d, value, slope);
      weight = splatAt<T>(COLUMN_WEIGHTS, 3);
      slope = splatAt<T>(COLUMN_WEIGHTS, width + 3);
      a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
      b = addProduct<T>(b, value, slope);
      c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
      d = addProduct<T>(d, value, slope);
      weight = splatAt<T>(COLUMN_WEIGHTS, 4);
      slope = splatAt<T>(COLUMN_WEIGHTS, width + 4);
      a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
      b = addProduct<T>(b, value, slope);
      c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
      d = addProduct<T>(d, value, slope);
      weight = splatAt<T>(COLUMN_WEIGHTS, 5);
      slope = splatAt<T>(COLUMN_WEIGHTS, width + 5);
      a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
      b = addProduct<T>(b, value, slope);
      c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
      d = addProduct<T>(d, value, slope);
      if (width > 6) {
        weight = splatAt<T>(COLUMN_WEIGHTS, 6);
        slope = splatAt<T>(COLUMN_WEIGHTS, width + 6);
        a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
        b = addProduct<T>(b, value, slope);
        c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
        d = addProduct<T>(d, value, slope);
        weight = splatAt<T>(COLUMN_WEIGHTS, 7);
        slope = splatAt<T>(COLUMN_WEIGHTS, width + 7);
        a = addProduct<T>(a, (value = v128.load((upper += cell))), weight);
        b = addProduct<T>(b, value, slope);
        c = addProduct<T>(c, (value = v128.load((lower += cell))), weight);
        d = addProduct<T>(d, value, slope);
      }
      weight = splatAt<T>(ROW_WEIGHTS, i);
      slope = splatAt<T>(ROW_WEIGHTS, i + 1);
      plain = add<T>(plain, addProduct<T>(mul<T>(a, weight), c, slope));
      byEast = add<T>(byEast, addProduct<T>(mul<T>(b, weight), d, slope));
      bySouth = add<T>(
        bySouth,
        addProduct<T>(
          mul<T>(a, splatAt<T>(ROW_WEIGHTS, width + i)),
          c,
          splatAt<T>(ROW_WEIGHTS, width + i + 1),
        ),
      );
    }
    const radial = v128.load(term, RADIAL_WEIGHTS);
    up = addProduct<T>(up, plain, v128.load(term + cell, RADIAL_WEIGHTS));
    south = addProduct<T>(south, bySouth, radial);
    east = addProduct<T>(east, byEast, radial);
  }
  const axial = numberOf<T>(point, AXIAL);
  const polar = numberOf<T>(point, POLAR);
  const byUp = total<T>(up);
  const byColatitude = total<T>(south);
  const outward = byUp * axial + byColatitude * polar;
  const around = total<T>(east) * (axial + (polar * polar) / axial);
  store<f64>(
    vector,
    <f64>(outward * numberOf<T>(point, COS_LONGITUDE) - around * numberOf<T>(point, SIN_LONGITUDE)),
  );
  store<f64>(
    vector,
    <f64>(outward * numberOf<T>(point, SIN_LONGITUDE) + around * numberOf<T>(point, COS_LONGITUDE)),
    8,
  );
  store<f64>(vector, <f64>(byUp * polar - byColatitude * axial), 16);
}

function addToColumn<T>(
  upper: usize,
  lower: usize,
  column: usize,
  width: usize,
  a: v128,
  b: v128,
  c: v128,
  d: v128,
): void {
  const weight = splatAt<T>(COLUMN_WEIGHTS, column);
  const slope = splatAt<T>(COLUMN_WEIGHTS, width + column);
  v128.store(upper, add<T>(v128.load(upper), addProduct<T>(mul<T>(a, weight), b, slope)));
  v128.store(lower, add<T>(v128.load(lower), addProduct<T>(mul<T>(c, weight), d, slope)));
}

function spread<T, Width>(point: usize, vector: usize, rows: usize, first: usize): void {
  const width = widthOf<Width>();
  const cell = cellBytes;
  const x = <T>load<f64>(vector);
  const y = <T>load<f64>(vector, 8);
  const z = <T>load<f64>(vector, 16);
  const axial = numberOf<T>(point, AXIAL);
  const polar = numberOf<T>(point, POLAR);
  const outward = x * numberOf<T>(point, COS_LONGITUDE) + y * numberOf<T>(point, SIN_LONGITUDE);
  const around = y * numberOf<T>(point, COS_LONGITUDE) - x * numberOf<T>(point, SIN_LONGITUDE);
  // The weights of the potential's derivatives by log r, colatitude and longitude
  const up = v128.splat<T>(outward * axial + z * polar);
  const south = v128.splat<T>(outward * polar - z * axial);
  const east = v128.splat<T>(around * (axial + (polar * polar) / axial));
  for (let term: usize = 0; term < cell; term += 16) {
    const radial = v128.load(term, RADIAL_WEIGHTS);
    const byUp = mul<T>(up, v128.load(term + cell, RADIAL_WEIGHTS));
    const bySouth = mul<T>(south, radial);
    const byEast = mul<T>(east, radial);
    for (let i: usize = 0; i < width; i += 2) {
      let upper = load<usize>(rows + 4 * i) + first + term;
      let lower = load<usize>(rows + 4 * i, 4) + first + term;
      let weight = splatAt<T>(ROW_WEIGHTS, i);
      const a = addProduct<T>(mul<T>(weight, byUp), splatAt<T>(ROW_WEIGHTS, width + i), bySouth);
      const b = mul<T>(weight, byEast);
      weight = splatAt<T>(ROW_WEIGHTS, i + 1);
      const c = addProduct<T>(mul<T>(weight, byUp), splatAt<T>(ROW_WEIGHTS, width + i + 1), bySouth);
      const d = mul<T>(weight, byEast);
      addToColumn<T>(upper, lower, 0, width, a, b, c, d);
      addToColumn<T>((upper += cell), (lower += cell), 1, width, a, b, c, d);
      addToColumn<T>((upper += cell), (lower += cell), 2, width, a, b, c, d);
      addToColumn<T>((upper += cell), (lower += cell), 3, width, a, b, c, d);
      addToColumn<T>((upper += cell), (lower += cell), 4, width, a, b, c, d);
      addToColumn<T>((upper += cell), (lower += cell), 5, width, a, b, c, d);
      if (width > 6) {
        addToColumn<T>((upper += cell), (lower += cell), 6, width, a, b, c, d);
        addToColumn<T>((upper += cell), (lower += cell), 7, width, a, b, c, d);
      }
    }
  }
}

function visit<T, Width>(spreads: bool, point: usize, count: i32, vector: usize, rows: usize): void {
  for (; count > 0; count--, point += POINT_LENGTH * sizeof<T>(), vector += 24) {
    inline.always(
      setWeights<T, Width>(
        splatAt<T>(point, COLUMN_OFFSET),
        splatAt<T>(point, ROW_OFFSET),
        numberOf<T>(point, PIECE),
      ),
    );
    const first = <usize>(<i32>numberOf<T>(point, COLUMN)) * cellBytes;
    if (spreads) inline.always(spread<T, Width>(point, vector, rows, first));
    else inline.always(gather<T, Width>(point, vector, rows, first));
  }
}

/** Writes the gradient x, y, z at each point to `vectors`, which are always of double precision, or if it `spreads` does the transpose. */
export function visitPoints(
  isSingle: bool,
  width: i32,
  spreads: bool,
  points: usize,
  count: i32,
  vectors: usize,
  rows: usize,
): void {
  if (isSingle && width === 6) visit<f32, u8>(spreads, points, count, vectors, rows);
  else if (isSingle) visit<f32, u16>(spreads, points, count, vectors, rows);
  else if (width === 6) visit<f64, u8>(spreads, points, count, vectors, rows);
  else visit<f64, u16>(spreads, points, count, vectors, rows);
}
