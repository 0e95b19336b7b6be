// The little that a solver must know of each arc's operator, which may be on another machine.
import { sumOfSquares } from '../../../base/statistics.js';
import { dot } from '../../../linalg/matrix.js';
import { type ArcOperator, columnOf, MARGIN, type Outline } from './operator.js';

const WEIGHT_QUANTILES = 16;

export function crossingsOf({ count, points }: Pick<ArcOperator, 'count' | 'points'>): Outline['crossings'] {
  const crossings: Outline['crossings'][number][] = [];
  for (let at = 3 * MARGIN; at < 3 * (MARGIN + count); at += 3)
    if (points[at + 2] < 0 !== points[at + 5] < 0)
      crossings.push({
        longitude: Math.atan2(points[at + 1], points[at]),
        distance: Math.hypot(points[at], points[at + 1]),
      });
  return crossings;
}

export function outlineOf(operator: Omit<ArcOperator, 'outline'>): Outline {
  const { points, weights, held, misclosures } = operator;
  let lowest = Infinity;
  for (let at = 0; at < points.length; at += 3)
    lowest = Math.min(lowest, points[at] ** 2 + points[at + 1] ** 2 + points[at + 2] ** 2);
  const used = weights.filter(Boolean).sort();
  return {
    lowest: Math.sqrt(lowest),
    crossings: crossingsOf(operator),
    used: used.length,
    information: sumOfSquares(weights),
    heaviest: used.at(-1) ?? 0,
    quantiles: Array.from(
      { length: WEIGHT_QUANTILES },
      (_, k) => used[Math.floor(((k + 0.5) * used.length) / WEIGHT_QUANTILES)] ?? 0,
    ),
    heldProducts: Array.from({ length: held.length / misclosures.length }, (_, j) =>
      dot(misclosures, columnOf(operator, held, j)),
    ),
  };
}
