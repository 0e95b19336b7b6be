import { pMapIterable } from 'p-map';
import { InputError } from '../../../base/input-error.js';
import type { Arc } from '../../../base/records.js';
import { rms } from '../../../base/statistics.js';
import { scale } from '../../../linalg/matrix.js';
import { bodyOf } from '../../../physics/bodies/index.js';
import type { Linearised } from '../../arc/operator/linearise.js';
import type { ArcOutcome } from '../../arc/outcome.js';
import { constraintWeights } from '../../constraint.js';
import { heldParameters, type HeldTest } from '../../held-parameters.js';
import { addSpectrum, type NoiseShape, type SpectrumSums } from '../../noise-spectrum.js';
import { linearise, type Problem } from '../../problem.js';
import type { Threads } from '../../tasks.js';
import type { Unknowns } from '../../unknowns.js';
import type * as normal from '../normal-system.js';
import { areSparse, type Tracks, tracksOf, withAliases } from './aliasing.js';
import type { ArcKeeper, Kept } from './arc-keeper.js';
import type { Preconditioner } from './conjugate-gradients.js';
import { estimatedErrors } from './formal-errors.js';
import { type Equations, JointSolve, normalMatrix } from './joint-solve.js';
import type { FieldOperator } from './normal-operator.js';
import { solveColumns, withParameters } from './parameters.js';
import { orderPreconditioner, sampleOf } from './preconditioner.js';
import { solveField } from './solve-field.js';
import { testHeldColumns } from './test-held.js';
import { type NoisyArc, simulateTwinRecords } from './twin-records.js';
import type { Twins } from './twins.js';

/** As |ln(new / old)| RMS of the arcs' sigmas. Beyond it the order blocks are made anew. */
const STALE_WEIGHTS = 0.25;
/** The blocks rest on so many arcs. */
const SAMPLE_ARCS = 36;
/** The real σ₀ over the twins', from which on their noise is clearly too weak. */
const UNMATCHED = 1.2;

/** Each arc settles its own sigma within a pass, so the one that it has `used` is the `estimated` one. */
type KeptArc = normal.ArcVariance & NoisyArc & { isSpiked: boolean };

/** What the iterative solver is given. */
export interface Supplies {
  readonly pool: Threads;
  readonly unknowns: Unknowns;
  twins(): Twins;
  /** The starts of the arcs that are fit for use, and about how many epochs and seconds they have. */
  arcs(): { readonly starts: Iterable<number>; readonly epochs: number; readonly seconds: number };
  readonly keeper: ArcKeeper;
  /** Of a matrix of these arcs and unknowns, if there is one. It beats any blocks: it knows the gaps between the tracks too. */
  inverse?(): Preconditioner;
}

export interface SavedMatrixFree {
  /** The parameters' columns of the inverse, as far as they are solved for. */
  readonly columns: readonly Float64Array[];
  /** On the twins' noise, which gives them the real σ₀. */
  readonly noiseFactor: number;
}

/** The normal system without a matrix: it keeps each arc as an operator, and solves by conjugate gradients. */
export class MatrixFreeSystem implements normal.NormalSystem<SavedMatrixFree> {
  readonly form = 'matrix-free';
  readonly unknowns: Unknowns;
  arcs = new Map<number, KeptArc>();
  squares = 0;
  noise: readonly NoiseShape[] = [];
  spectra: SpectrumSums[] = [];
  /** Solves go on with its correction, in place. */
  private pass?: Pick<Equations, 'operator' | 'point' | 'redundancy'> & {
    correction: Float64Array;
    sigma0: number;
    tracks?: Tracks;
    lastSolve?: JointSolve;
  };
  /** The order blocks, and what they were made for. */
  private blocks?: { preconditioner: Preconditioner; key: string; sigmas: Map<number, number> };
  private columns: readonly Float64Array[] = [];
  /** Until the twins' noise is matched, their errors may be too small by as much as their residuals are. */
  private understatement = 1;
  private readonly twinNoise = { factor: 1 };

