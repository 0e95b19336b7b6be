/** Row by row: element (i, j) is `data[i * stride + j]`. Several matrices may be views of one buffer. */
export interface Matrix {
  readonly data: Float64Array;
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
}

export function matrix(
  rows: number,
  columns: number,
  data: Float64Array = new Float64Array(rows * columns),
): Matrix {
  return { data, rows, columns, stride: columns };
}

export const columnVector = (data: Float64Array): Matrix => matrix(data.length, 1, data);
export const rowVector = (data: Float64Array): Matrix => matrix(1, data.length, data);

/** A view, by default to the last row and column. */
export function block(
  source: Matrix,
  row: number,
  column: number,
  rows: number = source.rows - row,
  columns: number = source.columns - column,
): Matrix {
  return { data: source.data.subarray(row * source.stride + column), rows, columns, stride: source.stride };
}

/** A view. */
export function rowOf({ data, columns, stride }: Matrix, row: number): Float64Array {
  return data.subarray(row * stride, row * stride + columns);
}

export function clear(target: Matrix): void {
  for (let i = 0; i < target.rows; i++)
    target.data.fill(0, i * target.stride, i * target.stride + target.columns);
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor · source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

export function scale(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

/** A copy. */
export function transposed({ data, rows, columns, stride }: Matrix): Matrix {
  const result = matrix(columns, rows);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * stride + j];
  return result;
}

/** a − b, or a itself where there is no b. */
export function less(a: Float64Array, b?: Float64Array): Float64Array {
  if (!b) return a;
  const difference = a.slice();
  addScaled(difference, -1, b);
  return difference;
}
