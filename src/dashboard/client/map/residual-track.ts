import { median, rms } from '../../../base/statistics.js';
import type { Segment } from '../../protocol.js';
import type { ColourName } from '../colours.js';
import { lookUp } from '../look-up.js';
import { bodyOf } from '../looks.js';
import { arcOnShow, hasResiduals, residualTime, type Scene, showsLiveResiduals } from '../scene.js';
import { densify, type Place, placesOf, splitAtAntimeridian } from '../../track.js';

/** Bounds the look-ups where arcs are short. */
const MAX_TRACK_ARCS = 5;
/** In degrees. deck.gl joins places along straight lines in longitude, which bend round a pole unless they are short. */
const POLAR_STEP = 0.25;
const POLAR_LATITUDE = 84;

/** The RMS residual of a piece of track, in medians of the arcs', up to which each colour holds. */
const RESIDUAL_COLOURS = [
  [2.5, 'ebb'],
  [5, 'orange'],
  [Infinity, 'magenta'],
] as const;
/** The median is of so many arcs, because residuals shrink by orders of magnitude from pass to pass. */
const BASELINE_ARCS = 24;

export interface TrackPiece {
  readonly path: Place[];
  readonly colour: ColourName;
}

const finerAtPoles = (path: Place[]): Place[] =>
  path.flatMap((place, i) =>
    i > 0 && Math.abs(place[1]) > POLAR_LATITUDE
      ? densify([path[i - 1], place], POLAR_STEP).slice(1)
      : [place],
  );

async function piecesOf(
  { index, arc }: Segment,
  usual: number,
  until: number,
  withResiduals: boolean,
  at?: number,
): Promise<TrackPiece[]> {
  const records = withResiduals ? await lookUp('records', { index, at }) : null;
  const residuals = records?.arc?.residuals;
  const { start, end, track } = arc!;
  const places = placesOf(track!, 0);
  const intervals = places.length - 1;
  const pieces: TrackPiece[] = [];
  for (let i = 0; i < intervals && start + ((i + 0.5) * (end - start)) / intervals <= until; i++) {
    const [first, last] = [i, i + 1].map((edge) =>
      Math.round((edge * ((residuals?.length ?? 1) - 1)) / intervals),
    );
    const size = rms(residuals?.subarray(first, last + 1).filter(Number.isFinite) ?? []);
    const [, bySize] = RESIDUAL_COLOURS.find(([limit]) => size <= limit * usual) ?? RESIDUAL_COLOURS[0];
    // Without an answer from the server the residuals are not known to be usual.
    const colour = records === undefined ? 'muted' : bySize;
    if (pieces.at(-1)?.colour === colour) pieces.at(-1)!.path.push(places[i + 1]);
    else pieces.push({ colour, path: [places[i], places[i + 1]] });
  }
  return pieces.flatMap(({ path, colour }) =>
    splitAtAntimeridian(finerAtPoles(path)).map((part) => ({ path: part, colour })),
  );
}

/** The latest track, coloured by residual. One line serves both spacecraft, because B flies A's track. */
export async function residualTrack(scene: Scene): Promise<TrackPiece[]> {
  const { past, live, time, info } = scene;
  const recent = past.slice(-BASELINE_ARCS);
  // Beside residuals in the live solution, those in the prior would all look bad.
  const hasLive = recent.some((segment) => showsLiveResiduals(segment, scene));
  const isComparable = (segment: Segment): boolean => showsLiveResiduals(segment, scene) === hasLive;
  const usual = median(
    recent.filter(isComparable).flatMap((segment) => arcOnShow(segment, scene)?.residual ?? []),
  );
  const flown = past.filter(({ arc }) => arc?.track).slice(-MAX_TRACK_ARCS);
  const since = Math.min(time, flown.at(-1)?.until ?? time) - bodyOf(info).trackLength;
  const latest = flown.filter(({ arc }) => arc!.end > since);
  const withResiduals = hasResiduals(info);
  return (
    await Promise.all(
      latest.map((segment) =>
        piecesOf(
          segment,
          usual,
          live ? Infinity : time,
          withResiduals && isComparable(segment),
          residualTime(scene),
        ),
      ),
    )
  ).flat();
}
