import { InputError, isInputError } from '../base/input-error.js';
import { mapAhead, type Remote } from '../base/jobs.js';
import { type Arc, arcEnd } from '../base/records.js';
import type { Matrix } from '../linalg/matrix.js';
import { NormalAccumulator, type Totals } from './accumulator.js';
import type { ArcOutcome, ArcRequest } from './arc/arc-equations.js';
import { arcLayout } from './arc/layout.js';
import type { EstimatorJobs } from './jobs.js';
import { type Linearisation, linearise, type Problem } from './problem.js';
import { type Solution, solutionOf } from './solution.js';
import { type Adjustment, Solver } from './solver.js';
import { Unknowns } from './unknowns.js';
import { type ArcWeight, hasMoved, haveSettled, type Weights } from './weights.js';

/** The passes end here if they have not converged, unless a number is asked for. */
export const MAX_PASSES = 12;
/** In formal sigmas RMS. What remains after such a step is a small fraction of it. */
const CONVERGED_STEP = 0.3;
/** An old matrix is kept as long as each step is at most this share of the one before. */
const MIN_CONTRACTION = 0.3;
/** Under the true matrix a step cannot gain more than the sum of squares. */
const IMPOSSIBLE_GAIN = 1.1;
/** Residuals show the noise, not the solution's error, once a step gains less than this share of them, */
const NOISE_LIKE_GAIN = 0.1;
/** and after so many passes they are taken as they are. */
const PASSES_BEFORE_REWEIGHTING = 4;
/** An arc's correction costs two arcs' rows, so beyond this share a new matrix is cheaper. */
const MAX_CORRECTED_SHARE = 1 / 3;
/** The trace is about 1 % of an arc's redundancy, so a few probes give its sigma to 0.1 %. */
const PROBES = 4;
/** They give a map of the formal error to about a fifth at each point. */
const ERROR_DRAWS = 12;

/** The stored arcs, as later passes need them. */
export interface ArcArchive {
  /** In time order, the same arcs that were added. */
  arcs(): AsyncIterable<Arc>;
  /** Takes an arc's new outcome. */
  revise(arc: Arc, outcome: ArcOutcome): Promise<void>;
}

/** All that an estimation knows beside its normal equations. */
export interface EstimationState {
  /** Passes made, the streaming one included. */
  pass: number;
  /** The correction to the prior at which the right-hand side was formed. */
  linearisedAt: Float64Array;
  readonly weights: Weights;
  /** The start and end of the last arc added. */
  lastStart?: number;
  time: number;
  /** Whether the matrix stems from the same linearisation as the right-hand side. */
  matrixIsFresh: boolean;
  /** The step that led to `linearisedAt`, in sigmas; unset if the weights or the arcs have changed since. */
  lastStep?: number;
  /** Passes made since the last arc was added. */
  refinements: number;
}

/** With the normal matrix, this is all that an estimation needs to go on. Plain data. */
export interface EstimationSnapshot {
  readonly state: Omit<EstimationState, 'weights'>;
  readonly weights: readonly (readonly [number, ArcWeight])[];
  readonly totals: Totals;
}

/** A gravity solution in the making: arcs stream in, and later passes go over them again. */
export class Estimation {
  readonly unknowns: Unknowns;
  readonly equations: NormalAccumulator;
  state: EstimationState;
  /** Whether the last `refine` ended because nothing changed any more. */
  converged = false;
  private readonly solver: Solver;
  private model: Linearisation;
  private liveSigma0 = 1;

  /** Up to `arcsAhead` arcs are under way at once in a later pass. */
  constructor(
    readonly problem: Problem,
    private readonly jobs: Remote<EstimatorJobs>,
    private readonly arcsAhead: number,
  ) {
    this.unknowns = new Unknowns(problem.settings.degree, problem.settings.estimate);
    this.equations = new NormalAccumulator(this.unknowns.size, jobs);
    this.solver = new Solver(this.unknowns, this.equations, jobs);
    this.model = linearise(problem);
    this.state = {
      pass: 1,
      linearisedAt: new Float64Array(this.unknowns.size),
      weights: new Map(),
      time: -Infinity,
      matrixIsFresh: true,
      refinements: 0,
    };
  }

