import type { Arc, OrbitRecord, SetAside } from '../base/records.js';
import { DEGREE } from '../physics/constants.js';
import { rotate } from '../physics/rotation.js';
import type { Sky } from '../physics/sky.js';
import { fillGaps } from '../estimator/arc/fill-gaps.js';
import { vectorAt } from '../estimator/arc/nodes.js';
import { LONGEST_STEP } from '../operators/sampling.js';
import type { Flag, GroundPoint } from '../store/summaries.js';

/** Seconds between the points of a track, at most: about 3° of the orbit. */
const TRACK_STEP = 60;

/** Puts inertial positions on the body's map. */
export class GroundTrack {
  private readonly orientation = new Float64Array(9);

  constructor(private readonly sky: Sky) {}

  pointAt(time: number, position: ArrayLike<number>): GroundPoint {
    const [x, y, z] = rotate(this.sky.orientation(time, this.orientation), position, new Float64Array(3));
    return {
      latitude: Math.atan2(z, Math.hypot(x, y)) / DEGREE,
      longitude: Math.atan2(y, x) / DEGREE,
      altitude: Math.hypot(x, y, z) - this.sky.body.radius,
    };
  }

  pointOf({ time, x, y, z }: OrbitRecord): GroundPoint {
    return this.pointAt(time, [x, y, z]);
  }

  /** See ArcSummary.track. */
  ofArc({ time, step, rate, positions }: Arc): Float32Array | undefined {
    if (!positions) return undefined;
    const missing = [...rate.keys()].filter((i) => Number.isNaN(rate[i]));
    const orbits = positions.map((series) => fillGaps(series, missing));
    const intervals = Math.ceil(((rate.length - 1) * step) / TRACK_STEP);
    const track = new Float32Array(4 * (intervals + 1));
    for (let j = 0; j <= intervals; j++) {
      const place = (j * (rate.length - 1)) / intervals;
      orbits.forEach((orbit, craft) => {
        const { longitude, latitude } = this.pointAt(time + place * step, vectorAt(orbit, place));
        track.set([longitude, latitude], 4 * j + 2 * craft);
      });
    }
    return track;
  }

  /** Both lists are in time order. A flag takes the place of the nearest orbit record. */
  place(flags: readonly SetAside[], orbit: readonly OrbitRecord[]): Flag[] {
    let next = 0;
    return flags.map((flag) => {
      while (next < orbit.length - 1 && orbit[next].time + orbit[next + 1].time < 2 * flag.time) next++;
      const near = next < orbit.length && Math.abs(orbit[next].time - flag.time) <= LONGEST_STEP;
      return near ? { ...flag, place: this.pointOf(orbit[next]) } : flag;
    });
  }
}
