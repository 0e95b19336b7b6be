import { pMapIterable } from 'p-map';
import { InputError } from '../../../base/input-error.js';
import type { Arc } from '../../../base/records.js';
import { rms } from '../../../base/statistics.js';
import { bodyOf } from '../../../physics/bodies/index.js';
import type { ArcAsOperator } from '../../arc/operator/linearise.js';
import type { ArcOperator } from '../../arc/operator/operator.js';
import { scaledFor } from '../../constraint.js';
import { addSpectrum, type NoiseShape, type SpectrumSums } from '../../noise-spectrum.js';
import { linearise, type Problem, toDegree } from '../../problem.js';
import type { Threads } from '../../tasks.js';
import type { Unknowns } from '../../unknowns.js';
import { FORCES_AN_EPOCH, withGrid } from '../../with-grid.js';
import type * as normal from '../normal-system.js';
import { aliasVariances, tracksOf } from './aliasing.js';
import type { LinearSystem, Preconditioner } from './conjugate-gradients.js';
import { type ErrorSolves, solveForErrors } from './error-solves.js';
import { drawCount, estimatedErrors } from './formal-errors.js';
import type { FieldOperator } from './normal-operator.js';
import { withParameters } from './parameters.js';
import { orderPreconditioner } from './preconditioner.js';
import { type ConstrainedSystem, solveField } from './solve-field.js';

/** As |ln(new / old)| RMS of the arcs' sigmas. Beyond it the order blocks are made anew. */
const STALE_WEIGHTS = 0.25;

/** Each arc settles its own sigma within a pass, so the one that it has `used` is the `estimated` one. */
type KeptArc = normal.ArcVariance & { operator: ArcOperator; noise: number; isSpiked: boolean };

/** What the system is given. */
export interface Supplies {
  readonly pool: Threads;
  /** The starts of the arcs that are fit for use, and about how many epochs they have. */
  arcs(): { readonly starts: Iterable<number>; readonly epochs: number };
  operatorOf(unknowns: Unknowns, arcs: readonly ArcOperator[]): Promise<FieldOperator>;
  /** Of a matrix of these arcs and unknowns, if there is one. It beats any blocks: it knows the gaps between the tracks too. */
  inverseFor(unknowns: Unknowns): Preconditioner | undefined;
}

/** The normal system without a matrix: it keeps each arc as an operator, and solves by conjugate gradients. */
export class MatrixFreeSystem implements normal.NormalSystem<ErrorSolves> {
  readonly form = 'matrix-free';
  unknowns!: Unknowns;
  arcs = new Map<number, KeptArc>();
  squares = 0;
  noise: readonly NoiseShape[] = [];
  spectra: SpectrumSums[] = [];
  private pass?: Pick<ConstrainedSystem, 'operator' | 'point' | 'rightSide' | 'redundancy'> & {
    sigma0: number;
  };
  /** The order blocks, and what they were made for. */
  private blocks?: { preconditioner: Preconditioner; key: string; sigmas: Map<number, number> };
  /** The variances that sparse tracks add, beyond what the blocks know. */
  private aliasing?: Float64Array;
  private errorSolves: ErrorSolves = { done: [] };

  constructor(
    private readonly problem: Problem,
    private readonly supplies: Supplies,
  ) {}

  async *linearise(request: normal.PassRequest, archive: normal.ArcArchive): AsyncGenerator<normal.Revision> {
    const { problem, supplies, arcs: before } = this;
    const { unknowns, correction, variances } = request;
    const { tasks, threads, arcsAhead } = supplies.pool;
    const { starts, epochs } = supplies.arcs();
    // The last pass's grid may go before the next is made.
    Object.assign(this, {
      pass: undefined,
      unknowns,
      arcs: new Map(),
      squares: 0,
      noise: variances.noise,
      spectra: [],
    });
    const plain = linearise(toDegree(problem, unknowns.degree), { unknowns, correction, noise: [] });
    const model = await withGrid(plain, tasks, threads, FORCES_AN_EPOCH * epochs);
    // A prior's degrees above a rung are among those that the next rungs will mend.
    const omittedAbove = unknowns.degree < problem.settings.degree ? unknowns.degree : model.field.degree;
    const { noise, redundancyRatio } = variances;
    const common = { model, omittedAbove, noise, redundancyRatio, opensRung: request.passesOnRung === 0 };
    async function linearised(arc: Arc): Promise<[Arc, ArcAsOperator]> {
      const { operator, isSpiked = false } = before.get(arc.time) ?? {};
      before.delete(arc.time);
      const recycled = operator?.points.buffer as SharedArrayBuffer | undefined;
      return [arc, await tasks.arcOperator({ ...common, arc, isSpiked, recycled })];
    }
    const wanted = new Set(starts);
    let [redundancy, done] = [0, 0];
    for await (const [arc, outcome] of pMapIterable(archive(wanted), linearised, {
      concurrency: arcsAhead,
    })) {
      if (outcome.unfit === undefined) {
        const { sigma, weightSigma: used, spikes, spectrum } = outcome.quality;
        const found = { operator: outcome.operator, noise: sigma, isSpiked: spikes.length > 0 };
        this.arcs.set(arc.time, { ...found, step: arc.step, used, estimated: used });
        this.squares += outcome.squares;
        redundancy += outcome.redundancy;
        if (spectrum) addSpectrum(this.spectra, spectrum);
      }
      yield { kind: 'revision', arc, outcome, progress: ++done / wanted.size };
    }
    if (this.arcs.size === 0) throw new InputError('no arc is fit for use');
    const operators = [...this.arcs.values()].map((arc) => arc.operator);
    const operator = await supplies.operatorOf(unknowns, operators);
    // A second solve is too dear, and only fixed weights can be far off.
    const sigma0 = problem.settings.weights === 'fixed' ? request.sigma0 : 1;
    this.pass = { operator, point: correction, rightSide: await operator.rightSide(), redundancy, sigma0 };
    const tracks = supplies.inverseFor(unknowns) ? undefined : tracksOf(operators);
    this.aliasing =
      tracks && aliasVariances(unknowns, tracks, bodyOf(problem.settings), problem.prior.radius);
  }

