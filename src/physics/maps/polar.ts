// The polar stereographic projection, true to scale at the pole (Snyder 1987, chapter 21). Longitude 0 points down from
// the north pole, and up from the south pole.
import { DEGREE } from '../constants.js';

export const POLES = ['north', 'south'] as const;

export interface PolarProjection {
  readonly pole: (typeof POLES)[number];
  /** m */
  readonly semiMajor: number;
  readonly flattening: number;
}

/** Each gains two digits on the Earth. */
const ROUNDS = 6;

function termsOf({ pole, semiMajor, flattening }: PolarProjection): {
  sign: number;
  scale: number;
  lift: (latitude: number) => number;
} {
  const e = Math.sqrt(flattening * (2 - flattening));
  return {
    sign: pole === 'north' ? 1 : -1,
    scale: (2 * semiMajor) / Math.sqrt((1 + e) ** (1 + e) * (1 - e) ** (1 - e)),
    lift: (latitude) => ((1 + e * Math.sin(latitude)) / (1 - e * Math.sin(latitude))) ** (e / 2),
  };
}

/** From degrees to m from the pole, rightward and upward. */
export function toPolar(
  projection: PolarProjection,
  latitude: number,
  longitude: number,
): [x: number, y: number] {
  const { sign, scale, lift } = termsOf(projection);
  const angle = sign * latitude * DEGREE;
  const distance = scale * Math.tan(Math.PI / 4 - angle / 2) * lift(angle);
  return [distance * Math.sin(longitude * DEGREE), -sign * distance * Math.cos(longitude * DEGREE)];
}

export function fromPolar(
  projection: PolarProjection,
  x: number,
  y: number,
): [latitude: number, longitude: number] {
  const { sign, scale, lift } = termsOf(projection);
  const tangent = Math.hypot(x, y) / scale;
  let angle = Math.PI / 2 - 2 * Math.atan(tangent);
  for (let round = 0; projection.flattening > 0 && round < ROUNDS; round++)
    angle = Math.PI / 2 - 2 * Math.atan(tangent / lift(angle));
  return [(sign * angle) / DEGREE, Math.atan2(x, -sign * y) / DEGREE];
}
