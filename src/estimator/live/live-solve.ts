// Conjugate gradients go on over all arcs so far, and start again to take in new ones. A restart costs much, so in between
// the newest arcs come in by a step of their own, which leaves the older ones alone.
import { median } from '../../base/statistics.js';
import { addScaled, dot, less } from '../../linalg/matrix.js';
import { constraintWeights, priorSigma } from '../constraint.js';
import type { Problem } from '../problem.js';
import { type Solution, solutionOf } from '../solution.js';
import { type Iterate, toleranceFor } from '../system/matrix-free/conjugate-gradients.js';
import { estimatedErrors } from '../system/matrix-free/formal-errors.js';
import { JointSolve } from '../system/matrix-free/joint-solve.js';
import { type LevellingRule, watchLevelling } from '../system/matrix-free/levelling.js';
import type { Supplies } from '../system/matrix-free/matrix-free-system.js';
import type { FieldOperator } from '../system/matrix-free/normal-operator.js';
import { type Anchor, LiveArcs, type LiveModel, type TakenArc } from './live-arcs.js';
import { LivePreconditioner } from './live-preconditioner.js';

const LEVELLED: LevellingRule = { iterations: 20, fall: 0.03, move: 0.2 };

/** An arc counts with at most so many times the median power, so that one with a manoeuvre in it does not decide. */
const MOST_POWER = 10;

function usualAmplitude(arcs: readonly TakenArc[]): number {
  const limit = MOST_POWER * median(arcs.map(({ power }) => power));
  return Math.sqrt(arcs.reduce((sum, { power }) => sum + Math.min(limit, power), 0) / arcs.length);
}

/** The iterations from one restart to the next. */
export interface Cycle {
  /** How many it has. They are the first of those taken. */
  readonly arcs: number;
  iterations: number;
  /** Whether more would gain nothing. */
  isDone: boolean;
}

interface OpenCycle extends Cycle {
  readonly joint: JointSolve;
  readonly hasLevelled: () => boolean;
  /** Of the real solution, and of each twin. */
  readonly starts: readonly Pick<Iterate, 'x' | 'gradient'>[];
}

/** The live solution and its twins under one weighting of the arcs. It changes `correction` and the twins in place. */
export class LiveSolve {
  readonly arcs: LiveArcs;
  /** Over all cycles. */
  iterations = 0;
  private open?: OpenCycle;
  private readonly constraint: Float64Array;
  private readonly preconditioner: LivePreconditioner;
  private readonly operator: FieldOperator;
  /** What the arcs that are not in the cycle add to the real solution, and to each twin's. */
  private readonly offsets: Float64Array[] = [];
  /** The way that each went in the cycle before. */
  private readonly ways: Float64Array[] = [];

  /** The arcs are linearised at the `point`. The prior's sigmas hold the solution and the twins at the `anchor`, or else at the prior. */
  constructor(
    private readonly problem: Problem,
    private readonly supplies: Supplies,
    model: LiveModel,
    point: Float64Array,
    private readonly correction: Float64Array,
    private readonly anchor?: Anchor,
  ) {
    const { unknowns } = supplies;
    const sigma = priorSigma(problem.settings, problem.prior.degree, 'held');
    this.constraint = constraintWeights(unknowns, problem.settings);
    unknowns.coefficients.forEach(({ n }, i) => (this.constraint[i] = sigma(n) ** -2));
    this.arcs = new LiveArcs(problem, supplies, model, point, anchor);
    this.preconditioner = new LivePreconditioner(problem, supplies, model, this.constraint);
    this.operator = supplies.keeper.operatorOf(unknowns, model.degree);
  }

  get cycle(): Cycle | undefined {
    return this.open;
  }

  /** The correction with all arcs that were added. */
  get current(): Float64Array {
    return this.withOffset(this.correction, 0);
  }

