import { DEGREE } from '../physics/constants.js';
import type { ArcSummary } from '../run/run-view.js';

/** In degrees. */
export type Place = [longitude: number, latitude: number];

/** The places of spacecraft A (0) or B (1) in an arc's track. */
export function placesOf(track: Float32Array, spacecraft: number): Place[] {
  return Array.from({ length: track.length / 4 }, (_, i) => [
    track[4 * i + 2 * spacecraft],
    track[4 * i + 2 * spacecraft + 1],
  ]);
}

function unitVector([longitude, latitude]: Place): number[] {
  const cos = Math.cos(latitude * DEGREE);
  return [
    cos * Math.cos(longitude * DEGREE),
    cos * Math.sin(longitude * DEGREE),
    Math.sin(latitude * DEGREE),
  ];
}

function placeOf([x, y, z]: number[]): Place {
  return [Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
}

/** Gives where spacecraft A (0) or B (1) was at a time. Undefined outside the arc. */
export function placeOnTrack(
  { start, end, step, track }: ArcSummary,
  spacecraft: number = 0,
): (time: number) => Place | undefined {
  const vectors = track ? placesOf(track, spacecraft).map(unitVector) : [];
  return (time) => {
    if (!track || time < start - step || time > end + step) return undefined;
    const along = ((vectors.length - 1) * (time - start)) / (end - start);
    const before = Math.max(0, Math.min(vectors.length - 2, Math.floor(along)));
    const [from, to] = [vectors[before], vectors[before + 1]];
    return placeOf(from.map((value, axis) => value + (to[axis] - value) * (along - before)));
  };
}

export const placeOnArc = (arc: ArcSummary, time: number, spacecraft: number): Place | undefined =>
  placeOnTrack(arc, spacecraft)(time);

/** Adds places along great circles, which matters at the poles, so that steps are about `step` degrees at most. */
export function densify(path: readonly Place[], step: number): Place[] {
  const dense = path.slice(0, 1);
  for (let i = 1; i < path.length; i++) {
    const from = unitVector(path[i - 1]);
    const chord = unitVector(path[i]).map((value, axis) => value - from[axis]);
    const parts = Math.ceil(Math.hypot(...chord) / (step * DEGREE));
    for (let part = 1; part <= parts; part++) {
      dense.push(placeOf(from.map((value, axis) => value + (chord[axis] * part) / parts)));
    }
  }
  return dense;
}

/** Cuts a path where it crosses ±180°. Both pieces reach the cut. */
export function splitAtAntimeridian(path: readonly Place[]): Place[][] {
  const pieces = [path.slice(0, 1)];
  for (let i = 1; i < path.length; i++) {
    const [[fromLongitude, fromLatitude], [longitude, latitude]] = [path[i - 1], path[i]];
    if (Math.abs(longitude - fromLongitude) > 180) {
      const edge = 180 * Math.sign(fromLongitude);
      const share = (edge - fromLongitude) / (longitude + 2 * edge - fromLongitude) || 0;
      const crossing = fromLatitude + share * (latitude - fromLatitude);
      pieces[pieces.length - 1].push([edge, crossing]);
      pieces.push([[-edge, crossing]]);
    }
    pieces[pieces.length - 1].push(path[i]);
  }
  return pieces.filter((piece) => piece.length > 1);
}
