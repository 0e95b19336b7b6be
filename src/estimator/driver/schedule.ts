import type { EstimatorSettings } from '../problem.js';

/** The streaming pass is dense, and keeps up to this degree. */
export const STREAMING_DEGREE = 60;
/** `--solver auto` is dense up to here. */
const LAST_DENSE_DEGREE = 120;
/** The passes end here if they have not converged, unless a number is asked for. */
const MOST_PASSES = { dense: 12, iterative: 8 } as const;

export const isIterative = ({
  solver = 'auto',
  degree,
}: Pick<EstimatorSettings, 'solver' | 'degree'>): boolean =>
  solver === 'iterative' || (solver === 'auto' && degree > LAST_DENSE_DEGREE);

export const streamingDegreeOf = (settings: EstimatorSettings): number =>
  Math.min(
    settings.degree,
    isIterative(settings) ? (settings.streamingDegree ?? STREAMING_DEGREE) : Infinity,
  );

/** The streaming pass counts as the dense solver's first, and as none of the iterative solver's. */
export const mostPassesOf = (settings: EstimatorSettings, passes?: number): number =>
  passes ?? MOST_PASSES[isIterative(settings) ? 'iterative' : 'dense'];
