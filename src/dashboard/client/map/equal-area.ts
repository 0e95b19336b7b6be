// Mollweide's projection. Its ellipse is scaled to fill the flat map's rectangle, 360 by 180.
import { DEGREE } from '../../../physics/constants.js';
import type { Place } from '../../track.js';

const BISECTIONS = 30;

export function toEqualArea([longitude, latitude]: Place): Place {
  // Solves 2θ + sin 2θ = π sin φ. Newton's method stalls at the poles.
  const goal = Math.PI * Math.sin(latitude * DEGREE);
  let theta = 0;
  for (let i = 0, step = Math.PI / 4; i < BISECTIONS; i++, step /= 2)
    theta += 2 * theta + Math.sin(2 * theta) < goal ? step : -step;
  return [longitude * Math.cos(theta), 90 * Math.sin(theta)];
}

/** Beside the ellipse the longitude lies beyond ±180°. */
export function fromEqualArea([x, y]: Place): Place {
  const theta = Math.asin(Math.max(-1, Math.min(1, y / 90)));
  return [x / Math.cos(theta), Math.asin((2 * theta + Math.sin(2 * theta)) / Math.PI) / DEGREE];
}

/** Redraws the RGBA pixels of a flat map, by linear interpolation. Beside the ellipse they are clear. */
export function equalAreaImage(flat: Uint8ClampedArray, width: number): Uint8ClampedArray<ArrayBuffer> {
  const height = width / 2;
  const pixels = new Uint8ClampedArray(flat.length);
  const line = new Float32Array(4 * width);
  for (let row = 0; row < height; row++) {
    const [stretch, latitude] = fromEqualArea([1, 90 - ((row + 0.5) * 180) / height]);
    const sourceRow = Math.max(0, Math.min(height - 1.001, ((90 - latitude) * height) / 180 - 0.5));
    const [north, southShare] = [4 * width * Math.floor(sourceRow), sourceRow % 1];
    for (let i = 0; i < line.length; i++)
      line[i] = flat[north + i] + southShare * (flat[north + line.length + i] - flat[north + i]);
    const reach = width / 2 / stretch;
    for (let column = 0; column < width; column++) {
      const offset = column + 0.5 - width / 2;
      const source = Math.max(0, Math.min(width - 1.001, offset * stretch + width / 2 - 0.5));
      const west = 4 * Math.floor(source);
      const eastShare = source - west / 4;
      const at = 4 * (row * width + column);
      // Clear pixels keep the edge's colour, or filtering would darken the rim.
      for (let channel = 0; channel < 3; channel++)
        pixels[at + channel] =
          line[west + channel] + eastShare * (line[west + 4 + channel] - line[west + channel]);
      pixels[at + 3] = 255 * (reach - Math.abs(offset) + 0.5);
    }
  }
  return pixels;
}
