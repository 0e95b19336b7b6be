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
}

export interface RadialTerms {
  /** A multiple of the lanes. */
  readonly count: number;
  /** uₖ(n), at n · count + k. */
  readonly byDegree: Float64Array;
  /** The vₖ and then their derivatives by x, in the pieces of `radialPiece`. */
  readonly byHeight: Polynomials;
}

const PIECES_PER_E_FOLD = 12;
const SAMPLES = 48;
/** The kernel has room for the weights of so many. */
export const MAX_TERMS = 40;

/** Pieces grow with height, since the degrees that change fastest die first. */
export const radialPiece = (degree: number, x: number): number =>
  PIECES_PER_E_FOLD * Math.log1p((degree + 1) * x);
const heightAt = (degree: number, piece: number): number =>
  Math.expm1(piece / PIECES_PER_E_FOLD) / (degree + 1);

/** An orthonormal basis for the columns, each vector near the leading singular one of what is left of them. */
function leadingVectors(columns: Float64Array[], lanes: number, isEnough: () => boolean): Float64Array[] {
  const basis: Float64Array[] = [];
  while (basis.length < MAX_TERMS && (basis.length === 0 || basis.length % lanes > 0 || !isEnough())) {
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
    for (const column of columns) addScaled(column, -dot(column, vector), vector);
    basis.push(vector);
  }
  return basis;
}

export function radialTerms({
  importance,
  tolerance,
  span,
  derivatives,
  powers,
  lanes = 2,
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

  const values = Array.from({ length: SAMPLES }, (_, i) =>
    fall((lastPiece * (1 - Math.cos((Math.PI * i) / (SAMPLES - 1)))) / 2),
  );
  const slopes = values.map((column) => column.map((value, n) => value * steepness[n]));
  const errorSquare = (i: number): number =>
    steepness.reduce((sum, steep, n) => sum + values[i][n] ** 2 * steep + slopes[i][n] ** 2 / steep, 0);
  const basis = leadingVectors([...values, ...slopes], lanes, () =>
    values.every((_, i) => errorSquare(i) <= tolerance ** 2),
  );

  const count = basis.length;
  const byDegree = new Float64Array((degree + 1) * count);
  weights.forEach((weight, n) => {
    if (weight > 0) basis.forEach((vector, k) => (byDegree[n * count + k] = vector[n] / weight));
  });
  // The spare piece is for a point that rounding puts past the span.
  const byHeight = fitPolynomials(
    (derivatives + 1) * count,
    powers,
    Math.floor(lastPiece) + 2,
    (offset, piece) => {
      const column = fall(piece + 0.5 + offset);
      const terms: number[] = [];
      for (let derivative = 0; derivative <= derivatives; derivative++) {
        terms.push(...basis.map((vector) => dot(vector, column)));
        for (let n = 0; n <= degree; n++) column[n] *= -(n + 1);
      }
      return terms;
    },
  );
  return { count, byDegree, byHeight };
}
