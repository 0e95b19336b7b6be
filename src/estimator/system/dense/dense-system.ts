import { isDeepStrictEqual } from 'node:util';
import { pMapIterable } from 'p-map';
import { type Arc, arcEnd } from '../../../base/records.js';
import { less, type Matrix } from '../../../linalg/matrix.js';
import { selenoidRms } from '../../../physics/spectrum.js';
import type { ArcAsRows } from '../../arc/rows/equations.js';
import { heldParameters, type HeldTest } from '../../held-parameters.js';
import { addSpectrum, type NoiseShape, type SpectrumSums } from '../../noise-spectrum.js';
import { type Linearisation, linearise, type Problem } from '../../problem.js';
import type { Threads } from '../../tasks.js';
import { Unknowns } from '../../unknowns.js';
import { FORCES_AN_EPOCH, withGrid } from '../../with-grid.js';
import type {
  ArcArchive,
  ArcVariance,
  Constraint,
  ErrorProgress,
  FormalErrors,
  NormalSystem,
  PassRequest,
  Revision,
} from '../normal-system.js';
import type { Totals } from './accumulator.js';
import { type ArcEvaluator, type ArcTask, type EvaluatorTarget, localEvaluator } from './arc-evaluator.js';
import { addHeld, type HeldSum, noHeldSums, testHeldSums } from './held-sums.js';
import { omittedErrors, showOmission, withOmitted } from './omitted-errors.js';
import { DenseSolver, ERROR_DRAWS } from './solver.js';

/** m RMS of selenoid. Orbits move about as much, and a matrix from further off can make the steps diverge. */
const MATRIX_REACH = { range: 0.1, rate: 10, acceleration: 30 } as const;
/** As |ln(new / old)| of its sigma. An arc's rows in the matrix are renewed beyond this. */
const SIGMA_MOVED = 0.1;
/** Renewing an arc's rows costs two arcs' rows, so beyond this fraction a new matrix is cheaper. */
const MAX_RENEWED_FRACTION = 1 / 3;
/** Under the true matrix a step cannot gain more than the sum of squares. */
const IMPOSSIBLE_GAIN = 1.1;
/** The trace of equation 5.51 is about 1 % of an arc's redundancy, so a few probes give its sigma to 0.1 %. */
const PROBES = 4;

/** All but the matrix, which is `sums.matrix`. */
export type SavedDense = Pick<
  DenseSystem,
  'point' | 'matrixPoint' | 'noise' | 'spectra' | 'last' | 'held'
> & {
  readonly arcs: readonly (readonly [number, DenseArc])[];
  readonly totals: Totals;
};

/** With the sigma with which its rows stand in the matrix. */
type DenseArc = ArcVariance & { readonly inMatrix: number };

export interface DenseOptions {
  /** About how many the arcs have, which says whether a grid of the field pays. */
  readonly epochs: number;
  /** Takes the arcs in place of the threads. Its workers make their own grids. */
  readonly evaluator?: (target: EvaluatorTarget) => ArcEvaluator;
}

/** The normal system with a matrix, into which arcs can stream. */
export class DenseSystem extends DenseSolver implements NormalSystem<SavedDense> {
  readonly evaluator: ArcEvaluator;
  arcs = new Map<number, DenseArc>();
  /** The start and end of the last arc added. */
  last: { readonly start?: number; readonly end: number } = { end: -Infinity };
  /** The correction at which the matrix was formed. */
  matrixPoint = this.point;
  noise: readonly NoiseShape[] = [];
  spectra: SpectrumSums[] = [];
  /** Unset while the matrix is one that an earlier version saved. */
  held?: readonly HeldSum[];
  private model!: Linearisation;
  /** The errors by omitted degrees, and the sums that they are of. */
  private omitted?: { readonly totals: Totals; readonly errors: readonly Float64Array[] };

  /** `useModel` comes first. */
  constructor(
    readonly problem: Problem,
    private readonly pool: Threads,
    private readonly options: DenseOptions,
  ) {
    super(new Unknowns(problem.settings.degree, problem.settings.estimate), pool.tasks);
    this.held = noHeldSums(heldParameters(problem.settings), this.unknowns.size);
    this.evaluator =
      options.evaluator?.({ equations: this.sums, scratch: () => this.lendFactor() }) ??
      localEvaluator(this.sums, pool.tasks, pool.arcsAhead);
  }

