import { rms } from '../../base/statistics.js';
import { scale } from '../../linalg/matrix.js';
import { bodyOf } from '../../physics/bodies/index.js';
import { degreeRms } from '../../physics/spectrum.js';
import { constraintWeights } from '../constraint.js';
import type { Estimation } from '../estimation.js';
import type { ArcArchive, Revision } from '../estimator.js';
import type { Problem } from '../problem.js';
import { SIGMA0_OUT_OF_SCALE } from '../solver.js';
import type { Unknowns } from '../unknowns.js';
import { aliasVariances, tracksOf } from './aliasing.js';
import type { LinearSystem } from './conjugate-gradients.js';
import type { LadderState } from './ladder-state.js';
import { type KeptArc, linearisePass, type PassTotals } from './linearise-pass.js';
import { NormalOperator, type Threads } from './normal-operator.js';
import { withParameters } from './parameters.js';
import { orderPreconditioner, type Preconditioner } from './preconditioner.js';

/** As |ln(new / old)| RMS of the arcs' sigmas. Beyond it the preconditioner is made anew. */
const STALE_WEIGHTS = 0.25;
/** With `--kaula auto` the rule is dropped if it holds no degree by more than this share of its weight. */
const IDLE_CONSTRAINT = 0.01;

/** The normal equations of one pass, with the constraint. */
export interface PassEquations extends LinearSystem {
  readonly operator: NormalOperator;
  readonly preconditioner: Preconditioner;
  /** Its weight for each unknown. */
  readonly constraint: Float64Array;
  /** The correction at which the arcs are linearised, and the right side of the step from there. */
  readonly start: Float64Array;
  readonly rightSide: Float64Array;
  readonly totals: PassTotals;
  readonly arcs: readonly KeptArc[];
  /** The variances that sparse tracks add, beyond what the preconditioner knows. */
  readonly aliasing?: Float64Array;
}

/** Whether the data leave the constraint next to nothing to do, at every degree. */
function isIdle(unknowns: Unknowns, constraint: Float64Array, { variances }: Preconditioner): boolean {
  const shares = unknowns.toCoefficients(constraint.map((weight, i) => Math.sqrt(weight * variances[i])));
  return degreeRms(shares).every((share) => share ** 2 < IDLE_CONSTRAINT);
}

/** Makes the equations of one pass after another, and keeps from each what the next can use. */
export class Passes {
  private readonly kept = new Map<number, KeptArc>();
  /** The order blocks, and what they were made for. */
  private made?: { preconditioner: Preconditioner; key: string; sigmas: Map<number, number> };

  constructor(
    private readonly problem: Problem,
    private readonly streaming: Estimation,
    private readonly pool: Threads,
  ) {}

  /** At the state's correction. It may release the state from the constraint. */
  async *next(
    state: LadderState,
    unknowns: Unknowns,
    archive: ArcArchive,
  ): AsyncGenerator<Revision, PassEquations> {
    const { problem, streaming, pool, kept } = this;
    const { settings } = problem;
    const { correction, share, noise } = state;
    const starts = new Set([...streaming.state.weights.keys()].sort((a, b) => a - b));
    const epochs = streaming.equations.totals.redundancy;
    const request = { unknowns, correction, share, noise, opensRung: state.passesOnRung === 0, epochs };
    const totals = yield* linearisePass(problem, request, archive(starts), starts.size, kept, pool);
    const arcs = [...starts].flatMap((start) => kept.get(start) ?? []);
    const operator = await NormalOperator.create(
      unknowns,
      arcs.map((arc) => arc.operator),
      problem.prior,
      pool,
    );

    const isLast = unknowns.degree === settings.degree;
    // Fixed weights may be far too heavy for the constraint, which is then scaled to match.
    const heaviness =
      settings.weights === 'fixed' && state.sigma0 > SIGMA0_OUT_OF_SCALE ? state.sigma0 ** 2 : 1;
    const constraint = constraintWeights(unknowns, isLast ? settings : { body: settings.body });
    scale(constraint, heaviness);
    if (isLast && settings.kaula === 'off') constraint.fill(0);
    const times = async (x: Float64Array): Promise<Float64Array> =>
      (await operator.times(x)).map((value, i) => value + constraint[i] * x[i]);
    const preconditioner = await this.preconditioner(
      unknowns,
      times,
      arcs,
      constraint,
      `${unknowns.degree} ${arcs.length} ${noise.length}`,
    );
    if (isLast && settings.kaula === 'auto' && isIdle(unknowns, constraint, preconditioner))
      state.held = false;
    if (isLast && !state.held) constraint.fill(0);
    const rightSide = (await operator.rightSide()).map((value, i) => value - constraint[i] * correction[i]);
    const tracks = streaming.unknowns.degree < unknowns.degree && tracksOf(arcs.map((arc) => arc.operator));
    const aliasing = tracks
      ? aliasVariances(unknowns, tracks, bodyOf(settings), problem.prior.radius)
      : undefined;
    return {
      operator,
      preconditioner,
      constraint,
      totals,
      arcs,
      times,
      start: correction,
      rightSide,
      aliasing,
    };
  }

  /** Where the streaming pass has the whole matrix, its factor beats any blocks: it knows the gaps between the tracks too. */
  private async preconditioner(
    unknowns: Unknowns,
    times: LinearSystem['times'],
    arcs: readonly KeptArc[],
    constraint: Float64Array,
    key: string,
  ): Promise<Preconditioner> {
    const { problem, streaming, made } = this;
    if (streaming.unknowns.degree === unknowns.degree) return streaming.lastInverse();
    const sigmas = new Map([...this.kept].map(([start, { quality }]) => [start, quality.weightSigma]));
    const changes = [...sigmas].map(([start, sigma]) => Math.log(sigma / (made?.sigmas.get(start) ?? sigma)));
    if (made?.key === key && rms(changes) < STALE_WEIGHTS) return made.preconditioner;
    this.made = undefined;
    const request = {
      gm: problem.prior.gm,
      radius: problem.prior.radius,
      observable: problem.settings.observable,
    };
    const blocks = await orderPreconditioner(unknowns, arcs, request, constraint, this.pool);
    const preconditioner = await withParameters(blocks, unknowns, times);
    this.made = { preconditioner, key, sigmas };
    return preconditioner;
  }
}
