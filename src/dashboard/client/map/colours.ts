import { interpolateRdBu } from 'd3-scale-chromatic';

export type Rgb = [number, number, number];

/** The scale runs from minus this to plus this, in mGal, and holds still while the solution converges. */
export const ANOMALY_RANGE = 400;

/** None of them occurs in the scale. */
export const MAP_COLOURS = {
  blank: [52, 58, 70],
  ebb: [46, 214, 150],
  flow: [190, 130, 255],
  flag: [255, 198, 64],
} satisfies Record<string, Rgb>;

export const toCss = (colour: Rgb): string => `rgb(${colour.join(' ')})`;

/** Leaves room above the scale's near-white middle for the relief's highlights. */
const BRIGHTNESS = 0.9;

/** ColorBrewer's RdBu, from blue at the lowest value to red at the highest. */
export function divergingScale(steps: number): Rgb[] {
  return Array.from({ length: steps }, (_, i) => {
    const channels = interpolateRdBu(1 - i / (steps - 1)).match(/\d+/g) ?? [];
    return channels.map((channel) => BRIGHTNESS * Number(channel)) as Rgb;
  });
}
