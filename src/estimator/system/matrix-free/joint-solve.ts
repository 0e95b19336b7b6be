import { rms } from '../../../base/statistics.js';
import { dot, less } from '../../../linalg/matrix.js';
import { constraintSquares } from '../../constraint.js';
import {
  ConjugateGradients,
  type Iterate,
  type LinearSystem,
  type Preconditioner,
} from './conjugate-gradients.js';
import type { FieldOperator, Product } from './normal-operator.js';
import type { Observed } from './tasks.js';
import type { Twins } from './twins.js';

/** The field's unknowns are taken to leave at least this fraction of the noise in the residuals. */
const LEAST_REDUNDANCY_RATIO = 0.5;

/**
 * Products of single precision leave up to 1 % of a step in the gradient that the steps keep current, and in weak directions
 * that is far more than the signal. So it is computed anew whenever the gain to go has fallen by this factor, from at least so
 * many variances.
 */
const RENEWAL = { fall: 300, leastGain: 1e6 } as const;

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

/** What one member solves for: its rows are `observed` at the `point`, and the constraint holds it at the `centre`. */
interface Goal {
  readonly point: Float64Array;
  readonly observed: Observed;
  readonly centre?: Float64Array;
}

export interface Member extends Goal {
  readonly iterate: Iterate;
  /** Its weighted squares and the constraint's where it began. */
  firstSquares: number;
  /** The most that it has had to go since its gradient was computed. */
  mostToGo: number;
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
    solve.real = await solve.member(correction, {
      point: equations.point,
      observed: 'real',
      centre: equations.centres?.[0],
    });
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
        await this.member(estimate, {
          point: truths[twin],
          observed: { twin, factor },
          centre: this.equations.centres?.[twin + 1],
        }),
      );
  }

  /** As the solver's, but it keeps the gradient true. */
  async advance(
    member: Member,
    isEnough?: (iterate: Iterate) => boolean,
  ): ReturnType<ConjugateGradients['advance']> {
    const { iterate } = member;
    if (member.mostToGo > Math.max(RENEWAL.leastGain, RENEWAL.fall * iterate.gainToGo)) {
      const { product, squares } = await this.gradientAt(iterate.x, member);
      [member.firstSquares, member.mostToGo] = [squares + iterate.gain, 0];
      this.solver.renew(iterate, product);
    }
    const outcome = await this.solver.advance(iterate, isEnough);
    member.mostToGo = Math.max(member.mostToGo, iterate.gainToGo);
    return outcome;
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

  private async member(x: Float64Array, goal: Goal): Promise<Member> {
    const { product, squares } = await this.gradientAt(x, goal);
    return { ...goal, iterate: this.solver.add(x, product), firstSquares: squares, mostToGo: 0 };
  }

  private async gradientAt(x: Float64Array, { point, observed, centre }: Goal): Promise<Product> {
    const { operator, constraint } = this.equations;
    const { product, squares } = await operator.gradient(less(x, point), observed);
    const offset = less(x, centre);
    for (let i = 0; i < product.length; i++) product[i] -= constraint[i] * offset[i];
    return { product, squares: squares + constraintSquares(constraint, offset) };
  }
}
