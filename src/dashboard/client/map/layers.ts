import type { Layer } from '@deck.gl/core';
import { BitmapLayer, PathLayer, ScatterplotLayer } from '@deck.gl/layers';
import type { Mark, Segment } from '../../protocol.js';
import { MAP_COLOURS, type Rgb } from './colours.js';
import { densify, type Place, placesOf, splitAtAntimeridian } from './track.js';

/** Lifts lines and marks clear of the surface. In m, on deck.gl's globe, which has the Earth's radius. */
const LIFT = { graticule: 15_000, track: 60_000, marks: 70_000 };
const GRATICULE_STEP = 30;
/** In degrees. */
const PATH_STEP = 2;
/** About one orbit, at the default length of an arc. */
const TRACK_ARCS = 2;
const MAX_MARKS = 2000;
const OUTLINE: Rgb = [16, 20, 28];

type Point = [longitude: number, latitude: number, height: number];
const lifted = (path: Place[], height: number): Point[] => path.map((place) => [...place, height]);

function steps(from: number, to: number, step: number): number[] {
  return Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
}

const GRATICULE = [
  ...steps(-180, 180 - GRATICULE_STEP, GRATICULE_STEP).map((longitude) =>
    steps(-90, 90, PATH_STEP).map((latitude): Place => [longitude, latitude]),
  ),
  ...steps(GRATICULE_STEP - 90, 90 - GRATICULE_STEP, GRATICULE_STEP).map((latitude) =>
    steps(-180, 180, PATH_STEP).map((longitude): Place => [longitude, latitude]),
  ),
].map((path) => lifted(path, LIFT.graticule));

const LINES = { getPath: (path: Point[]) => path, widthUnits: 'pixels' } as const;

export function surfaceLayers(image: ImageData): Layer[] {
  return [
    new BitmapLayer({
      id: 'surface',
      image,
      bounds: [-180, -90, 180, 90],
      _imageCoordinateSystem: 'lnglat',
      // Mipmaps would leave a seam at ±180° and blur the poles.
      textureParameters: { mipmapFilter: 'none', addressModeU: 'repeat' },
    }),
    new PathLayer<Point[]>({
      ...LINES,
      id: 'graticule',
      data: GRATICULE,
      getColor: [130, 142, 162, 80],
      getWidth: 1,
    }),
  ];
}

/** One line serves both spacecraft, because B flies A's track. A dark edge sets it off from any colour of the scale. */
export function trackLayers(segments: readonly Segment[]): Layer[] {
  const data = segments
    .flatMap(({ arc }) => arc?.track ?? [])
    .slice(-TRACK_ARCS)
    .flatMap((track) => splitAtAntimeridian(densify(placesOf(track, 0), PATH_STEP)))
    .map((path) => lifted(path, LIFT.track));
  const line = { ...LINES, data, parameters: { depthWriteEnabled: false } };
  return [
    new PathLayer<Point[]>({ ...line, id: 'track-edge', getColor: OUTLINE, getWidth: 4 }),
    new PathLayer<Point[]>({ ...line, id: 'track', getColor: MAP_COLOURS.ebb, getWidth: 2 }),
  ];
}

export function markLayer(segments: readonly Segment[]): Layer {
  return new ScatterplotLayer<Mark>({
    id: 'marks',
    data: segments.flatMap(({ marks }) => marks).slice(-MAX_MARKS),
    getPosition: ({ place }) => [place.longitude, place.latitude, LIFT.marks],
    getFillColor: MAP_COLOURS.flag,
    getLineColor: OUTLINE,
    getRadius: 3.5,
    radiusUnits: 'pixels',
    lineWidthUnits: 'pixels',
    stroked: true,
    pickable: true,
    parameters: { depthWriteEnabled: false },
  });
}
