// Interpolates the gradient at many points, and spreads points back onto the grid. V8 puts off arithmetic until a store
// or a loop needs it, and runs out of registers if many loads come first. The loops and stores here are placed to suit that.
import { add, addProduct, mul, splatAt, total } from '../../../linalg/assembly/simd';
import { cellBytes, COLUMN_WEIGHTS, RADIAL_WEIGHTS, ROW_WEIGHTS, setWeights, termBytesAt } from './weights';

/** Room between the weights of the rows and those of the columns. */
const SCRATCH: usize = 256;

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

/** The sum of half of the rows, under the weights from `index` on. */
function overRows<T, Width>(index: usize, first: v128, second: v128, third: v128, fourth: v128): v128 {
  const weights = ROW_WEIGHTS + index * sizeof<T>();
  let sum = mul<T>(first, splatAt<T>(weights, 0));
  sum = addProduct<T>(addProduct<T>(sum, second, splatAt<T>(weights, 1)), third, splatAt<T>(weights, 2));
  return widthOf<Width>() > 6 ? addProduct<T>(sum, fourth, splatAt<T>(weights, 3)) : sum;
}

function rowAt(rows: usize, row: usize): usize {
  return load<usize>(rows + 4 * row);
}

/**
 * The stencil's rows are at the addresses that `rows` lists, and its first column is `first` bytes into each. Half of the rows
 * go together, so that each column's weights are loaded seldom.
 */
function gather<T, Width>(point: usize, vector: usize, rows: usize, first: usize, termBytes: usize): void {
  const width = widthOf<Width>();
  const cell = cellBytes;
  const zero = i32x4.splat(0);
  let up = zero;
  let south = zero;
  let east = zero;
  let term: usize = 0;
  do {
    let i: usize = 0;
    do {
      const row0 = rowAt(rows, i) + first + term;
      const row1 = rowAt(rows, i + 1) + first + term;
      const row2 = rowAt(rows, i + 2) + first + term;
      const row3 = width > 6 ? rowAt(rows, i + 3) + first + term : 0;
      let weight = splatAt<T>(COLUMN_WEIGHTS, 0);
      let slope = splatAt<T>(COLUMN_WEIGHTS, width);
      let value = v128.load(row0);
      let plain0 = mul<T>(value, weight);
      let east0 = mul<T>(value, slope);
      let plain1 = mul<T>((value = v128.load(row1)), weight);
      let east1 = mul<T>(value, slope);
      let plain2 = mul<T>((value = v128.load(row2)), weight);
      let east2 = mul<T>(value, slope);
      let plain3 = width > 6 ? mul<T>((value = v128.load(row3)), weight) : zero;
      let east3 = mul<T>(value, slope);
      let column = sizeof<T>();
      let at = cell;
      do {
        weight = v128.load_splat<T>(column, COLUMN_WEIGHTS);
        slope = v128.load_splat<T>(column + width * sizeof<T>(), COLUMN_WEIGHTS);
        plain0 = addProduct<T>(plain0, (value = v128.load(row0 + at)), weight);
        east0 = addProduct<T>(east0, value, slope);
        plain1 = addProduct<T>(plain1, (value = v128.load(row1 + at)), weight);
        east1 = addProduct<T>(east1, value, slope);
        plain2 = addProduct<T>(plain2, (value = v128.load(row2 + at)), weight);
        east2 = addProduct<T>(east2, value, slope);
        if (width > 6) {
          plain3 = addProduct<T>(plain3, (value = v128.load(row3 + at)), weight);
          east3 = addProduct<T>(east3, value, slope);
        }
        at += cell;
      } while ((column += sizeof<T>()) < width * sizeof<T>());
      const plain = inline.always(overRows<T, Width>(i, plain0, plain1, plain2, plain3));
      const byEast = inline.always(overRows<T, Width>(i, east0, east1, east2, east3));
      const bySouth = inline.always(overRows<T, Width>(width + i, plain0, plain1, plain2, plain3));
      const radial = v128.load(term, RADIAL_WEIGHTS);
      up = addProduct<T>(up, plain, v128.load(term + cell, RADIAL_WEIGHTS));
      south = addProduct<T>(south, bySouth, radial);
      east = addProduct<T>(east, byEast, radial);
    } while ((i += width / 2) < width);
  } while ((term += 16) < termBytes);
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

function spread<T, Width>(point: usize, vector: usize, rows: usize, first: usize, termBytes: usize): void {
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
  store<T>(SCRATCH, outward * axial + z * polar);
  store<T>(SCRATCH + sizeof<T>(), outward * polar - z * axial);
  store<T>(SCRATCH + 2 * sizeof<T>(), around * (axial + (polar * polar) / axial));
  let term: usize = 0;
  do {
    const radial = v128.load(term, RADIAL_WEIGHTS);
    const byUp = mul<T>(splatAt<T>(SCRATCH, 0), v128.load(term + cell, RADIAL_WEIGHTS));
    const bySouth = mul<T>(splatAt<T>(SCRATCH, 1), radial);
    const byEast = mul<T>(splatAt<T>(SCRATCH, 2), radial);
    let i: usize = 0;
    do {
      let upper = rowAt(rows, i) + first + term;
      let lower = rowAt(rows, i + 1) + first + term;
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
    } while ((i += 2) < width);
  } while ((term += 16) < termBytes);
}

function visit<T, Width>(spreads: bool, point: usize, count: i32, vector: usize, rows: usize): void {
  for (; count > 0; count--, point += POINT_LENGTH * sizeof<T>(), vector += 24) {
    const termBytes = termBytesAt(<i32>numberOf<T>(point, PIECE));
    inline.always(
      setWeights<T, Width>(
        splatAt<T>(point, COLUMN_OFFSET),
        splatAt<T>(point, ROW_OFFSET),
        numberOf<T>(point, PIECE),
        termBytes,
      ),
    );
    const first = <usize>(<i32>numberOf<T>(point, COLUMN)) * cellBytes;
    if (spreads) inline.always(spread<T, Width>(point, vector, rows, first, termBytes));
    else inline.always(gather<T, Width>(point, vector, rows, first, termBytes));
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
