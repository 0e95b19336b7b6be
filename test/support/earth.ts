// GRS 80 from its defining constants, apart from the product's own code.
import { coefficientIndex, type Coefficients } from '#dist/physics/field.js';

const [A, GM, J2, SQUARED_ECCENTRICITY] = [6_378_137, 3.986_005e14, 1.082_63e-3, 0.006_694_380_022_9];
const ROUND = Math.PI / 180;

/** Earth-fixed, in m, of a geodetic latitude, longitude and height. */
export function onEllipsoid(latitude: number, longitude: number, height: number) {
  const [sin, cos] = [Math.sin(latitude * ROUND), Math.cos(latitude * ROUND)];
  const n = A / Math.sqrt(1 - SQUARED_ECCENTRICITY * sin ** 2);
  return [
    (n + height) * cos * Math.cos(longitude * ROUND),
    (n + height) * cos * Math.sin(longitude * ROUND),
    (n * (1 - SQUARED_ECCENTRICITY) + height) * sin,
  ];
}

/** At a geocentric latitude. */
export const ellipsoidRadius = (latitude: number) =>
  A * Math.sqrt((1 - SQUARED_ECCENTRICITY) / (1 - SQUARED_ECCENTRICITY * Math.cos(latitude * ROUND) ** 2));

/** The usual series, in m/s². */
export function normalGravityAt(latitude: number, height: number) {
  const s = Math.sin(latitude * ROUND) ** 2;
  const onSurface = 9.780_327 * (1 + 0.005_279_041_4 * s + 0.000_023_271_8 * s ** 2 + 1.262e-7 * s ** 3);
  return onSurface - (3.0877e-6 - 4.4e-9 * s) * height + 7.2e-13 * height ** 2;
}

/** A model of the Earth: the normal field, and these terms from degree 2 on. */
export function earthWith({ degree, c, s }: Coefficients) {
  const field = {
    name: 'made up',
    gm: 3.986_004_415e14,
    radius: 6_378_136.3,
    degree,
    c: c.slice(),
    s: s.slice(),
  };
  field.c.set([1, 0, 0]);
  field.s.set([0, 0, 0]);
  for (let k = 1; k <= 4 && 2 * k <= degree; k++) {
    const j =
      ((-1) ** (k + 1) * 3 * SQUARED_ECCENTRICITY ** k * (1 - k + (5 * k * J2) / SQUARED_ECCENTRICITY)) /
      ((2 * k + 1) * (2 * k + 3));
    field.c[coefficientIndex(2 * k, 0)] -=
      ((j / Math.sqrt(4 * k + 1)) * GM * (A / field.radius) ** (2 * k)) / field.gm;
  }
  return field;
}
