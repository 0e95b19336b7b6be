// The thesis evaluates G (equation 5.19) at every epoch. It is band-limited, so Chebyshev nodes do.
import { lagrangeWeights } from '../../base/lagrange.js';
import { matrix, type Matrix, rowOf, scale } from '../../linalg/matrix.js';

export interface Nodes {
  /** In epochs from the arc's start. */
  readonly places: Float64Array;
  /** Epochs × nodes: from values at the nodes to values at the epochs. */
  readonly interpolation: Matrix;
}

/** Chebyshev points of the second kind, with the barycentric formula (Berrut and Trefethen 2004). */
export function chebyshevNodes(count: number, size: number): Nodes {
  const places = Float64Array.from(
    { length: size },
    (_, j) => ((count - 1) * (1 - Math.cos((Math.PI * j) / (size - 1)))) / 2,
  );
  const interpolation = matrix(count, size);
  for (let i = 0; i < count; i++) {
    const stencil = rowOf(interpolation, i);
    const coinciding = places.indexOf(i);
    if (coinciding >= 0) {
      stencil[coinciding] = 1;
      continue;
    }
    let sum = 0;
    for (let j = 0; j < size; j++) {
      stencil[j] = ((j % 2 === 0 ? 1 : -1) * (j === 0 || j === size - 1 ? 0.5 : 1)) / (i - places[j]);
      sum += stencil[j];
    }
    scale(stencil, 1 / sum);
  }
  return { places, interpolation };
}

const WINDOW = [0, 1, 2, 3, 4, 5, 6, 7];
const windowStart = (place: number, count: number): number =>
  Math.max(0, Math.min(Math.floor(place) - 3, count - WINDOW.length));

/** Interpolates a series of `width` numbers an epoch to a place between epochs, or a little beyond the ends. */
export function vectorAt(series: Float64Array, place: number, width: number = 3): Float64Array {
  const start = windowStart(place, series.length / width);
  const stencil = lagrangeWeights(WINDOW, place - start, new Float64Array(WINDOW.length));
  const vector = new Float64Array(width);
  for (const j of WINDOW)
    for (let k = 0; k < width; k++) vector[k] += stencil[j] * series[width * (start + j) + k];
  return vector;
}

type Track = Readonly<Record<'position' | 'velocity', Float64Array>>;

export const stateAt = (track: Track, craft: number, place: number): Track & { craft: number } => ({
  craft,
  position: vectorAt(track.position, place),
  velocity: vectorAt(track.velocity, place),
});

/** In twelfths: the slope of a quartic at the first three of its five samples. The last two mirror them. */
const SLOPES = [-25, 48, -36, 16, -3, -3, -10, 18, -6, 1, 1, -8, 0, 8, -1];

export function velocityAt(positions: Float64Array, epoch: number, step: number, out: Float64Array): void {
  const start = Math.max(0, Math.min(epoch - 2, positions.length / 3 - 5));
  out.fill(0);
  for (let j = 0, at = 5 * (epoch - start); j < 5; j++, at++) {
    const factor = (at < 15 ? SLOPES[at] : -SLOPES[24 - at]) / (12 * step);
    for (let k = 0; k < 3; k++) out[k] += factor * positions[3 * (start + j) + k];
  }
}

/** The series as it is `epochs` later. */
export function shifted(series: Float64Array, epochs: number, width: number): Float64Array {
  if (epochs === 0) return series;
  const later = new Float64Array(series.length);
  for (let i = 0; i * width < series.length; i++) later.set(vectorAt(series, i + epochs, width), i * width);
  return later;
}

/** The series with `parts` samples to each step, and `margin` more of them beyond each end. */
export function subdivided(series: Float64Array, width: number, parts: number, margin: number): Float64Array {
  const count = series.length / width;
  const stencils = Array.from({ length: (WINDOW.length - 1) * parts + 2 * margin + 1 }, (_, at) =>
    lagrangeWeights(WINDOW, (at - margin) / parts, new Float64Array(WINDOW.length)),
  );
  const fine = new Float64Array(width * ((count - 1) * parts + 2 * margin + 1));
  for (let i = 0; i * width < fine.length; i++) {
    const start = windowStart((i - margin) / parts, count);
    const stencil = stencils[i - start * parts];
    for (let k = 0; k < width; k++) {
      let sum = 0;
      for (let j = 0; j < stencil.length; j++) sum += stencil[j] * series[width * (start + j) + k];
      fine[width * i + k] = sum;
    }
  }
  return fine;
}