  /** Brings all that the cycle has gained into the correction and the twins. */
  async endCycle(): Promise<void> {
    if (!this.open) return;
    const { joint, starts } = this.open;
    for (const [k, iterate] of joint.iterates.entries()) {
      if (this.ways[k]) await joint.solver.extrapolate(iterate, starts[k], this.ways[k]);
      this.ways[k] = less(iterate.x, starts[k].x);
    }
    this.offsets.splice(0).forEach((offset, k) => addScaled(joint.iterates[k].x, 1, offset));
    this.open = undefined;
    if (!this.anchor) this.supplies.twins().matchWrongPrior(this.correction);
  }

  /** With all arcs that have been taken. */
  async beginCycle(): Promise<void> {
    const { operator, constraint, correction, anchor } = this;
    const [{ all, point }, twins] = [this.arcs, this.supplies.twins()];
    const isAtPrior = !point.some(Boolean);
    // Only misclosures in the prior show how rough that is.
    if (isAtPrior) twins.useAmplitude(usualAmplitude(all));
    const preconditioner = await this.preconditioner.for(all, isAtPrior);
    await operator.useArcs(all.map((arc) => arc.operator));
    const redundancy = all.reduce((sum, arc) => sum + arc.redundancy, 0);
    const equations = { operator, preconditioner, constraint, redundancy, point, centres: anchor?.centres };
    const joint = await JointSolve.begin(equations, correction, twins);
    const hasLevelled = watchLevelling(twins, correction, LEVELLED);
    const starts = joint.iterates.map(({ x, gradient }) => ({ x: x.slice(), gradient: gradient.slice() }));
    this.open = { joint, starts, hasLevelled, arcs: all.length, iterations: 0, isDone: false };
  }

  async iterate(): Promise<void> {
    const cycle = this.open!;
    const { joint } = cycle;
    const { real, twins, iterates } = joint;
    const size = this.correction.length;
    for (const twin of twins) await joint.advance(twin);
    const outcome = await joint.advance(real);
    const isSolved = iterates.every(({ gainToGo }) => gainToGo < toleranceFor(size) ** 2 * size);
    cycle.isDone = outcome !== 'stepped' || cycle.hasLevelled() || isSolved;
    cycle.iterations++;
    this.iterations++;
  }

  /** One step of steepest descent on these arcs, in which the order blocks stand for all others. */
  async addAlone(taken: readonly TakenArc[]): Promise<void> {
    const { few, point } = this.arcs;
    const { estimates, truths } = this.supplies.twins();
    await few.useArcs(taken.map(({ operator }) => operator));
    for (const [k, member] of [this.correction, ...estimates].entries()) {
      const x = less(this.withOffset(member, k), k === 0 ? point : truths[k - 1]);
      const { product } = await few.gradient(x, k === 0 ? 'real' : { twin: k - 1, factor: 1 });
      const direction = await this.preconditioner.blocks.apply(product);
      const byOthers = dot(direction, product);
      const length = byOthers / (byOthers + dot(direction, await few.times(direction)));
      addScaled((this.offsets[k] ??= new Float64Array(x.length)), length || 0, direction);
    }
  }

  /** Within a cycle. It has the run's degree, but has not moved above the live one. */
  solution(iteration: number): Solution {
    const { problem, supplies, arcs } = this;
    const { joint } = this.open!;
    const errors = supplies
      .twins()
      .errors()
      .map((error, twin) => this.withOffset(error, twin + 1));
    const sigma0 = joint.sigma0();
    const variances = joint.equations.preconditioner.variances.map((variance) => variance / sigma0 ** 2);
    const formal = estimatedErrors(supplies.unknowns, sigma0, variances, errors);
    const about = { time: arcs.end, pass: 1, arcs: arcs.all.length, constrained: true, iteration };
    return solutionOf(problem, supplies.unknowns, { correction: this.current, sigma0 }, formal, about);
  }

  private withOffset(values: Float64Array, member: number): Float64Array {
    const offset = this.offsets[member];
    return offset ? values.map((value, i) => value + offset[i]) : values;
  }
}
