// The fall of each degree with height, as a short sum: exp(−(n + 1) x) ≈ Σₖ uₖ(n) vₖ(x), with x = log(r / floor).
import { addScaled, dot, scale } from '../../linalg/matrix.js';
import { fitPolynomials, type Polynomials } from './polynomials.js';

export interface RadialRequest {
  /** By degree: how much a relative error counts. */
  readonly importance: Float64Array;
  /** For the errors' root sum of squares, where each is relative to its degree's gradient at x = 0. */
  readonly tolerance: number;
  /** The highest x. */
  readonly span: number;
  readonly derivatives: number;
  /** Of the polynomials. */
  readonly powers: number;
  /** So many terms fill a register. By default 2. */
  readonly lanes?: number;
  /** The x of some of the points. The first terms then suit the heights where most lie, and these need no others. */
  readonly sample?: readonly number[];
}

export interface RadialTerms {
  /** A multiple of the lanes. */
  readonly count: number;
  /** How many of the first terms serve in each piece of `radialPiece`. */
  readonly termsByPiece: readonly number[];
  /** uₖ(n), at n · count + k. */
  readonly byDegree: Float64Array;
  /** The vₖ and then their derivatives by x, in the pieces of `radialPiece`. */
  readonly byHeight: Polynomials;
}

const PIECES_PER_E_FOLD = 12;
const SAMPLES = 48;
/** The kernel has room for the weights of so many. */
export const MAX_TERMS = 40;
/** So many terms are for the most usual heights. They serve for some number of pieces, which is found by trying these. */
const USUAL = { terms: 8, pieces: [20, 17, 15, 13, 12, 11, 9] } as const;

/** Pieces grow with height, since the degrees that change fastest die first. */
export const radialPiece = (degree: number, x: number): number =>
  PIECES_PER_E_FOLD * Math.log1p((degree + 1) * x);
const heightAt = (degree: number, piece: number): number =>
  Math.expm1(piece / PIECES_PER_E_FOLD) / (degree + 1);

function takeOut(vector: Float64Array, columns: readonly Float64Array[]): void {
  for (const column of columns) addScaled(column, -dot(column, vector), vector);
}

/** Extends an orthonormal `basis` for the columns, by vectors near the leading singular one of what is left of them. */
function leadingVectors(
  columns: Float64Array[],
  isEnough: (count: number) => boolean,
  basis: Float64Array[] = [],
): Float64Array[] {
  for (const vector of basis) takeOut(vector, columns);
  while (basis.length === 0 || !isEnough(basis.length)) {
    const squares = columns.map((column) => dot(column, column));
    let vector = columns[squares.indexOf(Math.max(...squares))].slice();
    for (let round = 0; round < 3; round++) {
      const next = new Float64Array(vector.length);
      for (const column of columns) addScaled(next, dot(column, vector), column);
      const before = Math.sqrt(dot(next, next));
      for (const known of basis) addScaled(next, -dot(known, next), known);
      // Of a column that is only rounding, little is left by now.
      const length = Math.sqrt(dot(next, next));
      scale(next, length > before / 2 ? 1 / length : 0);
      vector = next;
    }
    takeOut(vector, columns);
    basis.push(vector);
  }
  return basis;
}

/** The start of the stretch of this length that holds the most of the sorted values. */
function fullestStretch(sorted: Float64Array, length: number): number {
  let [start, most] = [0, 0];
  for (let first = 0, end = 0; first < sorted.length; first++) {
    while (end < sorted.length && sorted[end] < Math.floor(sorted[first]) + length) end++;
    if (end - first > most) [start, most] = [Math.floor(sorted[first]), end - first];
  }
  return start;
}

export function radialTerms({
  importance,
  tolerance,
  span,
  derivatives,
  powers,
  lanes = 2,
  sample,
}: RadialRequest): RadialTerms {
  const degree = importance.length - 1;
  const lastPiece = radialPiece(degree, span);
  // A low degree has a small slope, which needs the greater weight.
  const steepness = importance.map((_, n) => (n + 1) / (degree + 1));
  const weights = importance.map((value, n) => value / Math.sqrt(steepness[n]));
  const fall = (piece: number): Float64Array => {
    const x = heightAt(degree, piece);
    return weights.map((weight, n) => weight * Math.exp(-(n + 1) * x));
  };

  /** The values and slopes at samples between two pieces, and whether what is left of them is within the tolerance. */
  function sampled(from: number, to: number, length: number): [Float64Array[], () => boolean] {
    const values = Array.from({ length }, (_, i) =>
      fall(from + ((to - from) * (1 - Math.cos((Math.PI * i) / (length - 1)))) / 2),
    );
    const slopes = values.map((column) => column.map((value, n) => value * steepness[n]));
    const errorSquare = (i: number): number =>
      steepness.reduce((sum, steep, n) => sum + values[i][n] ** 2 * steep + slopes[i][n] ** 2 / steep, 0);
    return [[...values, ...slopes], () => values.every((_, i) => errorSquare(i) <= tolerance ** 2)];
  }

  function usualTerms(heights: readonly number[]): Float64Array[] {
    const pieces = Float64Array.from(heights, (x) => radialPiece(degree, x)).sort();
    for (const length of USUAL.pieces.filter((length) => length < lastPiece)) {
      const from = Math.min(fullestStretch(pieces, length), Math.ceil(lastPiece) - length);
      const [columns, isWithin] = sampled(from, Math.min(lastPiece, from + length), SAMPLES / 3);
      const basis = leadingVectors(columns, (count) => count === USUAL.terms);
      if (isWithin()) return basis;
    }
    return [];
  }

  function allTerms(first?: Float64Array[]): Float64Array[] {
    const [columns, isWithin] = sampled(0, lastPiece, SAMPLES);
    return leadingVectors(
      columns,
      (count) => count === MAX_TERMS || (count % lanes === 0 && isWithin()),
      first,
    );
  }

  const fewest = allTerms();
  const basis = sample && fewest.length > USUAL.terms ? allTerms(usualTerms(sample)) : fewest;

  function termsIn(piece: number): number {
    const [columns, isWithin] = sampled(Math.min(piece, lastPiece), Math.min(piece + 1, lastPiece), 3);
    const last = basis.findIndex(
      (vector, k) => (takeOut(vector, columns), (k + 1) % lanes === 0 && isWithin()),
    );
    return last < 0 ? basis.length : last + 1;
  }

  const count = basis.length;
  const byDegree = new Float64Array((degree + 1) * count);
  weights.forEach((weight, n) => {
    if (weight > 0) basis.forEach((vector, k) => (byDegree[n * count + k] = vector[n] / weight));
  });
  // The spare piece is for a point that rounding puts past the span.
  const pieces = Math.floor(lastPiece) + 2;
  const byHeight = fitPolynomials((derivatives + 1) * count, powers, pieces, (offset, piece) => {
    const column = fall(piece + 0.5 + offset);
    const terms: number[] = [];
    for (let derivative = 0; derivative <= derivatives; derivative++) {
      terms.push(...basis.map((vector) => dot(vector, column)));
      for (let n = 0; n <= degree; n++) column[n] *= -(n + 1);
    }
    return terms;
  });
  const termsByPiece = Array.from({ length: pieces }, (_, piece) => (sample ? termsIn(piece) : count));
  return { count, termsByPiece, byDegree, byHeight };
}
