import { InputError } from '../../../base/input-error.js';
import { Random } from '../../../base/random.js';
import { type Remote, sharedCopy } from '../../../base/tasks.js';
import { columnVector, dot, matrix, type Matrix } from '../../../linalg/matrix.js';
import type { TileTasks } from '../../../linalg/tile-tasks.js';
import { TiledTriangle } from '../../../linalg/tiled-triangle.js';
import { constraintSquares } from '../../constraint.js';
import type { Unknowns } from '../../unknowns.js';
import type { Adjustment, Constraint, FormalErrors } from '../normal-system.js';
import { NormalAccumulator, type Totals } from './accumulator.js';

/** A pivot below this fraction of its diagonal element is rounding, not information. */
const SMALLEST_PIVOT = 1e-14;
/** A constraint is at least this fraction of the diagonal, or the matrix's rounding would drown it. */
const SMALLEST_CONSTRAINT = 1e-12;
/** They give a map of the formal error to about a fifth at each point. */
export const ERROR_DRAWS = 12;

/** Solves summed normal equations (5.38) by Cholesky's method. The sums must stand still meanwhile, and are left as they are. */
export class DenseSolver {
  readonly form = 'dense';
  readonly sums: NormalAccumulator;
  /** The correction at which the right-hand side is formed. */
  point: Float64Array;
  private readonly factor: TiledTriangle;
  /** What the factor is of, what was added to its diagonal, and the diagonal of the inverse. */
  private factored?: {
    revision: number;
    constraint: Constraint;
    weights: Float64Array;
    cofactors: Float64Array;
  };
  private solved?: { totals: Totals; adjustment: Adjustment };

  constructor(
    readonly unknowns: Unknowns,
    tasks: Remote<TileTasks>,
  ) {
    this.sums = new NormalAccumulator(unknowns.size, tasks);
    this.factor = new TiledTriangle(unknowns.size, tasks);
    this.point = new Float64Array(unknowns.size);
  }

  async freeErrors(): Promise<Float64Array | undefined> {
    if ((await this.factorise(undefined)) !== undefined) return undefined;
    return this.sigmas((await this.adjust(undefined)).sigma0);
  }

  async expectedSigma0(weights: Float64Array): Promise<number> {
    return (await this.adjust(weights)).sigma0;
  }

  async *solve(constraint: Constraint): AsyncGenerator<Adjustment> {
    yield await this.adjust(constraint);
  }

  async errors(sigma0: number, draws: number = ERROR_DRAWS): Promise<FormalErrors> {
    return { sigmas: this.sigmas(sigma0), draws: await this.draws(draws) };
  }

  /** It repeats no work while the sums and the constraint stay the same. */
  async adjust(constraint: Constraint): Promise<Adjustment> {
    const undetermined = await this.factorise(constraint);
    const advice = constraint
      ? "even Kaula's rule does not hold it"
      : 'add data, lower --degree, or use --kaula auto';
    if (undetermined !== undefined) throw this.singular(undetermined, advice);
    const [{ totals }, { weights, cofactors }, point] = [this.sums, this.factored!, this.point];
    if (this.solved?.totals === totals) return this.solved.adjustment;
    const rightSide = totals.rightSide.map((value, i) => value - weights[i] * point[i]);
    const half = await this.factor.substitute(columnVector(rightSide), true);
    const gain = dot(half.data, half.data);
    const correction = (await this.factor.substitute(half, false)).data.map((update, i) => point[i] + update);

    // Equation 5.43, by 5.50. That difference loses its digits in a poor prior, but is at least the out-of-band part.
    const change = constraintSquares(weights, point) - gain - constraintSquares(weights, correction);
    const squares = Math.max(totals.outOfBandSquares, totals.squares + change);
    const redundancy = totals.redundancy - (cofactors.length - dot(weights, cofactors));
    const sigma0 = redundancy >= 1 && squares > 0 ? Math.sqrt(squares / redundancy) : 1;
    const notFinite = this.sigmas(sigma0).findIndex((sigma, i) => !Number.isFinite(correction[i] + sigma));
    if (notFinite >= 0) throw this.singular(notFinite, 'its estimate is not finite');
    const exact = { gainToGo: 0, iteration: 0, stop: 'converged' } as const;
    const adjustment = {
      ...exact,
      correction,
      sigma0,
      gain,
      redundancyRatio: redundancy / totals.redundancy,
    };
    this.solved = { totals, adjustment };
    return adjustment;
  }

  /** Unknowns × `count` draws whose covariance is the inverse of the matrix that was factored last. */
  async draws(count: number): Promise<Matrix> {
    const random = new Random(0, 'probes');
    const signs = Float64Array.from({ length: this.unknowns.size * count }, () => random.sign());
    const { data } = await this.factor.substitute(matrix(this.unknowns.size, count, signs), false);
    return matrix(this.unknowns.size, count, sharedCopy(data));
  }

  /** That inverse: its product with a vector, and its diagonal. */
  inverse(): { apply(vector: Float64Array): Promise<Float64Array>; variances: Float64Array } {
    const { factor } = this;
    const apply = async (vector: Float64Array): Promise<Float64Array> =>
      (await factor.substitute(await factor.substitute(columnVector(vector.slice()), true), false)).data;
    return { apply, variances: this.factored!.cofactors };
  }

  /** For each unknown, the share of its value that the data give, and not the constraint. */
  resolution(): Float64Array {
    const { weights, cofactors } = this.factored!;
    return cofactors.map((cofactor, i) => 1 - weights[i] * cofactor);
  }

  /** The factor's memory, for other use until the next solve. */
  protected lendFactor(): TiledTriangle {
    this.factored = undefined;
    return this.factor;
  }

  /** Returns the first unknown that is not determined, if there is one. */
  private async factorise(constraint: Constraint): Promise<number | undefined> {
    const [{ revision, matrix: normals }, factor] = [this.sums, this.factor];
    if (this.factored?.revision === revision && this.factored.constraint === constraint) return undefined;
    this.factored = this.solved = undefined;
    const weights = normals
      .diagonal()
      .map((value, i) => (constraint ? Math.max(constraint[i], SMALLEST_CONSTRAINT * value) : 0));
    await factor.copyFrom(normals);
    factor.addToDiagonal(weights);
    const diagonal = factor.diagonal();
    const failed = await factor.cholesky();
    const pivots = factor.diagonal().subarray(0, failed);
    const weak = pivots.findIndex((pivot, i) => !(pivot * pivot > SMALLEST_PIVOT * diagonal[i]));
    if (weak >= 0 || failed !== undefined) return weak >= 0 ? weak : failed;
    this.factored = { revision, constraint, weights, cofactors: await factor.inverseDiagonal() };
    return undefined;
  }

  private sigmas(sigma0: number): Float64Array {
    return this.factored!.cofactors.map((cofactor) => sigma0 * Math.sqrt(cofactor));
  }

  private singular(unknown: number, advice: string): InputError {
    const arcs = `${this.sums.totals.arcs} arcs at degree ${this.unknowns.degree}`;
    return new InputError(`${this.unknowns.name(unknown)} is not determined by the ${arcs}: ${advice}`);
  }
}
