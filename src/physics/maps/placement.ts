// Where a map lies: on the model's reference sphere, or for the Earth on its ellipsoid, at geodetic latitudes.
import { ellipsoidOf, type LevelEllipsoid, normalGravity, toGeocentric } from '../bodies/ellipsoid.js';
import { BODY_FACTS } from '../bodies/facts.js';
import type { GravityField } from '../field.js';
import type { Functional } from '../functionals.js';
import { ON_SPHERE, type Parallels } from '../grid.js';

/** Plain data. */
export interface Placement {
  /** m³/s², the model's. */
  readonly gm: number;
  /** m, of the sphere for which the series is written. */
  readonly radius: number;
  /** Without one the map lies on that sphere. */
  readonly ellipsoid?: LevelEllipsoid;
  /** m above the ellipsoid. */
  readonly height: number;
}

/** Degree n falls with the distance from the centre as the power n plus this. */
const FALLS = { potential: 1, selenoid: 1, anomaly: 2, disturbance: 2, gradient: 3 };

export function parallelsOf(
  { gm, radius, ellipsoid, height }: Placement,
  functional: Functional | 'potential',
): Parallels {
  if (!ellipsoid) return ON_SPHERE;
  return (geodetic) => {
    const { latitude, radius: distance } = toGeocentric(ellipsoid, geodetic, height);
    const ratio = radius / distance;
    // Bruns's formula divides the potential by normal gravity, where the series has divided it by the sphere's.
    const bruns =
      functional === 'selenoid' ? gm / radius ** 2 / normalGravity(ellipsoid, geodetic, height) : 1;
    return { latitude, ratio, factor: bruns * ratio ** FALLS[functional] };
  };
}

/** m. The radii of published Earth models differ by a metre or two. */
const SAME_RADIUS = 100;

/** From a height above the model's reference radius, which for the Earth stands for the equator's, to one above the map's surface. */
export function heightOverSurface(field: Pick<GravityField, 'gm' | 'radius'>, height: number): number {
  const surplus = ellipsoidOf(field) ? field.radius - BODY_FACTS.earth.radius : 0;
  return Math.abs(surplus) < SAME_RADIUS ? height : Math.round(1e6 * (height + surplus)) / 1e6;
}

/** In words for a caption. `height` is in m. */
export function describePlacement(field: Pick<GravityField, 'gm' | 'radius'>, height: number = 0): string {
  const inKilometres = (length: number): string => `${Number((length / 1000).toFixed(4))} km`;
  const ellipsoid = ellipsoidOf(field);
  if (!ellipsoid) return `at a radius of ${inKilometres(field.radius + height)}`;
  const where = height === 0 ? 'on' : `${inKilometres(Math.abs(height))} ${height > 0 ? 'above' : 'below'}`;
  return `${where} the ${ellipsoid.name} ellipsoid, at geodetic latitudes`;
}
