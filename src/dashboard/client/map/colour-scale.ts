import { scaleLinear, scaleLog } from 'd3-scale';
import { DIVERGING, type Rgb, SEQUENTIAL } from '../colours.js';
import { formatNumber } from '../format.js';

/** Signed values get a diverging scale and relief. */
export type ScaleKind = 'signed' | 'log' | 'count';

export interface ColourScale {
  readonly colours: readonly Rgb[];
  /** Evenly spaced, from end to end. */
  readonly ticks: readonly string[];
  shareOf(value: number): number;
}

/** A log scale spans so many `decades`. */
export function colourScale(scale: ScaleKind, range: number, decades: number): ColourScale {
  const exact = {
    signed: scaleLinear().domain([-range, range]),
    count: scaleLinear().domain([0, range]),
    log: scaleLog().domain([range / 10 ** decades, range]),
  }[scale];
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((share) => formatNumber(exact.invert(share)));
  // Called for each of millions of pixels, where d3's scales are slow.
  const [zero, slope] = [exact(0), exact(1) - exact(0)];
  const shareOf = scale === 'log' ? exact : (value: number): number => zero + slope * value;
  return { colours: scale === 'signed' ? DIVERGING : SEQUENTIAL, ticks, shareOf };
}
