import { rms } from '../../../base/statistics.js';
import { addScaled, dot, less } from '../../../linalg/matrix.js';
import { constraintSquares } from '../../constraint.js';
import {
  ConjugateGradients,
  type Iterate,
  type LinearSystem,
  type Preconditioner,
} from './conjugate-gradients.js';
import type { FieldOperator } from './normal-operator.js';
import type { Observed } from './tasks.js';
import type { Twins } from './twins.js';

/** The field's unknowns are taken to leave at least this fraction of the noise in the residuals. */
const LEAST_REDUNDANCY_RATIO = 0.5;

/** The normal equations of some arcs, with a constraint. */
export interface Equations {
  readonly operator: Pick<FieldOperator, 'times' | 'gradient'>;
  readonly preconditioner: Preconditioner;
  /** Its weight for each unknown. */
  readonly constraint: Float64Array;
  /** Where the constraint holds the real solution, and then each twin's. By default at the prior. */
  readonly centres?: readonly Float64Array[];
  /** The correction at which the arcs are linearised. */
  readonly point: Float64Array;
  /** The arcs' rows less their own unknowns. */
  readonly redundancy: number;
}

/** With its weighted squares and the constraint's where it began. */
export interface Member {
  readonly iterate: Iterate;
  readonly firstSquares: number;
  readonly centre?: Float64Array;
}

export const normalMatrix =
  ({ operator, constraint }: Pick<Equations, 'operator' | 'constraint'>): LinearSystem['times'] =>
  async (x) =>
    (await operator.times(x)).map((value, i) => value + constraint[i] * x[i]);

/** The real solution and its twins, on their way to solving one set of equations. Their arrays change in place. */
export class JointSolve {
  readonly solver: ConjugateGradients;
  /** With the field's unknowns: the trace of equation 5.51, by the preconditioner, and spread evenly over the arcs. */
  readonly redundancy: number;
  real!: Member;
  twins: Member[] = [];

  private constructor(readonly equations: Equations) {
    const { constraint, preconditioner, redundancy } = equations;
    this.solver = new ConjugateGradients({ times: normalMatrix(equations), preconditioner });
    const determined =
      constraint.length - Math.min(constraint.length, dot(constraint, preconditioner.variances));
    this.redundancy = Math.max(redundancy - determined, LEAST_REDUNDANCY_RATIO * redundancy);
  }

  /** `noiseFactor` multiplies what the twins' records hold beside their fields. */
  static async begin(
    equations: Equations,
    correction: Float64Array,
    twins: Twins,
    noiseFactor: number = 1,
  ): Promise<JointSolve> {
    const solve = new JointSolve(equations);
    solve.real = await solve.member(correction, equations.point, 'real', equations.centres?.[0]);
    await solve.useTwins(twins, noiseFactor);
    return solve;
  }

  /** The real solution's, and then each twin's. */
  get iterates(): Iterate[] {
    return [this.real, ...this.twins].map(({ iterate }) => iterate);
  }

  /** Computes their gradients anew. */
  async useTwins({ estimates, truths }: Twins, factor: number): Promise<void> {
    for (const { iterate } of this.twins.splice(0)) this.solver.remove(iterate);
    for (const [twin, estimate] of estimates.entries())
      this.twins.push(
        await this.member(estimate, truths[twin], { twin, factor }, this.equations.centres?.[twin + 1]),
      );
  }

  /** Equation 5.43. Far from the solution the difference may lose all its digits. */
  sigma0({ iterate, firstSquares, centre }: Member = this.real): number {
    const squares =
      firstSquares - iterate.gain - constraintSquares(this.equations.constraint, less(iterate.x, centre));
    return squares > 0 && this.redundancy > 0 ? Math.sqrt(squares / this.redundancy) : 1;
  }

  /** The real σ₀ over the twins'. */
  get misfitRatio(): number {
    return this.sigma0() / rms(this.twins.map((twin) => this.sigma0(twin)));
  }

  private async member(
    x: Float64Array,
    point: Float64Array,
    observed: Observed,
    centre?: Float64Array,
  ): Promise<Member> {
    const { operator, constraint } = this.equations;
    const { product, squares } = await operator.gradient(less(x, point), observed);
    const offset = less(x, centre);
    const firstSquares = squares + constraintSquares(constraint, offset);
    addScaled(
      product,
      -1,
      offset.map((value, i) => constraint[i] * value),
    );
    return { iterate: this.solver.add(x, product), firstSquares, centre };
  }
}