  constructor(
    private readonly problem: Problem,
    private readonly supplies: Supplies,
  ) {
    this.unknowns = supplies.unknowns;
  }

  async *linearise(request: normal.PassRequest, archive: normal.ArcArchive): AsyncGenerator<normal.Revision> {
    const { problem, supplies, unknowns } = this;
    const { correction } = request;
    const operatorOf = (degree: number): FieldOperator => supplies.keeper.operatorOf(unknowns, degree);
    const redundancy = yield* this.lineariseArcs(request, archive);
    if (this.arcs.size === 0) throw new InputError('no arc is fit for use');
    const operator = operatorOf(unknowns.degree);
    const operators = [...this.arcs.values()].map((arc) => arc.operator);
    await operator.useArcs(operators);
    await simulateTwinRecords(problem, supplies.twins(), this.arcs, operator, operatorOf);
    // A second solve is too dear, and only fixed weights can be far off.
    const sigma0 = problem.settings.weights === 'fixed' && request.passesSolved > 0 ? request.sigma0 : 1;
    this.pass = {
      operator,
      point: correction,
      correction: correction.slice(),
      redundancy,
      sigma0,
      tracks: tracksOf(operators),
    };
  }

  async freeErrors(): Promise<Float64Array> {
    const errors = this.supplies.twins().errors();
    return errors[0].map((_, i) => rms(errors.map((error) => error[i])));
  }

  async expectedSigma0(): Promise<number> {
    return this.pass!.sigma0;
  }

  async *solve(constraint: normal.Constraint, accuracy: normal.Accuracy): AsyncGenerator<normal.Adjustment> {
    this.columns = [];
    const { tracks } = this.pass!;
    const isSparse = tracks && areSparse(tracks, this.unknowns.degree);
    const task = {
      ...accuracy,
      isSparse,
      squares: this.squares,
      twins: this.supplies.twins(),
      noise: this.twinNoise,
    };
    const solve = await this.begin(constraint);
    for await (const adjustment of solveField(solve, task)) {
      const { misfitRatio } = solve;
      this.understatement = misfitRatio > UNMATCHED ? misfitRatio : 1;
      yield adjustment;
    }
  }

  async *solveForErrors(constraint: normal.Constraint): AsyncGenerator<normal.ErrorProgress> {
    const { size, parameters } = this.unknowns;
    if (parameters.length === 0) return;
    if (this.columns.length === 0) this.columns = parameters.map(() => new Float64Array(size));
    for await (const iteration of solveColumns(await this.begin(constraint), this.columns))
      yield { iteration, correction: this.pass!.correction.slice() };
  }

  async testHeld(constraint: normal.Constraint): Promise<HeldTest[]> {
    const names = heldParameters(this.problem.settings);
    if (names.length === 0) return [];
    const operators = [...this.arcs.values()].map((arc) => arc.operator);
    return testHeldColumns(this.pass!.lastSolve ?? (await this.begin(constraint)), operators, names);
  }

  async errors(sigma0: number): Promise<normal.FormalErrors> {
    const { unknowns, supplies, columns } = this;
    const { variances } = await this.preconditioner();
    const errors = supplies.twins().errors();
    for (const error of errors) scale(error, this.understatement);
    return estimatedErrors(unknowns, sigma0, variances, errors, columns);
  }

  /** The operators take one pass to make again, so they are not worth saving. */
  save(): SavedMatrixFree {
    return { columns: this.columns.map((column) => column.slice()), noiseFactor: this.twinNoise.factor };
  }

  async restore({ columns, noiseFactor }: SavedMatrixFree): Promise<void> {
    this.columns = columns.map((column) => column.slice());
    this.twinNoise.factor = noiseFactor;
  }

  /** Frees the arcs' memory, until the next pass. */
  release(): void {
    Object.assign(this, { pass: undefined, blocks: undefined, arcs: new Map() });
  }

