import type { EstimatorSettings } from '../problem.js';

/** The streaming pass is dense, and keeps up to this degree. */
export const STREAMING_DEGREE = 60;
/** Where its matrix cannot have all unknowns it only screens the arcs, for which this is enough. */
const SCREENING_DEGREE = 12;
/** `--solver auto` is dense up to here. */
const LAST_DENSE_DEGREE = 120;
/** The passes end here if they have not converged, unless a number is asked for. */
const MOST_PASSES = { dense: 12, iterative: 8 } as const;

export const isIterative = ({
  solver = 'auto',
  degree,
}: Pick<EstimatorSettings, 'solver' | 'degree'>): boolean =>
  solver === 'iterative' || (solver === 'auto' && degree > LAST_DENSE_DEGREE);

export function streamingDegreeOf(settings: EstimatorSettings): number {
  const { degree, streamingDegree = STREAMING_DEGREE } = settings;
  return isIterative(settings) && degree > streamingDegree
    ? Math.min(streamingDegree, SCREENING_DEGREE)
    : degree;
}

/** The streaming pass counts as the dense solver's first, and as none of the iterative solver's. */
export const mostPassesOf = (settings: EstimatorSettings, passes?: number): number =>
  passes ?? MOST_PASSES[isIterative(settings) ? 'iterative' : 'dense'];
