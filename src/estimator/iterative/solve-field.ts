import { dot } from '../../linalg/matrix.js';
import { isWhite, reshape } from '../noise-spectrum.js';
import { conjugateGradients, MAX_ITERATIONS } from './conjugate-gradients.js';
import type { LadderState } from './ladder-state.js';
import type { PassEquations } from './pass-equations.js';

/** In formal sigmas RMS. What remains after such a step is a small fraction of it. */
const CONVERGED_STEP = 0.3;
/** The field's unknowns are taken to leave at least this share of the noise in the residuals. */
const LEAST_SHARE = 0.5;
/**
 * In variances: the squares that a solve which may be the last leaves to gain. What is left lies in a few weak
 * directions, so among many unknowns it errs by several sigmas while its RMS looks small.
 */
const LAST_SQUARES = 16;

export interface Ending {
  /** The step that may be left to go: in formal sigmas RMS, or as a share of the step made. */
  readonly tolerance: number;
  readonly reduction: number;
  /** Whether the field may be final after this solve, which then also settles its weak directions. */
  readonly mayBeLast: boolean;
}

/**
 * Moves the state's field by the pass's solution, and yields the number of each iteration. Ends with whether the
 * pass has changed so little that the passes have converged.
 */
export async function* solveField(
  state: LadderState,
  equations: PassEquations,
  { tolerance, reduction, mayBeLast }: Ending,
): AsyncGenerator<number, boolean> {
  const { operator, constraint, preconditioner, totals, start, rightSide } = equations;
  const { size } = operator.unknowns;
  const held = (x: Float64Array): number =>
    x.reduce((sum, value, i) => sum + constraint[i] * value * value, 0);
  // The trace of equation 5.51, by the preconditioner, and shared evenly among the arcs
  const determined = size - Math.min(size, dot(constraint, preconditioner.variances));
  const redundancy = Math.max(totals.redundancy - determined, LEAST_SHARE * totals.redundancy);
  const squaresBefore = totals.squares + held(start);
  const inSigmas = (gain: number): number => Math.sqrt(gain / size) / Math.max(1, state.sigma0);
  let [step, reached] = [0, false];
  for await (const { iteration, x, gain, gainToGo } of conjugateGradients(equations, rightSide)) {
    state.correction = start.map((value, i) => value + x[i]);
    // Equation 5.43. Far from the solution the difference may lose all its digits.
    const squares = squaresBefore - gain - held(state.correction);
    state.sigma0 = squares > 0 ? Math.sqrt(squares / redundancy) : 1;
    step = inSigmas(gain);
    reached = gainToGo === 0 || (iteration > 0 && inSigmas(gainToGo) < tolerance);
    yield iteration;
    const settled = !mayBeLast || inSigmas(gainToGo) < Math.sqrt(LAST_SQUARES / size);
    if ((reached && settled) || gainToGo < reduction ** 2 * gain) break;
    if (mayBeLast && iteration === MAX_ITERATIONS) state.unsettled = true;
  }
  state.share = redundancy / totals.redundancy;
  const coloured = totals.spectra.filter((sums) => !isWhite(sums));
  for (const sums of coloured) {
    const { shape } = reshape(
      state.noise.find((one) => one.step === sums.step),
      sums,
    );
    state.noise = [...state.noise.filter((one) => one.step !== sums.step), shape];
  }
  return reached && coloured.length === 0 && step < CONVERGED_STEP;
}
