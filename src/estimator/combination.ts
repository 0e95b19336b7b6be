// Adds the normal equations of several runs, with a variance component for each (equation 5.48, by run).
import type { Remote } from '../base/tasks.js';
import { addScaled, dot, type Matrix } from '../linalg/matrix.js';
import type { TileTasks } from '../linalg/tile-tasks.js';
import { constraintFor } from './driver/kaula.js';
import { AlignedNormals, type Normals } from './normals.js';
import type { EstimatorSettings, Problem } from './problem.js';
import { type Solution, solutionOf } from './solution.js';
import { DenseSolver } from './system/dense/solver.js';
import type { Adjustment } from './system/normal-system.js';
import { PARAMETER_NAMES, Unknowns } from './unknowns.js';

const MAX_ROUNDS = 12;
/** As |ln(new / old)| of a run's sigma. */
const SETTLED = 0.005;
const PROBES = 4;
/** With less, a run keeps its sigma. */
const MIN_REDUNDANCY = 5;

export interface Combination {
  readonly solution: Solution;
  /** For each run, the factor on its own sigmas with which it entered. */
  readonly sigmas: readonly number[];
  readonly converged: boolean;
}

/** The first run of the highest degree gives the prior, and every parameter of any run is an unknown. */
export function combinedProblem(runs: readonly Normals[]): Problem {
  const leading = runs.reduce((best, run) => (run.settings.degree > best.settings.degree ? run : best));
  const estimate = PARAMETER_NAMES.filter((name) =>
    runs.some(({ settings }) => settings.estimate.includes(name)),
  );
  return { prior: leading.prior, settings: { ...leading.settings, estimate }, kernels: [] };
}

/** The mean of the runs' points of linearisation. Near each, moving the right-hand sides there loses few digits. */
function commonPoint(runs: readonly AlignedNormals[], size: number): Float64Array {
  const [sums, counts] = [new Float64Array(size), new Float64Array(size)];
  for (const run of runs) {
    run.columns.forEach((column, i) => {
      sums[column] += run.point[i];
      counts[column]++;
    });
  }
  return sums.map((sum, i) => sum / counts[i]);
}

/** The run's sigma by equations 5.49 to 5.51, under the solution that `sigma` gave. */
async function varianceComponent(
  run: AlignedNormals,
  sigma: number,
  { correction }: Adjustment,
  probes: Matrix,
): Promise<number> {
  const offset = run.offsetTo(correction);
  const draws = Array.from({ length: probes.columns }, (_, j) =>
    Float64Array.from(run.columns, (column) => probes.data[column * probes.stride + j]),
  );
  const [moved, ...products] = await run.multiply([offset, ...draws]);
  const trace = draws.reduce((sum, draw, j) => sum + dot(draw, products[j]), 0) / draws.length / sigma ** 2;
  const redundancy = run.totals.redundancy - trace;
  const squares = run.squaresAt(offset, moved);
  return redundancy >= MIN_REDUNDANCY && squares > 0 ? Math.sqrt(squares / redundancy) : sigma;
}

async function sum(
  { sums: equations, point }: DenseSolver,
  runs: readonly AlignedNormals[],
  sigmas: readonly number[],
): Promise<void> {
  equations.clearMatrix();
  equations.resetTotals();
  for (const [k, run] of runs.entries()) {
    const weight = sigmas[k] ** -2;
    const offset = run.offsetTo(point);
    const [moved] = await run.multiply([offset], { matrix: equations.matrix, weight });
    const own = run.rightSide.slice();
    addScaled(own, -1, moved);
    const rightSide = new Float64Array(point.length);
    run.columns.forEach((column, i) => (rightSide[column] = weight * own[i]));
    const { outOfBandSquares, redundancy, arcs } = run.totals;
    equations.addContribution(
      {
        rightSide,
        squares: weight * run.squaresAt(offset, moved),
        outOfBandSquares: weight * outOfBandSquares,
        redundancy,
      },
      arcs,
    );
  }
}

/** `onRound` hears the sigmas before each solve. */
export async function combine(
  runs: readonly Normals[],
  settings: Pick<EstimatorSettings, 'weights' | 'kaula' | 'kaulaFrom'>,
  tasks: Remote<TileTasks>,
  onRound?: (round: number, sigmas: readonly number[]) => void,
): Promise<Combination> {
  const problem = combinedProblem(runs);
  const unknowns = new Unknowns(problem.settings.degree, problem.settings.estimate);
  const aligned = runs.map((run) => new AlignedNormals(run, problem, unknowns));
  const solver = new DenseSolver(unknowns, tasks);
  solver.point = commonPoint(aligned, unknowns.size);
  let sigmas = runs.map(() => 1);
  for (let round = 1; ; round++) {
    onRound?.(round, sigmas);
    await sum(solver, aligned, sigmas);
    const constraint = await constraintFor(solver, { ...settings, body: problem.settings.body });
    const adjustment = await solver.adjust(constraint);
    const estimated = [...sigmas];
    if (settings.weights !== 'fixed') {
      const probes = await solver.draws(PROBES);
      for (const [k, run] of aligned.entries())
        estimated[k] = await varianceComponent(run, sigmas[k], adjustment, probes);
    }
    const converged = sigmas.every((sigma, k) => Math.abs(Math.log(estimated[k] / sigma)) < SETTLED);
    if (converged || round === MAX_ROUNDS) {
      const time = Math.max(...runs.map(({ end }) => end));
      const about = {
        time,
        pass: round,
        arcs: solver.sums.totals.arcs,
        constrained: constraint !== undefined,
      };
      const errors = await solver.errors(adjustment.sigma0, 0);
      return { solution: solutionOf(problem, unknowns, adjustment, errors, about), sigmas, converged };
    }
    sigmas = estimated;
  }
}
