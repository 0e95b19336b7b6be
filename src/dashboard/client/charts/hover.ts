// The values under the pointer, in words.
import { formatTime, formatValue } from '../format.js';
import type { Axis, ChartData, ChartSpec } from './spec.js';

function describeX({ kind, label }: Axis, x: number): string {
  return kind === 'time' ? formatTime(x) : `${label}: ${formatValue(x)}`;
}

/**
 * The x of the data that is nearest to the pointer's, and a line of text for it and for each value there. A bin of
 * records and the passes of one time have several values at one x, which are given as a range.
 */
export function valuesNear(
  spec: ChartSpec,
  data: ChartData,
  pointer: number,
): { x: number; text: string[] } | undefined {
  const lines = data.trueLines ?? data.lines;
  const known = [...data.x.keys()].filter((i) => lines.some((line) => Number.isFinite(line?.[i])));
  if (known.length === 0) return undefined;
  const distance = (i: number): number =>
    Math.abs(spec.x.kind === 'log' ? Math.log(data.x[i] / pointer) : data.x[i] - pointer);
  const x = data.x[known.reduce((best, i) => (distance(i) < distance(best) ? i : best))];
  const here = known.filter((i) => data.x[i] === x);
  const rows = spec.lines.flatMap(({ label, name = label }, line) => {
    const values = here.flatMap((i) => lines[line]?.[i] ?? []);
    if (values.length === 0) return [];
    const ends = new Set([values[0], values.at(-1)!].map((value) => formatValue(value, spec.y.digits)));
    return `${name}: ${[...ends].join(' to ')}${data.unit ? ` ${data.unit}` : ''}`;
  });
  return { x, text: [describeX(spec.x, x), ...rows] };
}
