// A run keeps geocentric latitudes, and altitudes above a sphere. The Earth's page shows both against the ellipsoid.
import { BODY_FACTS } from '../physics/bodies/facts.js';
import { ellipsoidOf, surfaceRadius, toGeodetic } from '../physics/bodies/ellipsoid.js';
import { bodyOf } from '../physics/bodies/index.js';
import { DEGREE } from '../physics/constants.js';
import type { GroundPoint, RunInfo, RunStatus, SegmentSummary } from '../run/run-view.js';
import type { Flag } from './protocol.js';

export interface MapCoordinates {
  flags(flags: readonly Flag[]): readonly Flag[];
  segment(segment: SegmentSummary): SegmentSummary;
  status(status: RunStatus): RunStatus;
  /** Gives the altitude in m of an inertial position, within some hours of `time`. */
  altimeter(time: number): (x: number, y: number, z: number) => number;
}

export function mapCoordinates({ body = 'moon' }: Pick<RunInfo, 'body'>): MapCoordinates {
  const { radius } = BODY_FACTS[body];
  const ellipsoid = ellipsoidOf(BODY_FACTS[body]);
  if (!ellipsoid)
    return {
      flags: (same) => same,
      segment: (same) => same,
      status: (same) => same,
      altimeter: () => (x, y, z) => Math.sqrt(x ** 2 + y ** 2 + z ** 2) - radius,
    };

  const point = ({ latitude, longitude, altitude }: GroundPoint): GroundPoint => {
    const geodetic = toGeodetic(ellipsoid, latitude, radius + altitude);
    return { latitude: geodetic.latitude, longitude, altitude: geodetic.height };
  };
  const flags = (all: readonly Flag[]): Flag[] =>
    all.map((flag) => (flag.place ? { ...flag, place: point(flag.place) } : flag));
  // A track holds no altitudes. It lies where the line to the centre meets the ground, within 2 km of a low orbit's nadir.
  const track = (angles: Float32Array): Float32Array =>
    angles.map((angle, i) =>
      i % 2 === 0 ? angle : toGeodetic(ellipsoid, angle, surfaceRadius(ellipsoid, angle)).latitude,
    );
  // Polar motion changes an altitude by centimetres, so the run's own orientation is not needed.
  const orientation = bodyOf({ body }).orientation({ kernels: [] });
  return {
    flags,
    segment: ({ arc, setAside, ...rest }) => ({
      ...rest,
      arc: arc?.track ? { ...arc, track: track(arc.track) } : arc,
      setAside: flags(setAside),
    }),
    status: (status) =>
      status.spacecraft
        ? { ...status, spacecraft: [point(status.spacecraft[0]), point(status.spacecraft[1])] }
        : status,
    altimeter(time) {
      const pole = orientation.at(time, new Float64Array(9)).subarray(6);
      return (x, y, z) => {
        const distance = Math.sqrt(x ** 2 + y ** 2 + z ** 2);
        const latitude = Math.asin((pole[0] * x + pole[1] * y + pole[2] * z) / distance) / DEGREE;
        // Along the radius, which misses the height along the normal by 3 m at most in a low orbit.
        return distance - surfaceRadius(ellipsoid, latitude);
      };
    },
  };
}
