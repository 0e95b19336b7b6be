import { dot } from '../../../linalg/matrix.js';
import { constraintSquares } from '../../constraint.js';
import { type Accuracy, type Adjustment, stepInSigmas, type Stop } from '../normal-system.js';
import { conjugateGradients, type Iterate, type LinearSystem } from './conjugate-gradients.js';
import type { FieldOperator } from './normal-operator.js';

/** The field's unknowns are taken to leave at least this fraction of the noise in the residuals. */
const LEAST_REDUNDANCY_RATIO = 0.5;
/**
 * In variances: the squares that a solve which may be the last leaves to gain. What is left lies in a few weak
 * directions, so among many unknowns it errs by several sigmas while its RMS looks small.
 */
const LAST_SQUARES = 16;

/** The normal equations of one pass, with the constraint. */
export interface ConstrainedSystem extends LinearSystem {
  readonly operator: FieldOperator;
  /** Its weight for each unknown. */
  readonly constraint: Float64Array;
  /** The correction at which the arcs are linearised, and the right-hand side of the update from there. */
  readonly point: Float64Array;
  readonly rightSide: Float64Array;
  /** Of the arcs' rows there. */
  readonly squares: number;
  readonly redundancy: number;
}

export async function* solveField(
  system: ConstrainedSystem,
  { tolerance, reduction, mayBeLast }: Accuracy,
): AsyncGenerator<Adjustment> {
  const { constraint, preconditioner, point } = system;
  const size = point.length;
  // The trace of equation 5.51, by the preconditioner, and spread evenly over the arcs
  const determined = size - Math.min(size, dot(constraint, preconditioner.variances));
  const redundancy = Math.max(system.redundancy - determined, LEAST_REDUNDANCY_RATIO * system.redundancy);
  const squaresBefore = system.squares + constraintSquares(constraint, point);
  const limit = mayBeLast ? Math.min(tolerance, Math.sqrt(LAST_SQUARES / size)) : tolerance;

  function adjustmentOf({ x, ...iterate }: Iterate): Adjustment {
    const correction = point.map((value, i) => value + x[i]);
    // Equation 5.43. Far from the solution the difference may lose all its digits.
    const squares = squaresBefore - iterate.gain - constraintSquares(constraint, correction);
    const sigma0 = squares > 0 ? Math.sqrt(squares / redundancy) : 1;
    return { ...iterate, correction, sigma0, redundancyRatio: redundancy / system.redundancy };
  }
  function criterion(iterate: Iterate): Stop | undefined {
    const { iteration, gain, gainToGo, sigma0 } = adjustmentOf(iterate);
    if (iteration > 0 && stepInSigmas(gainToGo, size, sigma0) < limit) return 'converged';
    return gainToGo < reduction ** 2 * gain ? 'reduced' : undefined;
  }
  for await (const iterate of conjugateGradients(system, system.rightSide, criterion))
    yield adjustmentOf(iterate);
}