  /** The streaming pass. Its equations depend on no solution, and so on no timing. */
  async add(arc: Arc): Promise<ArcOutcome> {
    Object.assign(this.state, {
      lastStart: arc.time,
      time: arcEnd(arc),
      lastStep: undefined,
      refinements: 0,
    });
    return this.addRows({ arc }, 1, ({ quality }) => {
      if (quality)
        this.state.weights.set(arc.time, {
          inMatrix: quality.weightSigma,
          current: quality.weightSigma,
          estimated: quality.sigma,
        });
    });
  }

  /** Of the arcs added so far. It and the matrix stand still while `use` runs. */
  snapshot<T>(use: (snapshot: EstimationSnapshot) => Promise<T>): Promise<T> {
    const { weights, ...state } = this.state;
    return this.equations.settled(() => use({ state, weights: [...weights], totals: this.equations.totals }));
  }

  /** The caller restores the matrix. */
  restore({ state, weights, totals }: EstimationSnapshot): void {
    this.state = { ...state, weights: new Map(weights) };
    this.equations.totals = totals;
    if (state.pass > 1) this.relinearise();
  }

  /** Of the arcs added so far, held by Kaula's rule. Undefined if none of them was fit for use. */
  liveSolution(): Promise<Solution | undefined> {
    const { time } = this.state;
    return this.equations.settled(async () => {
      if (this.equations.totals.arcs === 0) return undefined;
      const adjustment = await this.solver.solveConstrained(this.state.linearisedAt, this.liveSigma0);
      this.liveSigma0 = adjustment.sigma0;
      return { ...(await this.solution(adjustment)), time };
    });
  }

  /**
   * Yields the solution of the arcs as they stand, then that of each later pass, until they converge or
   * `laterPasses` are made. No arc may be added meanwhile.
   */
  async *refine(archive: ArcArchive, laterPasses: number = MAX_PASSES - 1): AsyncGenerator<Solution> {
    let adjustment = await this.solve();
    for (;;) {
      const step = Math.sqrt(adjustment.gain / this.unknowns.size) / Math.max(1, adjustment.sigma0);
      const { state } = this;
      const settled =
        this.problem.settings.weights === 'fixed' || (state.refinements > 0 && haveSettled(state.weights));
      this.converged = step < CONVERGED_STEP && settled;
      yield await this.solution(adjustment);
      if (this.converged || state.refinements >= laterPasses) return;

      const slow =
        !state.matrixIsFresh &&
        step > Math.max(CONVERGED_STEP, MIN_CONTRACTION * (state.lastStep ?? Infinity));
      state.lastStep = this.reweight(adjustment) && !settled ? undefined : step;
      const probes =
        this.problem.settings.weights === 'vce' ? await this.solver.drawProbes(PROBES) : undefined;
      state.linearisedAt = adjustment.correction;
      state.pass++;
      state.refinements++;
      this.relinearise();
      // The range's matrix from a wrong prior is so far off that steps under it can diverge.
      const rangeMatrixIsStale = this.problem.settings.observable === 'range' && state.refinements === 1;
      // Under a constraint the directions that the data leave open must be those of the right-hand side.
      const cheap =
        slow || adjustment.constrained || rangeMatrixIsStale
          ? undefined
          : await this.passWithOldMatrix(archive, probes);
      adjustment = cheap ?? (await this.passWithNewMatrix(archive, probes));
    }
  }

  private relinearise(): void {
    this.model = linearise(this.problem, { unknowns: this.unknowns, correction: this.state.linearisedAt });
  }

  private async solution(adjustment: Adjustment): Promise<Solution> {
    const draws = await this.solver.drawProbes(ERROR_DRAWS);
    const { time, pass } = this.state;
    return solutionOf(this.problem, this.unknowns, adjustment, draws, {
      time,
      pass,
      arcs: this.equations.totals.arcs,
    });
  }

  private solve(): Promise<Adjustment> {
    return this.equations.settled(() => {
      if (this.equations.totals.arcs === 0) throw new InputError('no arc is fit for use');
      return this.solver.solve(this.state.linearisedAt, this.problem.settings.kaula);
    });
  }

