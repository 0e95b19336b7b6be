// A map as a picture, with its title, axes and colour bar, and the Earth's coasts.
import { rgb } from 'd3-color';
import { scaleLinear } from 'd3-scale';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { PNG } from 'pngjs';
import { cellAt } from '../../physics/grid.js';
import { COAST_CREDIT, coastSegments } from './coastlines.js';
import type { GravityMap } from './gravity-map.js';
import { Picture } from './picture.js';

/** The ends of the colour bar. */
export type ColourRange = readonly [low: number, high: number];

/** The layout is in pixels of a map of this width. No picture's map is narrower. */
const LAYOUT_WIDTH = 1440;
const MARGIN = { side: 70, top: 84, bottom: 124 };
const BAR = { width: 720, height: 18, below: 50 };
const COAST = { line: 1, halo: 2.4 };
const COLOURS = 511;
/** So many values at each end may lie beyond the colour bar. */
const OUTLIER_SHARE = 0.005;
const PLACES_SAMPLED = 20_000;
const GOLDEN_ANGLE = 137.507_764;
const RGB = 2;
const PAETH = 4;

/** Round ends that hold nearly all of the surface, and lie evenly about zero if the values have both signs. */
function rangeOf(map: GravityMap): ColourRange {
  const sample = new Float64Array(PLACES_SAMPLED)
    .map(
      (_, i) =>
        map.values[
          cellAt(map, i * GOLDEN_ANGLE, (Math.asin((2 * i + 1) / PLACES_SAMPLED - 1) * 180) / Math.PI)
        ],
    )
    .sort();
  const [low, high] = [OUTLIER_SHARE, 1 - OUTLIER_SHARE].map(
    (share) => sample[Math.floor(share * PLACES_SAMPLED)],
  );
  const [, end] = scaleLinear([0, Math.max(-low, high) || 1], [0, 1])
    .nice(5)
    .domain();
  return [low < 0 ? -end : 0, end];
}

export function formatPng(map: GravityMap, [low, high]: ColourRange = rangeOf(map)): Uint8Array {
  const zoom = Math.ceil(LAYOUT_WIDTH / map.width);
  const [width, height] = [zoom * map.width, zoom * map.height];
  const px = (length: number): number => Math.round((length * width) / LAYOUT_WIDTH);
  const [left, top] = [px(MARGIN.side), px(MARGIN.top)];
  const picture = new Picture(width + 2 * left, top + height + px(MARGIN.bottom));
  const middle = picture.width / 2;
  const rule = (x0: number, y0: number, x1: number, y1: number): void => picture.line(x0, y0, x1, y1, px(1));

  // White stays at zero, even on a lopsided bar.
  const reach = Math.max(-low, high);
  const diverges = low < 0 && high > 0;
  const palette = Array.from({ length: COLOURS }, (_, i) => {
    const share = i / (COLOURS - 1);
    const { r, g, b } = rgb(
      diverges
        ? interpolateRdBu(0.5 - (low + share * (high - low)) / (2 * reach))
        : interpolateViridis(share),
    );
    return [r, g, b];
  });
  function panel(
    x: number,
    y: number,
    across: number,
    down: number,
    shareAt: (x: number, y: number) => number,
  ): void {
    picture.paint(
      x,
      y,
      across,
      down,
      (i, j) => palette[Math.round((COLOURS - 1) * Math.max(0, Math.min(1, shareAt(i, j))))],
    );
    for (const edge of [x - 1, x + across]) rule(edge, y - 1, edge, y + down);
    for (const edge of [y - 1, y + down]) rule(x - 1, edge, x + across, edge);
  }
  function tickBelow(x: number, y: number, label: string): void {
    rule(Math.round(x), y, Math.round(x), y + px(5));
    picture.text(label, x, y + px(23), px(11), 0.5);
  }
  const bearing = (angle: number, sides: string): string =>
    `${Math.abs(angle)}°${angle % 180 === 0 ? '' : sides[Number(angle > 0)]}`;

  picture.text(map.title, middle, px(38), px(19), 0.5);
  picture.text(map.description, middle, px(66), px(12), 0.5);
  panel(
    left,
    top,
    width,
    height,
    (x, y) => (map.values[Math.floor(y / zoom) * map.width + Math.floor(x / zoom)] - low) / (high - low),
  );
  if (map.body === 'Earth') {
    const coasts = coastSegments().map((ends) =>
      ends.flatMap(([east, north]) => [
        left + ((east + 180) * width) / 360 - 0.5,
        top + ((90 - north) * height) / 180 - 0.5,
      ]),
    );
    // The other scale begins too dark for a dark line.
    if (!diverges) for (const [x0, y0, x1, y1] of coasts) picture.line(x0, y0, x1, y1, px(COAST.halo), true);
    for (const [x0, y0, x1, y1] of coasts) picture.line(x0, y0, x1, y1, px(COAST.line));
    picture.text(COAST_CREDIT, left + width, picture.height - px(14), px(9), 1);
  }
  for (let longitude = -180; longitude <= 180; longitude += 30)
    tickBelow(left + ((longitude + 180) * width) / 360 - 0.5, top + height, bearing(longitude, 'WE'));
  for (let latitude = -90; latitude <= 90; latitude += 30) {
    const y = Math.round(top + ((90 - latitude) * height) / 180 - 0.5);
    rule(left - px(6), y, left - 1, y);
    picture.text(bearing(latitude, 'SN'), left - px(12), y + px(5), px(11), 1);
  }

  const [barLeft, barTop, barWidth] = [
    Math.round(middle - px(BAR.width) / 2),
    top + height + px(BAR.below),
    px(BAR.width),
  ];
  panel(barLeft, barTop, barWidth, px(BAR.height), (x) => x / (barWidth - 1));
  const bar = scaleLinear([low, high], [barLeft - 0.5, barLeft + barWidth - 0.5]);
  for (const tick of bar.ticks(8))
    tickBelow(
      bar(tick),
      barTop + px(BAR.height),
      tick !== 0 && Math.abs(tick) < 1e-3 ? tick.toExponential() : String(tick),
    );
  picture.text(
    map.unit === 'E' ? 'E (Eotvos)' : map.unit,
    barLeft + barWidth + px(16),
    barTop + px(15),
    px(13),
    0,
  );

  const image = Object.assign(new PNG(), {
    width: picture.width,
    height: picture.height,
    data: picture.data,
  });
  return PNG.sync.write(image, {
    colorType: RGB,
    inputColorType: RGB,
    inputHasAlpha: false,
    filterType: PAETH,
  });
}
