// The level ellipsoid on which the Earth's maps lie, and its normal field. Other bodies' maps lie on a sphere.
import { DEGREE } from '../constants.js';
import { coefficientIndex, type GravityField } from '../field.js';

export interface Ellipsoid {
  readonly name: string;
  /** m */
  readonly semiMajor: number;
  readonly flattening: number;
}

export interface LevelEllipsoid extends Ellipsoid {
  /** m³/s² */
  readonly gm: number;
  /** rad/s */
  readonly spin: number;
  /** J2, J4 and so on. */
  readonly zonals: readonly number[];
  /** Normal gravity at the equator and the poles, in m/s². */
  readonly gravity: { readonly equator: number; readonly pole: number };
}

/** The Geodetic Reference System 1980. */
export const GRS80: LevelEllipsoid = {
  name: 'GRS 80',
  semiMajor: 6_378_137,
  flattening: 1 / 298.257_222_101,
  gm: 3.986_005e14,
  spin: 7.292_115e-5,
  zonals: [1.082_63e-3, -2.370_912_22e-6, 6.083_47e-9, -1.427e-11],
  gravity: { equator: 9.780_326_771_5, pole: 9.832_186_368_5 },
};

/** Models of the Earth differ far less than this share in GM, and Venus by 18 %. */
const GM_TOLERANCE = 0.05;

/** Undefined for a model of another body than the Earth. */
export const ellipsoidOf = ({ gm }: Pick<GravityField, 'gm'>): LevelEllipsoid | undefined =>
  Math.abs(gm / GRS80.gm - 1) <= GM_TOLERANCE ? GRS80 : undefined;

/** Less the normal field of its ellipsoid, if it has one, which is written for the model's GM and radius first. */
export function withoutNormalField(field: GravityField): GravityField {
  const ellipsoid = ellipsoidOf(field);
  if (!ellipsoid) return field;
  const c = field.c.slice();
  ellipsoid.zonals.forEach((j, i) => {
    const n = 2 * (i + 1);
    const scale = (ellipsoid.gm / field.gm) * (ellipsoid.semiMajor / field.radius) ** n;
    if (n <= field.degree) c[coefficientIndex(n, 0)] += (scale * j) / Math.sqrt(2 * n + 1);
  });
  return { ...field, c };
}

/** The geocentric latitude and the distance from the centre of a place at a geodetic latitude and height. Degrees and m. */
export function toGeocentric(
  { semiMajor, flattening }: Ellipsoid,
  latitude: number,
  height: number = 0,
): { latitude: number; radius: number } {
  const [sin, cos] = [Math.sin(latitude * DEGREE), Math.cos(latitude * DEGREE)];
  const primeVertical = semiMajor / Math.hypot(cos, (1 - flattening) * sin);
  const [out, z] = [(primeVertical + height) * cos, (primeVertical * (1 - flattening) ** 2 + height) * sin];
  return { latitude: Math.atan2(z, out) / DEGREE, radius: Math.hypot(out, z) };
}

/** The distance of the surface from the centre, in m, at a geocentric latitude in degrees. */
export const surfaceRadius = ({ semiMajor, flattening }: Ellipsoid, latitude: number): number =>
  semiMajor / Math.hypot(Math.cos(latitude * DEGREE), Math.sin(latitude * DEGREE) / (1 - flattening));

/** The inverse of `toGeocentric`, by one step of Bowring's formula: good to a centimetre up to a low orbit. */
export function toGeodetic(
  { semiMajor, flattening }: Ellipsoid,
  latitude: number,
  radius: number,
): { latitude: number; height: number } {
  const [out, z] = [radius * Math.cos(latitude * DEGREE), radius * Math.sin(latitude * DEGREE)];
  const axisRatio = 1 - flattening;
  const evolute = semiMajor * (1 - axisRatio ** 2);
  const reduced = Math.atan2(z, axisRatio * out);
  const geodetic = Math.atan2(
    z + (evolute / axisRatio) * Math.sin(reduced) ** 3,
    out - evolute * Math.cos(reduced) ** 3,
  );
  const [sin, cos] = [Math.sin(geodetic), Math.cos(geodetic)];
  return {
    latitude: geodetic / DEGREE,
    height: out * cos + z * sin - semiMajor * Math.hypot(cos, axisRatio * sin),
  };
}

/** In m/s², at a geodetic latitude in degrees: Somigliana's formula, and an inverse square with its slope in height. */
export function normalGravity(ellipsoid: LevelEllipsoid, latitude: number, height: number): number {
  const { semiMajor, flattening, gm, spin, gravity } = ellipsoid;
  const [sin, cos] = [Math.sin(latitude * DEGREE), Math.cos(latitude * DEGREE)];
  const axisRatio = 1 - flattening;
  const onSurface =
    (gravity.equator * cos ** 2 + axisRatio * gravity.pole * sin ** 2) / Math.hypot(cos, axisRatio * sin);
  const centrifugalRatio = (spin ** 2 * semiMajor ** 3 * axisRatio) / gm;
  const slope = (1 + flattening + centrifugalRatio - 2 * flattening * sin ** 2) / semiMajor;
  return onSurface / (1 + slope * height) ** 2;
}