  /** Returns their redundancy. The grid of the field ends with this method, before the products need its memory. */
  private async *lineariseArcs(
    request: normal.PassRequest,
    archive: normal.ArcArchive,
  ): AsyncGenerator<normal.Revision, number> {
    const { problem, supplies, unknowns, arcs: before } = this;
    const { correction, variances } = request;
    const { keeper } = supplies;
    const { starts, epochs } = supplies.arcs();
    // The last pass's grid may go before the next is made.
    Object.assign(this, {
      pass: undefined,
      arcs: new Map(),
      squares: 0,
      noise: variances.noise,
      spectra: [],
    });
    const plain = linearise(problem, { unknowns, correction, noise: [] });
    const model = await keeper.prepared(plain, epochs);
    const { noise, redundancyRatio } = variances;
    const common = {
      model,
      noise,
      redundancyRatio,
      twins: supplies.twins().count,
      isFirstPass: request.passesSolved === 0,
    };
    async function linearised(arc: Arc): Promise<[Arc, ArcOutcome<Kept<Linearised>>]> {
      const { operator, isSpiked = false } = before.get(arc.time) ?? {};
      before.delete(arc.time);
      return [arc, await keeper.forPass({ ...common, arc, isSpiked }, operator)];
    }
    const wanted = new Set(starts);
    let [redundancy, done] = [0, 0];
    for await (const [arc, outcome] of pMapIterable(archive(wanted), linearised, {
      concurrency: keeper.arcsAhead,
    })) {
      if (outcome.unfit === undefined) {
        const { sigma, weightSigma: used, spikes, spectrum, fitness } = outcome.quality;
        const instrument =
          problem.settings.weights === 'height' ? sigma : Math.min(sigma, fitness.noise || sigma);
        const found = { operator: outcome.operator, noise: instrument, isSpiked: spikes.length > 0, fitness };
        this.arcs.set(arc.time, { ...found, step: arc.step, used, estimated: used });
        this.squares += outcome.squares;
        redundancy += outcome.redundancy;
        if (spectrum) addSpectrum(this.spectra, spectrum);
      }
      yield { kind: 'revision', arc, outcome, progress: ++done / wanted.size };
    }
    return redundancy;
  }

  private async begin(constraint: Float64Array = new Float64Array(this.unknowns.size)): Promise<JointSolve> {
    const { correction, lastSolve: _earlier, ...pass } = this.pass!;
    this.pass!.lastSolve = undefined;
    const equations = { ...pass, constraint, preconditioner: await this.preconditioner(constraint) };
    const solve = await JointSolve.begin(equations, correction, this.supplies.twins(), this.twinNoise.factor);
    return (this.pass!.lastSolve = solve);
  }

  /** The order blocks are dear, so they serve until the equations have changed much. */
  private async preconditioner(
    constraint: Float64Array = constraintWeights(this.unknowns, this.problem.settings),
  ): Promise<Preconditioner> {
    const { unknowns, arcs, problem, supplies } = this;
    if (supplies.inverse) return supplies.inverse();
    const key = `${arcs.size} ${this.noise.length}`;
    const sigmas = new Map([...arcs].map(([start, { used }]) => [start, used]));
    const changes = [...sigmas].map(([start, used]) =>
      Math.log(used / (this.blocks?.sigmas.get(start) ?? used)),
    );
    if (this.blocks?.key === key && rms(changes) < STALE_WEIGHTS) return this.blocks.preconditioner;
    this.blocks = undefined;
    const sample = await sampleOf([...arcs.values()], SAMPLE_ARCS, supplies.keeper);
    const blocks = await orderPreconditioner(unknowns, sample, problem, constraint, supplies.pool);
    const made = withAliases(blocks, unknowns, this.pass!.tracks, bodyOf(problem.settings));
    const times = normalMatrix({ operator: this.pass!.operator, constraint });
    this.blocks = { preconditioner: await withParameters(made, unknowns, times), key, sigmas };
    return this.blocks.preconditioner;
  }
}
