// A solution's free-air anomaly against a simulated truth, over the ground that has been flown and the rest.
import { DEGREE } from '../dist/physics/constants.js';
import { difference, withDegree } from '../dist/physics/field.js';
import { rowLatitude } from '../dist/physics/grid.js';
import { placedSeries, QUANTITIES, surfaceOf } from '../dist/physics/maps/quantities.js';

const SHAPE = { width: 1024, height: 512 };
/** In degrees: ground this near a track counts as flown. */
const REACH = 1;

const unitVector = (longitude, latitude) => [
  Math.cos(latitude * DEGREE) * Math.cos(longitude * DEGREE),
  Math.cos(latitude * DEGREE) * Math.sin(longitude * DEGREE),
  Math.sin(latitude * DEGREE),
];

/** By cell of the grid, whether it lies within reach of one of the arcs' tracks. */
export function flownCells(tracks) {
  const { width, height } = SHAPE;
  const flown = new Uint8Array(width * height);
  const perDegree = height / 180;
  function cover([x, y, z]) {
    const [latitude, longitude] = [Math.atan2(z, Math.hypot(x, y)), Math.atan2(y, x)];
    const middle = (90 - latitude / DEGREE) * perDegree;
    const last = Math.min(height - 1, middle + REACH * perDegree);
    for (let row = Math.max(0, Math.floor(middle - REACH * perDegree)); row <= last; row++) {
      const phi = rowLatitude(SHAPE, row) * DEGREE;
      const cosine =
        (Math.cos(REACH * DEGREE) - Math.sin(latitude) * Math.sin(phi)) /
        (Math.cos(latitude) * Math.cos(phi));
      const half = (Math.acos(Math.max(-1, cosine)) / DEGREE) * perDegree;
      const centre = (longitude / DEGREE + 180) * perDegree - 0.5;
      for (let column = Math.ceil(centre - half); column <= centre + half; column++)
        flown[row * width + ((column + width) % width)] = 1;
    }
  }
  for (const track of tracks) {
    for (let at = 4; at < track.length; at += 4) {
      const [from, to] = [at - 4, at].map((one) => unitVector(track[one], track[one + 1]));
      for (let part = 0; part <= 1; part += 0.1)
        cover(from.map((value, k) => value + part * (to[k] - value)));
    }
  }
  return flown;
}

/** In mGal RMS, by area. */
function anomalyOver(field, flown) {
  const series = placedSeries(QUANTITIES.anomaly, field, { minDegree: 2, maxDegree: field.degree });
  const { values } = surfaceOf(QUANTITIES.anomaly, series).grid(SHAPE.width);
  const [squares, areas] = [0, 1].map(() => [0, 0]);
  values.forEach((value, cell) => {
    const area = Math.cos(rowLatitude(SHAPE, Math.floor(cell / SHAPE.width)) * DEGREE);
    squares[flown[cell]] += area * value ** 2;
    areas[flown[cell]] += area;
  });
  const [unflown, over] = squares.map((sum, k) => Math.sqrt(sum / areas[k]));
  return { flown: over, unflown, fraction: areas[1] / (areas[0] + areas[1]) };
}

/** Of the solution, of the prior, and by the solution's own draws. */
export function anomalyErrors({ field, errorDraws }, { prior, reference }, flown) {
  const draws = errorDraws.map((draw) => {
    const [c, s] = [draw.subarray(0, draw.length / 2), draw.subarray(draw.length / 2)];
    return anomalyOver({ ...field, c: new Float64Array(c), s: new Float64Array(s) }, flown);
  });
  const rmsOf = (ground) => Math.hypot(...draws.map((draw) => draw[ground])) / Math.sqrt(draws.length);
  return {
    solution: anomalyOver(difference(field, reference), flown),
    prior: anomalyOver(difference(withDegree(prior, field.degree), reference), flown),
    estimate: { flown: rmsOf('flown'), unflown: rmsOf('unflown') },
  };
}
