import { DEGREE, MILLIGAL } from '../../../moon/constants.js';
import { type Grid, rowLatitude } from '../../../moon/grid.js';
import { ANOMALY_RANGE, divergingScale, MAP_COLOURS } from './colours.js';
import { COVERED } from './coverage.js';

const SCALE = divergingScale(511);
/** The slope, in mGal a degree, that gets half the strongest shading. */
const HALF_SHADE_SLOPE = 70;
const SHADOW = 0.5;
const HIGHLIGHT = 0.22;
/** North-west has no meaning at a pole, so the shading fades within this many degrees of one. */
const POLAR_FADE = 6;

/** RGBA pixels of an anomaly grid (m/s²), lit from the north-west, and blank where it is not covered. */
export function paintRelief(grid: Grid, coverage: Uint8Array): Uint8ClampedArray<ArrayBuffer> {
  const { width, height, values } = grid;
  const { blank } = MAP_COLOURS;
  const pixels = new Uint8ClampedArray(4 * values.length).fill(255);
  const middle = (SCALE.length - 1) / 2;
  const toSlope = Math.SQRT1_2 / (2 * (180 / height) * MILLIGAL);
  for (let row = 0; row < height; row++) {
    const latitude = rowLatitude(grid, row);
    const stretch = 1 / Math.cos(latitude * DEGREE);
    const fade = Math.min(1, (90 - Math.abs(latitude)) / POLAR_FADE);
    const [here, north, south] = [row, Math.max(row - 1, 0), Math.min(row + 1, height - 1)].map(
      (r) => r * width,
    );
    for (let column = 0; column < width; column++) {
      const cell = here + column;
      const eastward = values[here + ((column + 1) % width)] - values[here + ((column + width - 1) % width)];
      const slope = (eastward * stretch + values[south + column] - values[north + column]) * toSlope;
      const light = (fade * slope) / (Math.abs(slope) + HALF_SHADE_SLOPE);
      const level = Math.max(-1, Math.min(1, values[cell] / (ANOMALY_RANGE * MILLIGAL)));
      const colour = SCALE[Math.round(middle * (1 + level))];
      const shade = 1 + light * (light < 0 ? SHADOW : HIGHLIGHT);
      const share = coverage[cell] / COVERED;
      for (let channel = 0; channel < 3; channel++)
        pixels[4 * cell + channel] = blank[channel] + share * (colour[channel] * shade - blank[channel]);
    }
  }
  return pixels;
}
