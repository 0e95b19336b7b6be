import type { NoiseLevel } from '../../base/records.js';
import { median } from '../../base/statistics.js';
import { FAULT_LIMIT, type Verdict } from './snoop.js';
import type { Window } from './windows.js';

/** The noise changes within a window if two levels, each of so many records, lower its deviance by this much. */
const CHANGE = { records: 6, deviance: 50 } as const;

/** The noise over a window's core, in two parts if it changes there. */
export function noiseLevels(
  { fit, showsNoise }: Verdict,
  { places, first, last, step }: Window<{ readonly time: number }>,
  leastSigma: number,
): NoiseLevel[] {
  // Wy has the covariance σ²W, and W passes only the waves that gravity leaves free.
  const { products, strengths } = fit.tests(0);
  const [squares, expected] = [[0], [0]];
  strengths.forEach((strength, i) => {
    squares.push(squares[i] + (strength && products[i] ** 2));
    expected.push(expected[i] + strength);
  });
  const size = places.length;
  const variance = (from: number, to: number): number =>
    Math.max(leastSigma ** 2, (squares[to] - squares[from]) / (expected[to] - expected[from]) || 0);

  let change = { at: size, deviance: size * Math.log(variance(0, size)) - CHANGE.deviance };
  for (let at = CHANGE.records; at <= size - CHANGE.records; at++) {
    const deviance = at * Math.log(variance(0, at)) + (size - at) * Math.log(variance(at, size));
    if (deviance < change.deviance) change = { at, deviance };
  }

  const timeOf = (place: number): number => places[first]!.time + (place - first) * step;
  const spikeSigma = 1 / Math.sqrt(median(strengths.filter(Boolean)));
  return [
    [0, change.at],
    [change.at, size],
  ]
    .filter(([from, to]) => from <= last && to > first && from < to)
    .map(([from, to]): NoiseLevel => {
      const sigma = Math.sqrt(variance(from, to));
      return {
        kind: 'noise',
        time: timeOf(Math.max(first, from)),
        end: timeOf(Math.min(last, to - 1)),
        ...(showsNoise && { sigma }),
        smallestSpike: FAULT_LIMIT * sigma * spikeSigma,
      };
    });
}
