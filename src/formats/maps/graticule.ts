// Where places, parallels and meridians fall in a map's picture.
import { scaleLinear } from 'd3-scale';
import type { Extent } from '../../physics/maps/extent.js';
import { fromPolar, toPolar } from '../../physics/maps/polar.js';

/** As shares of the map's width and height, from its upper left corner. */
export type Spot = readonly [x: number, y: number];

export interface Graticule {
  /** Ticks along the lower and the left edge, by their share of it. */
  readonly below: readonly (readonly [number, string])[];
  readonly beside: readonly (readonly [number, string])[];
  /** On the map itself. */
  readonly lines: readonly (readonly Spot[])[];
  readonly labels: readonly (readonly [Spot, string])[];
}

const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30];
const MOST_TICKS = { across: 12, down: 6 };

const bearing = (angle: number, sides: string): string =>
  `${Number(Math.abs(angle).toFixed(1))}°${angle % 180 === 0 ? '' : sides[Number(angle > 0)]}`;
const eastward = (longitude: number): string =>
  bearing(longitude - 360 * Math.sign(longitude) * Number(Math.abs(longitude) > 180), 'WE');

function ticks(from: number, to: number, most: number): number[] {
  const step = STEPS.find((one) => (to - from) / one <= most) ?? STEPS.at(-1)!;
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** A longitude is taken at the turn that lies nearest the map's middle. */
export function spotOf(
  { west, east, south, north, projection }: Extent,
  latitude: number,
  longitude: number,
): Spot {
  const [x, y] = projection
    ? toPolar(projection, latitude, longitude)
    : [longitude + 360 * Math.round(((west + east) / 2 - longitude) / 360), latitude];
  return [(x - west) / (east - west), (north - y) / (north - south)];
}

export function graticuleOf(extent: Extent): Graticule {
  const { west, east, south, north, projection } = extent;
  if (!projection)
    return {
      below: ticks(west, east, MOST_TICKS.across).map((angle) => [
        (angle - west) / (east - west),
        eastward(angle),
      ]),
      beside: ticks(south, north, MOST_TICKS.down).map((angle) => [
        (north - angle) / (north - south),
        bearing(angle, 'SN'),
      ]),
      lines: [],
      labels: [],
    };
  const [[edge], pole] = [fromPolar(projection, east, 0), projection.pole === 'north' ? 90 : -90];
  const parallels = ticks(Math.min(edge, pole), Math.max(edge, pole), 4).filter((angle) => angle !== pole);
  const meridians = ticks(-150, 180, MOST_TICKS.across);
  const inKilometres = scaleLinear([west / 1000, east / 1000], [0, 1]);
  const lengths = inKilometres.ticks(6);
  return {
    below: lengths.map((length) => [inKilometres(length), `${length} km`]),
    beside: lengths.map((length) => [1 - inKilometres(length), String(length)]),
    lines: [
      ...parallels.map((latitude) => Array.from({ length: 181 }, (_, k) => spotOf(extent, latitude, 2 * k))),
      ...meridians.map((longitude) => [pole, edge].map((latitude) => spotOf(extent, latitude, longitude))),
    ],
    labels: [
      ...parallels.map((latitude) => [spotOf(extent, latitude, 45), bearing(latitude, 'SN')] as const),
      ...meridians.map(
        (longitude) => [spotOf(extent, edge + 0.08 * (pole - edge), longitude), eastward(longitude)] as const,
      ),
    ],
  };
}
