// Solutions for right-hand sides of pure noise, each a draw from the errors' distribution, and for the parameters' unit vectors.
import { Random } from '../../../base/random.js';
import { sumOfSquares } from '../../../base/statistics.js';
import { addScaled, dot } from '../../../linalg/matrix.js';
import { bodyOf } from '../../../physics/bodies/index.js';
import {
  coefficientIndex,
  type GravityField,
  MAX_FIELD_DEGREE,
  zeroCoefficients,
} from '../../../physics/field.js';
import { kaulaSigma } from '../../../physics/spectrum.js';
import type { Problem } from '../../problem.js';
import type { Unknowns } from '../../unknowns.js';
import type { ErrorProgress } from '../normal-system.js';
import { conjugateGradients, type Iterate, toleranceFor } from './conjugate-gradients.js';
import type { Product } from './normal-operator.js';
import { parameterStep, unitVector } from './parameters.js';
import type { ConstrainedSystem } from './solve-field.js';

/** A parameter's variance is solved for until the preconditioner expects it to grow by less than this fraction. */
const VARIANCE_TOLERANCE = 1e-5;
/**
 * A draw starts at nothing, and its weakest directions, which err the most, come last. So it goes on for so many times
 * the iterations that met the field's tolerance, or until this fraction of that tolerance's squares is left.
 */
const DRAW_BEYOND_TOLERANCE = { times: 3, fraction: 1e-2 } as const;
/** The omitted field is drawn for this fraction of the degree beyond it, and at least so many degrees. */
const BEYOND = { fraction: 0.3, least: 20 } as const;
/** It counts if the instrument leaves more than this fraction of the residuals' squares unexplained, and up to so many times Kaula's rule. */
const LEAST_EXCESS = 0.1;
const MOST_TIMES_KAULA = 2;

/** First the draws, in units of σ₀, then the parameters' columns of the inverse; and how far the next has come. */
export interface ErrorSolves {
  done: readonly Float64Array[];
  partial?: Float64Array;
}

export interface ErrorTask {
  readonly problem: Problem;
  readonly unknowns: Unknowns;
  /** Each arc's estimated one. */
  readonly noises: readonly number[];
  readonly draws: number;
  readonly correction: Float64Array;
}

/** A field of Kaula's power, in the degrees above those that the run knows. */
function omittedField({ prior, settings }: Problem, seed: number): GravityField {
  const known = Math.max(prior.degree, settings.degree);
  const field = zeroCoefficients(
    Math.min(MAX_FIELD_DEGREE, known + Math.max(BEYOND.least, Math.round(BEYOND.fraction * known))),
  );
  const random = new Random(seed, 'omitted field');
  for (let n = known + 1; n <= field.degree; n++) {
    const sigma = kaulaSigma(bodyOf(settings), n);
    for (let m = 0; m <= n; m++) {
      field.c[coefficientIndex(n, m)] = sigma * random.normal();
      field.s[coefficientIndex(n, m)] = m === 0 ? 0 : sigma * random.normal();
    }
  }
  return { ...prior, ...field };
}

/**
 * Weights by height take the omitted field for white noise. It is not: it passes for the degrees just below, and errs
 * several times as much. So the draws then hold the instrument's noise, and a random field for the rest of the residuals.
 */
async function drawnRows(
  { operator, redundancy }: ConstrainedSystem,
  task: ErrorTask,
  seed: number,
): Promise<Product> {
  const { problem, noises } = task;
  if (problem.settings.weights !== 'height' || problem.settings.whiten) return operator.noise(seed);
  const quietQuarter = noises.toSorted((a, b) => a - b)[noises.length >> 2];
  const noise = await operator.noise(seed, quietQuarter);
  const excess = redundancy - noise.squares;
  const signal =
    excess > LEAST_EXCESS * redundancy ? await operator.signal(omittedField(problem, seed)) : undefined;
  if (!signal?.squares) return operator.noise(seed);
  const factor = Math.min(MOST_TIMES_KAULA, Math.sqrt(excess / signal.squares));
  addScaled(noise.product, factor, signal.product);
  return { product: noise.product, squares: noise.squares + factor ** 2 * signal.squares };
}

/** Goes on with `solves`, and keeps them current. The parameters' columns then also finish the parameters. */
export async function* solveForErrors(
  system: ConstrainedSystem,
  task: ErrorTask,
  solves: ErrorSolves,
): AsyncGenerator<ErrorProgress> {
  const { constraint, redundancy, point } = system;
  const { draws, correction } = task;
  const { size, coefficients, parameters } = task.unknowns;
  type Solving = AsyncGenerator<ErrorProgress, Float64Array>;

  /** `isEnough` hears the gain of the whole solution. */
  async function* solve(rightSide: Float64Array, isEnough: (at: Iterate, gain: number) => boolean): Solving {
    const start = solves.partial ?? new Float64Array(size);
    const rest = rightSide.slice();
    if (solves.partial) addScaled(rest, -1, await system.times(start));
    const criterion = (at: Iterate): 'converged' | undefined =>
      at.iteration > 0 && isEnough(at, dot(start, rightSide) + dot(at.x, rightSide))
        ? 'converged'
        : undefined;
    for await (const { iteration, x } of conjugateGradients(system, rest, criterion)) {
      solves.partial = start.map((value, i) => value + x[i]);
      yield { solvesDone: solves.done.length, iteration, correction };
    }
    return solves.partial!;
  }
  const keep = (solution: Float64Array): unknown =>
    Object.assign(solves, { done: [...solves.done, solution], partial: undefined });

  for (let k = solves.done.length; k < draws; k++) {
    const { product, squares } = await drawnRows(system, task, k);
    const random = new Random(k, 'constraint noise');
    const constraintNoise = constraint.map((weight) => (weight > 0 ? random.normal() : 0));
    const rightSide = product.map((value, i) => value + Math.sqrt(constraint[i]) * constraintNoise[i]);
    const tolerance = toleranceFor(size) ** 2 * size;
    let last = Infinity;
    const draw = yield* solve(rightSide, ({ gainToGo, iteration }) => {
      if (gainToGo < tolerance) last = Math.min(last, DRAW_BEYOND_TOLERANCE.times * iteration);
      return iteration >= last || gainToGo < DRAW_BEYOND_TOLERANCE.fraction * tolerance;
    });
    // Scale the draw so that its residual sum of squares equals the redundancy.
    const residualSquares = squares + sumOfSquares(constraintNoise) - dot(draw, rightSide);
    const wanted = redundancy + constraint.filter((weight) => weight > 0).length - size;
    const factor = residualSquares > 0 && wanted > 0 ? Math.sqrt(wanted / residualSquares) : 1;
    keep(draw.map((value) => value * factor));
  }
  if (parameters.length === 0) return;
  for (let j = solves.done.length - draws; j < parameters.length; j++) {
    const unit = unitVector(size, coefficients.length + j);
    keep(yield* solve(unit, ({ gainToGo }, gain) => gainToGo < VARIANCE_TOLERANCE * gain));
  }
  const gradient = system.rightSide.slice();
  addScaled(gradient, -1, await system.times(correction.map((value, i) => value - point[i])));
  const step = await parameterStep(system, solves.done.slice(draws), gradient);
  yield {
    solvesDone: solves.done.length,
    iteration: 0,
    correction: step.map((one, i) => one + correction[i]),
  };
}