  async freeErrors(weights: Float64Array): Promise<Float64Array> {
    const { sigma0 } = this.pass!;
    const { constraint, preconditioner } = await this.constrained(scaledFor(weights, sigma0));
    return preconditioner.variances.map((one) => (constraint === weights ? 1 : sigma0) * Math.sqrt(one));
  }

  async expectedSigma0(): Promise<number> {
    return this.pass!.sigma0;
  }

  async *solve(constraint: normal.Constraint, accuracy: normal.Accuracy): AsyncGenerator<normal.Adjustment> {
    this.errorSolves = { done: [] };
    yield* solveField(await this.constrained(constraint), accuracy);
  }

  async *solveForErrors(
    constraint: normal.Constraint,
    correction: Float64Array,
  ): AsyncGenerator<normal.ErrorProgress> {
    const { problem, unknowns, errorSolves } = this;
    const noises = [...this.arcs.values()].map((arc) => arc.noise);
    const draws = drawCount(this.supplies.arcs().epochs, problem.settings);
    yield* solveForErrors(
      await this.constrained(constraint),
      { problem, unknowns, noises, draws, correction },
      errorSolves,
    );
  }

  async errors(sigma0: number): Promise<normal.FormalErrors> {
    const { variances } = this.supplies.inverseFor(this.unknowns) ?? this.blocks!.preconditioner;
    return estimatedErrors(this.unknowns, sigma0, variances, this.errorSolves.done, this.aliasing);
  }

  /** The operators take one pass to make again, so only the solves for the errors are worth saving. */
  save(): ErrorSolves {
    return { ...this.errorSolves };
  }

  async restore(saved: ErrorSolves): Promise<void> {
    this.errorSolves = { ...saved };
  }

  private async constrained(
    constraint: Float64Array = new Float64Array(this.unknowns.size),
  ): Promise<ConstrainedSystem> {
    const pass = this.pass!;
    const times = async (x: Float64Array): Promise<Float64Array> =>
      (await pass.operator.times(x)).map((value, i) => value + constraint[i] * x[i]);
    const preconditioner =
      this.supplies.inverseFor(this.unknowns) ?? (await this.orderBlocks(constraint, times));
    const rightSide = pass.rightSide.map((value, i) => value - constraint[i] * pass.point[i]);
    return { ...pass, squares: this.squares, times, preconditioner, constraint, rightSide };
  }

  /** They are dear, so they serve until the equations have changed much. */
  private async orderBlocks(constraint: Float64Array, times: LinearSystem['times']): Promise<Preconditioner> {
    const { unknowns, arcs, problem } = this;
    const key = `${unknowns.degree} ${arcs.size} ${this.noise.length}`;
    const sigmas = new Map([...arcs].map(([start, { used }]) => [start, used]));
    const changes = [...sigmas].map(([start, used]) =>
      Math.log(used / (this.blocks?.sigmas.get(start) ?? used)),
    );
    if (this.blocks?.key === key && rms(changes) < STALE_WEIGHTS) return this.blocks.preconditioner;
    this.blocks = undefined;
    const made = await orderPreconditioner(
      unknowns,
      [...arcs.values()],
      problem,
      constraint,
      this.supplies.pool,
    );
    this.blocks = { preconditioner: await withParameters(made, unknowns, times), key, sigmas };
    return this.blocks.preconditioner;
  }
}
