import type { Layer } from '@deck.gl/core';
import { BitmapLayer, PathLayer, ScatterplotLayer } from '@deck.gl/layers';
import { DAY } from '../../../physics/time.js';
import { COLOURS, type Rgb } from '../colours.js';
import { entriesOf, type Entry } from '../events.js';
import type { Scene } from '../scene.js';
import type { View } from '../view.js';
import { toDeck } from './camera.js';
import { layerOf } from './quantities.js';
import type { TrackPiece } from './residual-track.js';
import type { Place } from '../../track.js';

/** Lifts lines and marks clear of the surface. In m, on deck.gl's globe, which has the Earth's radius. */
const LIFT = { graticule: 15_000, track: 60_000, marks: 70_000 };
// In degrees
const GRATICULE_STEP = 30;
const PATH_STEP = 2;
/** Older flags would bury a field, so only the map of the residuals has them. */
const MARKS = { recent: { seconds: DAY, most: 500 }, all: { seconds: Infinity, most: 20_000 } };
const OUTLINE: Rgb = [16, 20, 28];
/** Dark on light, to show on the field and on ground not yet flown over. */
const COAST_STROKES = [
  { colour: [235, 240, 248, 90], width: 2.6 },
  { colour: OUTLINE, width: 1.1 },
] as const;

type Point = [longitude: number, latitude: number, height: number];

function steps(from: number, to: number, step: number): number[] {
  return Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
}

/** The first meridian is the last one too. */
const GRATICULE = [
  ...steps(-180, 180, GRATICULE_STEP).map((longitude) =>
    steps(-90, 90, PATH_STEP).map((latitude): Place => [longitude, latitude]),
  ),
  ...steps(GRATICULE_STEP - 90, 90 - GRATICULE_STEP, GRATICULE_STEP).map((latitude) =>
    steps(-180, 180, PATH_STEP).map((longitude): Place => [longitude, latitude]),
  ),
];

const GLOBE_GRATICULE = GRATICULE.slice(1);

export interface Mark extends Entry {
  readonly place: Place;
}

/** The groups of flagged records that have a place. */
export function marksOf(scene: Scene): Mark[] {
  const isWhole = layerOf(scene) === 'residuals';
  const [{ seconds, most }, segments] = isWhole ? [MARKS.all, scene.segments] : [MARKS.recent, scene.past];
  const marks: Mark[] = [];
  for (
    let i = segments.length - 1;
    i >= 0 && segments[i].until > scene.time - seconds && marks.length < most;
    i--
  ) {
    for (const entry of entriesOf(segments[i])) {
      const place = entry.group?.place;
      if (place && (isWhole || scene.live || entry.time <= scene.time))
        marks.push({ ...entry, place: [place.longitude, place.latitude] });
    }
  }
  return marks;
}

export interface MapContent {
  readonly image: ImageData;
  /** Otherwise the image is flat, and fits the globe too. */
  readonly isEqualArea: boolean;
  readonly outlines?: readonly Place[][];
  readonly track: readonly TrackPiece[];
  readonly marks: readonly Mark[];
}

/** deck.gl shapes the surface for the view of its last frame, `drawnIn`, so a change of that makes it anew. */
export function layersOf(
  { image, isEqualArea, outlines, track, marks }: MapContent,
  projection: View['projection'],
  drawnIn?: string,
): Layer[] {
  const onGlobe = projection === 'globe';
  const lift = (place: Place, height: number): Point => [...toDeck(projection, place), onGlobe ? height : 0];
  const parameters = onGlobe ? { depthWriteEnabled: false } : ({ depthCompare: 'always' } as const);
  const line = { widthUnits: 'pixels', parameters } as const;
  const trackLine = {
    ...line,
    data: track,
    getPath: ({ path }: TrackPiece) => path.map((place) => lift(place, LIFT.track)),
  };
  return [
    new BitmapLayer({
      id: `${projection}-surface-${drawnIn}`,
      image,
      // Until the image is painted for this projection.
      visible: isEqualArea === (projection === 'equal-area'),
      bounds: [-180, -90, 180, 90],
      ...(onGlobe && { _imageCoordinateSystem: 'lnglat' }),
      // On the globe, mipmaps would leave a seam at ±180° and blur the poles.
      textureParameters: onGlobe ? { mipmapFilter: 'none', addressModeU: 'repeat' } : {},
    }),
    new PathLayer<Place[]>({
      ...line,
      id: `${projection}-graticule`,
      data: onGlobe ? GLOBE_GRATICULE : GRATICULE,
      getPath: (path) => path.map((place) => lift(place, LIFT.graticule)),
      getColor: [130, 142, 162, 80],
      getWidth: 1,
    }),
    ...(outlines ? COAST_STROKES : []).map(
      ({ colour, width }, i) =>
        new PathLayer<Place[]>({
          ...line,
          id: `${projection}-outlines-${i}`,
          data: outlines,
          getPath: (path) => path.map((place) => lift(place, LIFT.graticule)),
          getColor: colour,
          getWidth: width,
        }),
    ),
    // A dark edge sets the track off from any colour of the scale.
    new PathLayer<TrackPiece>({
      ...trackLine,
      id: `${projection}-track-edge`,
      getColor: OUTLINE,
      getWidth: 4.5,
    }),
    new PathLayer<TrackPiece>({
      ...trackLine,
      id: `${projection}-track`,
      getColor: ({ colour }) => COLOURS[colour],
      getWidth: 2.5,
    }),
    new ScatterplotLayer<Mark>({
      id: `${projection}-marks`,
      data: marks,
      getPosition: ({ place }) => lift(place, LIFT.marks),
      getFillColor: COLOURS.flag,
      getLineColor: OUTLINE,
      getRadius: 3.5,
      radiusUnits: 'pixels',
      lineWidthUnits: 'pixels',
      stroked: true,
      parameters,
    }),
  ];
}