  get squares(): number {
    return this.sums.totals.squares;
  }

  /** Makes the model of the forces at the point of linearisation. */
  async useModel(): Promise<void> {
    const { problem, pool, options, unknowns, point: correction, noise } = this;
    const model = linearise(problem, correction.some(Boolean) ? { unknowns, correction, noise } : undefined);
    const points = FORCES_AN_EPOCH * options.epochs;
    this.model = options.evaluator ? model : await withGrid(model, pool.tasks, pool.threads, points);
  }

  /** Its equations depend on no live solution, and so on no timing. */
  add(arc: Arc): Promise<ArcAsRows> {
    return this.evaluator.evaluate(this.model, { arc, sign: 1 }, ({ quality, held }) => {
      if (arcEnd(arc) > this.last.end) this.last = { start: arc.time, end: arcEnd(arc) };
      if (!quality) return;
      const { weightSigma: used, sigma: estimated, fitness } = quality;
      this.arcs.set(arc.time, { step: arc.step, inMatrix: used, used, estimated, fitness });
      addHeld(this.held, held, 1);
    });
  }

  /** As `add` would, but the equations stay as they are. */
  look(arc: Arc): Promise<ArcAsRows> {
    return this.pool.tasks.arcEquations({ model: this.model, arc });
  }

  /** The last solve's factor gives the probes for the arcs' variance components. */
  async *linearise(request: PassRequest, archive: ArcArchive): AsyncGenerator<Revision> {
    const { arcs, sums } = this;
    // Whoever asked for the sums has them before anything moves.
    await sums.settled(() => undefined);
    const sigmas = new Map(request.variances.sigmas);
    const probes = this.problem.settings.weights === 'fixed' ? undefined : await this.draws(PROBES);
    const hasMoved = (start: number): boolean =>
      Math.abs(Math.log(sigmas.get(start)! / arcs.get(start)!.inMatrix)) > SIGMA_MOVED;
    const [moved, count] = [new Set([...arcs.keys()].filter(hasMoved)), arcs.size];
    const keepsMatrix = moved.size <= MAX_RENEWED_FRACTION * count && this.matrixServes(request);
    [this.point, this.noise] = [request.correction, request.variances.noise];
    await this.useModel();
    if (keepsMatrix) {
      const removal = (arc: Arc): ArcTask => ({ arc, sigma: arcs.get(arc.time)!.inMatrix, sign: -1 });
      for await (const [, { held }] of this.evaluate(archive(moved), removal)) addHeld(this.held, held, -1);
      yield* this.sumAgain(archive, moved, sigmas, probes);
      // Taking rows off can leave the matrix indefinite, or far from the true one.
      const gain =
        arcs.size === count && (await this.freeErrors()) ? (await this.adjust(undefined)).gain : Infinity;
      if (gain < IMPOSSIBLE_GAIN * (sums.totals.squares - sums.totals.outOfBandSquares)) return;
    }
    sums.clearMatrix();
    this.matrixPoint = this.point;
    this.held = noHeldSums(heldParameters(this.problem.settings), this.unknowns.size);
    yield* this.sumAgain(archive, new Set(arcs.keys()), sigmas, probes);
  }

  /** The streaming pass's residuals hold the signal that it estimates, and so say nothing of omitted degrees. */
  async *solveForErrors(
    _: Constraint,
    { correction, passesSolved }: PassRequest,
    archive: ArcArchive,
  ): AsyncGenerator<ErrorProgress> {
    const { problem, pool, options, unknowns, arcs } = this;
    if (passesSolved < 2 || !showOmission(problem, arcs.values())) return;
    yield { iteration: 0, correction };
    const plain = linearise(problem, { unknowns, correction, noise: [] });
    const model = await withGrid(plain, pool.tasks, pool.threads, FORCES_AN_EPOCH * options.epochs);
    const all = archive(new Set(arcs.keys()), { isAssessed: false });
    this.omitted = {
      totals: this.sums.totals,
      errors: await omittedErrors(this, model, all, pool, ERROR_DRAWS),
    };
  }

