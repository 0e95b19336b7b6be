import type { EstimatorSettings } from '../problem.js';

/** The streaming pass is dense, and keeps up to this degree. */
export const STREAMING_DEGREE = 60;
/** A cold start passes through errors far above the signal, so no rung adds more degrees than this. */
const WIDEST_RUNG = 140;
/** `--solver auto` is dense up to here. */
const LAST_DENSE_DEGREE = 120;
/** The passes at the last degree end here if they have not converged, unless a number is asked for. */
const MOST_PASSES = { dense: 12, iterative: 8 } as const;
/** The first rung starts far from the truth, and the next ones near it. The last goes on until it converges. */
const USUAL_PASSES = { first: 2, middle: 1, last: 3 } as const;

/** A degree that is solved for, in one pass or several. */
export interface Rung {
  readonly degree: number;
  readonly usualPasses: number;
  readonly mostPasses: number;
}

export type Schedule = readonly Rung[];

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

function evenRungs(degree: number): number[] {
  const count = Math.ceil(degree / WIDEST_RUNG);
  return Array.from({ length: count }, (_, k) => Math.round((degree * (k + 1)) / count));
}

/** A dense run has one rung, whose first pass is the streaming one. `passes` limits each rung. */
export function scheduleOf(settings: EstimatorSettings, passes?: number): Schedule {
  const degrees = isIterative(settings) ? (settings.rungs ?? evenRungs(settings.degree)) : [settings.degree];
  const most = passes ?? MOST_PASSES[isIterative(settings) ? 'iterative' : 'dense'];
  return degrees.map((degree, k) => {
    const place = k === degrees.length - 1 ? 'last' : k === 0 ? 'first' : 'middle';
    const usualPasses = Math.min(most, USUAL_PASSES[place]);
    return { degree, usualPasses, mostPasses: place === 'last' ? most : usualPasses };
  });
}
