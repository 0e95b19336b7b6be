import { bodyOf } from '../../physics/bodies/index.js';
import type { Problem } from '../problem.js';
import { tracksOf, withAliases } from '../system/matrix-free/aliasing.js';
import type { Preconditioner } from '../system/matrix-free/conjugate-gradients.js';
import type { Supplies } from '../system/matrix-free/matrix-free-system.js';
import { orderPreconditioner, sampleOf } from '../system/matrix-free/preconditioner.js';
import { Unknowns } from '../unknowns.js';
import { coverageOf, type LiveModel, type TakenArc } from './live-arcs.js';

type SampleSize = Readonly<Record<'least' | 'aCovering' | 'most', number>>;

/** A longer mission has more kinds of orbit, and its iterations cost more. So there are some for each covering of the body. */
const SAMPLE_ARCS: SampleSize = { least: 8, aCovering: 2, most: 24 };
/** A cold solution of a covered body has a long way to go, so better blocks repay their cost. */
const COLD_SAMPLE_ARCS: SampleSize = { least: 8, aCovering: 12, most: 36 };
/**
 * Until the body is covered, some of the prior's covariance lets the steps reach ground that the blocks take for flown. It
 * is so many times the part of the signal that counts as noise.
 */
const PRIOR_FRACTION = 2;
/** Once new tracks lie between the old over this fraction of the ground, the steps may tell the orders apart. */
const DENSE_FRACTION = 0.08;
/** Blocks are made anew once the arcs have grown by such a factor: before the body is covered, and after. */
const GROWTH = { before: 4, after: 1.4 } as const;

/** Order blocks for the live solution, which moves neither the parameters nor the degrees above its own. */
export class LivePreconditioner {
  /** The blocks alone, which stand for the arcs so far. */
  blocks!: Preconditioner;
  private made!: Preconditioner;
  private madeFor = 0;
  private readonly live: Unknowns;

  constructor(
    private readonly problem: Problem,
    private readonly supplies: Supplies,
    private readonly model: LiveModel,
    private readonly constraint: Float64Array,
  ) {
    this.live = new Unknowns(model.degree, supplies.unknowns.parameters);
  }

  /** A solution `isCold` while it has yet to take in most of the signal. */
  async for(arcs: readonly TakenArc[], isCold: boolean): Promise<Preconditioner> {
    const [{ degree, signalAsNoise }, { constraint }] = [this.model, this];
    const coverage = coverageOf(arcs, this.problem);
    if (coverage > this.madeFor * (coverage < 1 ? GROWTH.before : GROWTH.after))
      await this.make(arcs, coverage, isCold && coverage >= 1 ? COLD_SAMPLE_ARCS : SAMPLE_ARCS);
    const { unknowns } = this.supplies;
    const tracks = tracksOf(
      arcs.map(({ operator }) => operator),
      isCold ? 0.5 : DENSE_FRACTION,
    );
    const blocks = (this.blocks = withAliases(this.made, unknowns, tracks, bodyOf(this.problem.settings)));
    if (coverage >= 1) return blocks;
    const { coefficients } = unknowns;
    const added = constraint.map((weight, i) =>
      coefficients[i]?.n <= degree ? (PRIOR_FRACTION * signalAsNoise) / weight : 0,
    );
    return {
      variances: blocks.variances.map((variance, i) => variance + added[i]),
      apply: async (vector) => (await blocks.apply(vector)).map((value, i) => value + added[i] * vector[i]),
    };
  }

  private async make(
    arcs: readonly TakenArc[],
    coverage: number,
    { least, aCovering, most }: SampleSize,
  ): Promise<void> {
    const { problem, supplies, live, constraint } = this;
    const { unknowns, pool } = supplies;
    const isWhole = live.degree === unknowns.degree;
    const cut = (values: Float64Array): Float64Array => (isWhole ? values : live.lifted(values, unknowns));
    const lifted = (values: Float64Array): Float64Array => (isWhole ? values : unknowns.lifted(values, live));
    const size = Math.min(most, Math.max(least, Math.round(aCovering * coverage)));
    // Where there are any tracks, they lie as densely as those that cover the body.
    const sample = (await sampleOf(arcs, size, supplies.keeper)).map((arc) => ({
      ...arc,
      weight: arc.weight / Math.min(1, coverage),
    }));
    const made = await orderPreconditioner(live, sample, problem, cut(constraint), pool);
    this.madeFor = coverage;
    this.made = {
      variances: lifted(made.variances).map((variance, i) => variance || 1 / constraint[i]),
      apply: async (vector) => lifted(await made.apply(cut(vector))),
    };
  }
}