  /** Takes up the estimated sigmas, if the residuals behind them can be trusted. */
  private reweight({ gain }: Adjustment): boolean {
    const { refinements, weights } = this.state;
    const trusted =
      gain < NOISE_LIKE_GAIN * this.equations.totals.squares || refinements >= PASSES_BEFORE_REWEIGHTING;
    if (this.problem.settings.weights === 'fixed' || refinements === 0 || !trusted) return false;
    // The residuals were those before the step.
    const shrinking = Math.sqrt(1 - Math.min(NOISE_LIKE_GAIN, gain / this.equations.totals.squares));
    for (const weight of weights.values()) weight.current = shrinking * weight.estimated;
    return true;
  }

  /** `note` sees the outcome before the batch that holds the rows counts as filled. */
  private addRows(
    request: ArcRequest,
    sign: 1 | -1,
    note?: (outcome: ArcOutcome) => void,
  ): Promise<ArcOutcome> {
    const { model } = this;
    const fill = async (rows: Matrix): Promise<ArcOutcome> => {
      const outcome = await this.jobs.arcEquations({ ...request, model, rows });
      note?.(outcome);
      return outcome;
    };
    return this.equations.addRows(arcLayout(request.arc, model.settings).rows, fill, sign);
  }

  private async passWithNewMatrix(archive: ArcArchive, probes?: Matrix): Promise<Adjustment> {
    this.equations.matrix.clear();
    await this.pass(archive, probes, () => true);
    this.state.matrixIsFresh = true;
    return this.solve();
  }

  /** Renews the right-hand side, and the rows of arcs whose weight has moved. Undefined if that will not do. */
  private async passWithOldMatrix(archive: ArcArchive, probes?: Matrix): Promise<Adjustment | undefined> {
    const { weights } = this.state;
    const moved = new Set([...weights.keys()].filter((time) => hasMoved(weights.get(time)!)));
    if (moved.size > MAX_CORRECTED_SHARE * weights.size) return undefined;
    const { arcs } = this.equations.totals;
    if (moved.size > 0) await this.removeRows(archive, moved);
    await this.pass(archive, probes, (arc) => moved.has(arc.time));
    this.state.matrixIsFresh = false;
    const { totals } = this.equations;
    if (totals.arcs !== arcs) return undefined;
    try {
      const adjustment = await (moved.size > 0
        ? this.solve()
        : this.solver.solveWithLastFactor(this.state.linearisedAt));
      const plausible = adjustment.gain < IMPOSSIBLE_GAIN * (totals.squares - totals.leftOverSquares);
      return plausible && !adjustment.constrained ? adjustment : undefined;
    } catch (error) {
      // Taking rows off can leave the matrix indefinite.
      if (isInputError(error)) return undefined;
      throw error;
    }
  }

  private async removeRows(archive: ArcArchive, times: ReadonlySet<number>): Promise<void> {
    for await (const arc of archive.arcs()) {
      if (times.has(arc.time))
        await this.addRows({ arc, sigma: this.state.weights.get(arc.time)!.inMatrix }, -1);
    }
  }

  private async pass(
    archive: ArcArchive,
    probes: Matrix | undefined,
    needsRows: (arc: Arc) => boolean,
  ): Promise<void> {
    const { weights } = this.state;
    await this.equations.settled(() => this.equations.resetTotals());
    const evaluate = async (arc: Arc): Promise<{ arc: Arc; outcome?: ArcOutcome }> => {
      const weight = weights.get(arc.time);
      if (!weight) return { arc };
      const request = { arc, sigma: weight.current, probes };
      return {
        arc,
        outcome: await (needsRows(arc)
          ? this.addRows(request, 1)
          : this.jobs.arcEquations({ ...request, model: this.model })),
      };
    };
    for await (const { arc, outcome } of mapAhead(archive.arcs(), this.arcsAhead, evaluate)) {
      if (!outcome) continue;
      if (outcome.unfit === undefined) {
        const weight = weights.get(arc.time)!;
        weight.estimated = outcome.quality.sigma;
        if (needsRows(arc)) weight.inMatrix = weight.current;
        else this.equations.addContribution(outcome.contribution);
      } else weights.delete(arc.time);
      await archive.revise(arc, outcome);
    }
    await this.equations.settled(() => undefined);
  }
}
