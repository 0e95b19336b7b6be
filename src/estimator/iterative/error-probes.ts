// Solutions for right-hand sides of pure noise, each a draw from the errors' distribution, and for the parameters' unit vectors.
import { Random } from '../../base/random.js';
import { sumOfSquares } from '../../base/statistics.js';
import { addScaled, dot, scale } from '../../linalg/matrix.js';
import { bodyOf } from '../../physics/bodies/index.js';
import {
  coefficientIndex,
  type GravityField,
  MAX_FIELD_DEGREE,
  zeroCoefficients,
} from '../../physics/field.js';
import { kaulaSigma } from '../../physics/spectrum.js';
import type { Problem } from '../problem.js';
import { conjugateGradients, toleranceFor } from './conjugate-gradients.js';
import type { LadderState } from './ladder-state.js';
import type { Product } from './normal-operator.js';
import { parameterStep, unitVector } from './parameters.js';
import type { PassEquations } from './pass-equations.js';

/** A parameter's variance is solved for until the preconditioner expects it to grow by less than this share. */
const VARIANCE_TOLERANCE = 1e-5;
/**
 * A draw starts at nothing, and its weakest directions, which err the most, come last. So it goes on for so many times
 * the iterations that met the field's tolerance, or until this share of that tolerance's squares is left.
 */
const DRAW_BEYOND_TOLERANCE = { times: 3, share: 1e-2 } as const;
/** The omitted field is drawn for this share of the degree beyond it, and at least so many degrees. */
const BEYOND = { share: 0.3, least: 20 } as const;
/** It counts if the instrument leaves more than this share of the residuals' squares unexplained, and up to so many times Kaula's rule. */
const LEAST_EXCESS = 0.1;
const MOST_TIMES_KAULA = 2;

/** A field of Kaula's power, in the degrees above those that the run knows. */
function omittedField({ prior, settings }: Problem, seed: number): GravityField {
  const known = Math.max(prior.degree, settings.degree);
  const field = zeroCoefficients(
    Math.min(MAX_FIELD_DEGREE, known + Math.max(BEYOND.least, Math.round(BEYOND.share * known))),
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
  problem: Problem,
  { operator, arcs, totals }: PassEquations,
  seed: number,
): Promise<Product> {
  const { weights, whiten } = problem.settings;
  if (weights !== 'height' || whiten) return operator.noise(seed);
  const quietQuarter = arcs.map(({ quality }) => quality.sigma).sort((a, b) => a - b)[arcs.length >> 2];
  const noise = await operator.noise(seed, quietQuarter);
  const excess = totals.redundancy - noise.squares;
  const signal =
    excess > LEAST_EXCESS * totals.redundancy
      ? await operator.signal(omittedField(problem, seed))
      : undefined;
  if (!signal?.squares) return operator.noise(seed);
  const factor = Math.min(MOST_TIMES_KAULA, Math.sqrt(excess / signal.squares));
  addScaled(noise.product, factor, signal.product);
  return { product: noise.product, squares: noise.squares + factor ** 2 * signal.squares };
}

/** Solves from the state's unfinished probe on, until `isEnough` of the gain and of that to go. Yields each iteration's number. */
async function* solveProbe(
  state: LadderState,
  equations: PassEquations,
  rightSide: Float64Array,
  isEnough: (gain: number, gainToGo: number, iteration: number) => boolean,
): AsyncGenerator<number, Float64Array> {
  const start = state.probe ?? new Float64Array(rightSide.length);
  const rest = rightSide.slice();
  if (state.probe) addScaled(rest, -1, await equations.times(start));
  let probe = start;
  for await (const { iteration, x, gainToGo } of conjugateGradients(equations, rest)) {
    state.probe = probe = start.map((value, i) => value + x[i]);
    yield iteration;
    if (iteration > 0 && isEnough(dot(probe, rightSide), gainToGo, iteration)) break;
  }
  state.probe = undefined;
  return probe;
}

/** Fills the state's probes: so many draws, in units of σ₀, then the parameters' columns of the inverse, which also finish the parameters. */
export async function* solveProbes(
  problem: Problem,
  state: LadderState,
  equations: PassEquations,
  draws: number,
): AsyncGenerator<number> {
  const { constraint, totals } = equations;
  const { size, coefficients, parameters } = equations.operator.unknowns;
  for (let k = state.probes.length; k < draws; k++) {
    const { product, squares } = await drawnRows(problem, equations, k);
    const random = new Random(k, 'constraint noise');
    const pulls = constraint.map((weight) => (weight > 0 ? random.normal() : 0));
    const rightSide = product.map((value, i) => value + Math.sqrt(constraint[i]) * pulls[i]);
    const tolerance = toleranceFor(size) ** 2 * size;
    let last = Infinity;
    const draw = yield* solveProbe(state, equations, rightSide, (_, gainToGo, iteration) => {
      if (gainToGo < tolerance) last = Math.min(last, DRAW_BEYOND_TOLERANCE.times * iteration);
      return iteration >= last || gainToGo < DRAW_BEYOND_TOLERANCE.share * tolerance;
    });
    // The draw must leave as much of its rows as the solution leaves of the records.
    const left = squares + sumOfSquares(pulls) - dot(draw, rightSide);
    const wanted = totals.redundancy + constraint.filter((weight) => weight > 0).length - size;
    if (left > 0 && wanted > 0) scale(draw, Math.sqrt(wanted / left));
    state.probes.push(draw);
  }
  for (let j = state.probes.length - draws; j < parameters.length; j++) {
    const unit = unitVector(size, coefficients.length + j);
    state.probes.push(
      yield* solveProbe(state, equations, unit, (gain, gainToGo) => gainToGo < VARIANCE_TOLERANCE * gain),
    );
  }
  if (parameters.length === 0) return;
  const gradient = equations.rightSide.slice();
  addScaled(
    gradient,
    -1,
    await equations.times(state.correction.map((value, i) => value - equations.start[i])),
  );
  const step = await parameterStep(equations, state.probes.slice(draws), gradient);
  state.correction = state.correction.map((value, i) => value + step[i]);
}