  override async errors(sigma0: number): Promise<FormalErrors> {
    const omitted = this.omitted?.totals === this.sums.totals ? this.omitted.errors : [];
    return withOmitted(this.unknowns, await super.errors(sigma0), sigma0, omitted);
  }

  async testHeld(_: Constraint, correction: Float64Array): Promise<HeldTest[] | undefined> {
    return this.held && testHeldSums(this.held, less(correction, this.point), this.inverse().apply);
  }

  /** Only while `sums.settled` holds. */
  save(): SavedDense {
    const { point, matrixPoint, noise, spectra, last } = this;
    const held = structuredClone(this.held);
    return { point, matrixPoint, noise, spectra, last, held, arcs: [...this.arcs], totals: this.sums.totals };
  }

  async restore({ arcs, totals, held, ...rest }: SavedDense): Promise<void> {
    Object.assign(this, rest, { arcs: new Map(arcs), held: structuredClone(held) });
    this.sums.totals = totals;
    if (rest.point.some(Boolean)) await this.useModel();
  }

  /** For a system that only screens. Its sums serve nothing, and an earlier version's have another degree. */
  restoreArcs({ arcs, last, totals: { redundancy } }: SavedDense): void {
    Object.assign(this, { last, arcs: new Map(arcs) });
    this.sums.totals = { ...this.sums.totals, redundancy };
  }

  /** Under a constraint it does not, since the directions that the data leave open must be those of the right-hand side. */
  private matrixServes({ correction, variances, constrained, isSlow }: PassRequest): boolean {
    const { point, matrixPoint, problem } = this;
    if (constrained || !this.held || !isDeepStrictEqual(this.noise, variances.noise)) return false;
    if (isSlow && !isDeepStrictEqual(point, matrixPoint)) return false;
    const moved = this.unknowns.toCoefficients(correction.map((value, i) => value - matrixPoint[i]));
    return selenoidRms(moved, problem.prior.radius) <= MATRIX_REACH[problem.settings.observable];
  }

  private evaluate(arcs: AsyncIterable<Arc>, taskOf: (arc: Arc) => ArcTask): AsyncIterable<[Arc, ArcAsRows]> {
    const { evaluator, model } = this;
    async function* flushed(): AsyncGenerator<Arc> {
      yield* arcs;
      evaluator.flush();
    }
    const evaluated = async (arc: Arc): Promise<[Arc, ArcAsRows]> => [
      arc,
      await evaluator.evaluate(model, taskOf(arc)),
    ];
    return pMapIterable(flushed(), evaluated, { concurrency: evaluator.arcsAhead });
  }

  /** Renews the right-hand side. Arcs with new rows go first and together, so that an evaluator elsewhere sends few matrices. */
  private async *sumAgain(
    archive: ArcArchive,
    withRows: ReadonlySet<number>,
    sigmas: ReadonlyMap<number, number>,
    probes?: Matrix,
  ): AsyncGenerator<Revision> {
    const { arcs, sums } = this;
    await sums.settled(() => sums.resetTotals());
    this.spectra = [];
    for (const sum of this.held!) sum.gradient = 0;
    const withoutRows = new Set([...arcs.keys()].filter((start) => !withRows.has(start)));
    const count = arcs.size;
    let done = 0;
    for (const sign of [1, 0] as const) {
      const taskOf = (arc: Arc): ArcTask => ({ arc, sigma: sigmas.get(arc.time), probes, sign });
      for await (const [arc, outcome] of this.evaluate(archive(sign ? withRows : withoutRows), taskOf)) {
        if (outcome.unfit === undefined) {
          const { weightSigma: used, sigma: estimated, spectrum, fitness } = outcome.quality;
          arcs.set(arc.time, {
            ...arcs.get(arc.time)!,
            used,
            estimated,
            fitness,
            ...(sign && { inMatrix: used }),
          });
          addHeld(this.held, outcome.held, sign);
          if (!sign) sums.addContribution(outcome.contribution);
          if (spectrum) addSpectrum(this.spectra, spectrum);
        } else arcs.delete(arc.time);
        yield { kind: 'revision', arc, outcome, progress: ++done / count };
      }
      await sums.settled(() => undefined);
    }
  }
}
