// What is kept of an old, large solution: its low degrees, and the figures that it had as a whole.
import type { Solution } from '../estimator/solution.js';
import { difference, type GravityField, withDegree, zeroCoefficients } from '../physics/field.js';
import { degreeRms, resolvedShare, selenoidRms } from '../physics/spectrum.js';

const THIN_DEGREE = 60;
/** Well above the size of a thinned one. */
const LARGE_BYTES = 250_000;
const BUDGET_BYTES = 200_000_000;
const ALWAYS_WHOLE = 3;

export interface Figures {
  /** The degree at which the formal error reaches the signal. */
  readonly resolvedDegree: number;
  /** m RMS */
  readonly selenoidError: number;
  readonly selenoidDifference?: number;
}

export interface StoredSolution extends Solution {
  /** Set once it is thinned. `reference` tells the model that the difference is to, which a resumed run may change. */
  readonly whole?: { readonly degree: number; readonly figures: Figures; readonly reference?: number };
}

function resolvedDegreeOf(signal: Float64Array, error: Float64Array): number {
  const counts = signal.map((size, n) => (n < 2 ? 0 : resolvedShare(size, error[n])));
  return Math.round(counts.reduce((sum, count) => sum + count, 1));
}

const markOf = (reference?: GravityField): number | undefined =>
  reference && selenoidRms(reference, reference.radius);

export function figuresOf({ field, whole }: StoredSolution, reference?: GravityField): Figures {
  if (whole)
    return whole.reference === markOf(reference)
      ? whole.figures
      : { ...whole.figures, selenoidDifference: undefined };
  const errors = field.errors ?? zeroCoefficients(field.degree);
  return {
    resolvedDegree: resolvedDegreeOf(degreeRms(field), degreeRms(errors)),
    selenoidError: selenoidRms(errors, field.radius),
    selenoidDifference: reference && selenoidRms(difference(field, reference), field.radius),
  };
}

export function thinned(solution: StoredSolution, reference?: GravityField): StoredSolution {
  const { time, pass, iteration, arcs, sigma0, constrained, parameters, field } = solution;
  return {
    time,
    pass,
    iteration,
    arcs,
    sigma0,
    constrained,
    parameters,
    field: withDegree(field, Math.min(field.degree, THIN_DEGREE)),
    errorDraws: [],
    whole: solution.whole ?? {
      degree: field.degree,
      figures: figuresOf(solution, reference),
      reference: markOf(reference),
    },
  };
}

/**
 * Of the solutions' indices and bytes, the large ones that exceed the budget. Those go first whose neighbours lie closest,
 * so that the whole ones stay spread over the run.
 */
export function surplusOf(sizes: readonly (readonly [number, number])[]): number[] {
  const whole = sizes.filter(([, bytes]) => bytes > LARGE_BYTES);
  const surplus: number[] = [];
  while (whole.length > ALWAYS_WHOLE && whole.reduce((sum, [, bytes]) => sum + bytes, 0) > BUDGET_BYTES) {
    const gaps = whole.slice(0, -ALWAYS_WHOLE).map((_, k) => whole[k + 1][0] - (whole[k - 1]?.[0] ?? -1));
    surplus.push(whole.splice(gaps.indexOf(Math.min(...gaps)), 1)[0][0]);
  }
  return surplus;
}
