// GM, k2 and the time bias are held at given values unless they are estimated. Rao's score test asks what freeing one
// would gain, without solving for it.
import type { EstimatorSettings } from './problem.js';
import type { ParameterName } from './unknowns.js';

export function heldParameters({
  estimate,
  forces,
}: Pick<EstimatorSettings, 'estimate' | 'forces'>): ParameterName[] {
  const holdsK2 = forces.includes('tides') && !estimate.some((name) => name.startsWith('k2'));
  return (['gm', 'k2', 'time-bias'] as const).filter((name) =>
    name === 'k2' ? holdsK2 : !estimate.includes(name),
  );
}

/** The sum of squares along the line on which one parameter changes, and the unknowns make up for that as well as they can. */
export interface HeldTest {
  readonly name: ParameterName;
  /** Freeing it would change it by gradient / curvature, and gain gradient² / curvature. */
  readonly gradient: number;
  readonly curvature: number;
  /** The change of the unknowns that looks most like one unit of it. */
  readonly likeness: Float64Array;
}

/** Below this fraction of a column's squares, what the unknowns leave of it is rounding. */
export const LEAST_CURVATURE = 1e-9;
