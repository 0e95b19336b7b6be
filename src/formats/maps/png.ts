// A map as a picture, with its title, axes and colour bar, and the Earth's coasts.
import { rgb } from 'd3-color';
import { scaleLinear } from 'd3-scale';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { PNG } from 'pngjs';
import { cellAt } from '../../physics/grid.js';
import { WHOLE_BODY } from '../../physics/maps/extent.js';
import { COAST_CREDIT, coastSegments } from './coastlines.js';
import { graticuleOf, type Spot, spotOf } from './graticule.js';
import type { GravityMap } from './gravity-map.js';
import { Picture } from './picture.js';

/** The ends of the colour bar. */
export type ColourRange = readonly [low: number, high: number];

/** The layout is in pixels of a map of this width. A part of the body is enlarged to that, or to this height. */
const LAYOUT_WIDTH = 1440;
const PART_HEIGHT = 1000;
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
          map.extent
            ? Math.floor((((i * GOLDEN_ANGLE) % 360) / 360) * map.values.length)
            : cellAt(map, i * GOLDEN_ANGLE, (Math.asin((2 * i + 1) / PLACES_SAMPLED - 1) * 180) / Math.PI)
        ],
    )
    .sort();
  const [low, high] = [OUTLIER_SHARE, 1 - OUTLIER_SHARE].map(
    (share) => sample[Math.floor(share * PLACES_SAMPLED)],
  );
  const [, end] = scaleLinear([0, Number(Math.max(-low, high).toPrecision(3)) || 1], [0, 1])
    .nice(5)
    .domain();
  return [low < 0 ? -end : 0, end];
}

export function formatPng(map: GravityMap, [low, high]: ColourRange = rangeOf(map)): Uint8Array {
  const { extent = WHOLE_BODY } = map;
  const zoom = map.extent
    ? Math.max(1, Math.floor(Math.min(LAYOUT_WIDTH / map.width, PART_HEIGHT / map.height)))
    : Math.ceil(LAYOUT_WIDTH / map.width);
  const [width, height] = [zoom * map.width, zoom * map.height];
  const room = Math.max(LAYOUT_WIDTH, width);
  const px = (length: number): number => Math.round((length * room) / LAYOUT_WIDTH);
  const [left, top] = [px(MARGIN.side) + ((room - width) >> 1), px(MARGIN.top)];
  const pixelOf = ([x, y]: Spot): [number, number] => [left + x * width - 0.5, top + y * height - 0.5];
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
  function trace(pieces: readonly (readonly Spot[])[], thickness: number): void {
    const isInside = (spot: Spot): boolean => spot.every((share) => share >= -1e-9 && share <= 1 + 1e-9);
    // A piece that seems to span the map only leaves it at one side and comes back at the other.
    const shown = pieces
      .filter((ends) => ends.every(isInside) && Math.abs(ends[1][0] - ends[0][0]) < 0.51)
      .map((ends) => ends.flatMap(pixelOf));
    // The other scale begins too dark for a dark line.
    if (!diverges) for (const [x0, y0, x1, y1] of shown) picture.line(x0, y0, x1, y1, px(COAST.halo), true);
    for (const [x0, y0, x1, y1] of shown) picture.line(x0, y0, x1, y1, thickness);
  }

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
    trace(
      coastSegments().map((ends) => ends.map(([east, north]) => spotOf(extent, north, east))),
      px(COAST.line),
    );
    picture.text(COAST_CREDIT, picture.width - px(MARGIN.side), picture.height - px(14), px(9), 1);
  }
  const { below, beside, lines, labels } = graticuleOf(extent);
  for (const [share, label] of below) tickBelow(left + share * width - 0.5, top + height, label);
  for (const [share, label] of beside) {
    const y = Math.round(top + share * height - 0.5);
    rule(left - px(6), y, left - 1, y);
    picture.text(label, left - px(12), y + px(5), px(11), 1);
  }
  trace(
    lines.flatMap((line) => line.slice(1).map((spot, k) => [line[k], spot])),
    px(1) / 3,
  );
  for (const [spot, label] of labels)
    picture.text(label, pixelOf(spot)[0], pixelOf(spot)[1] + px(5), px(11), 0.5, true);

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
