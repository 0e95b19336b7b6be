// The globe and the flat maps, as deck.gl views of the same layers.
import {
  _GlobeView as GlobeView,
  type GlobeViewState,
  OrthographicView,
  type OrthographicViewState,
  type Viewport,
} from '@deck.gl/core';
import { DEGREE } from '../../../physics/constants.js';
import { MAX_ZOOM, type View } from '../view.js';
import { fromEqualArea, toEqualArea } from './equal-area.js';
import type { Place } from '../../track.js';

/** In heights of the view. Far enough to show nearly a hemisphere. */
const CAMERA_DISTANCE = 5;
/** The share of the view that the unzoomed map fills: the globe of its shorter side, the flat map across and down. */
const FILL = { globe: 0.93, across: 0.9, down: 0.88 };
/** deck.gl's globe is this many pixels round at zoom 0. */
const WORLD_PIXELS = 512;
const MAX_LATITUDE = 85;
/** A place that comes back this many pixels from the pointer lies beside the globe. */
const ROUND_TRIP_PIXELS = 1.5;

export type Camera = Pick<View, 'longitude' | 'latitude' | 'zoom'>;
export type DeckState = GlobeViewState | OrthographicViewState;
type Size = Pick<HTMLElement, 'clientWidth' | 'clientHeight'>;

const clamp = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));
const rounded = (value: number): number => Number(value.toFixed(3));

/** Where deck.gl is to draw a place. A viewport's id is the name of its projection. */
export const toDeck = (projection: string, place: Place): Place =>
  projection === 'equal-area' ? toEqualArea(place) : place;
const fromDeck = (projection: string, point: Place): Place =>
  projection === 'equal-area' ? fromEqualArea(point) : point;

export const pixelOf = (viewport: Viewport, place: Place): number[] =>
  viewport.project(toDeck(viewport.id, place));

function globeZoom({ clientWidth, clientHeight }: Size, latitude: number): number {
  const apparent = (FILL.globe * Math.min(clientWidth, clientHeight)) / 2;
  const distance = CAMERA_DISTANCE * clientHeight;
  const radius = (apparent * (apparent + Math.hypot(apparent, distance))) / distance;
  return Math.log2((2 * Math.PI * radius * Math.cos(latitude * DEGREE)) / WORLD_PIXELS);
}

const flatZoom = ({ clientWidth, clientHeight }: Size): number =>
  Math.log2(Math.min((FILL.across * clientWidth) / 360, (FILL.down * clientHeight) / 180));

export const deckView = (projection: View['projection']): GlobeView | OrthographicView =>
  projection === 'globe'
    ? new GlobeView({
        id: projection,
        resolution: 2,
        altitude: CAMERA_DISTANCE,
        controller: { keyboard: false },
      })
    : new OrthographicView({ id: projection, flipY: false, controller: { keyboard: false } });

export function deckState({ projection, longitude, latitude, zoom }: View, size: Size): DeckState {
  if (projection === 'globe') {
    const held = clamp(latitude, MAX_LATITUDE);
    return { longitude, latitude: held, zoom: globeZoom(size, held) + zoom, minZoom: -Infinity };
  }
  // The flat map can be moved only as far as it overhangs its frame.
  const overhang = 1 - 2 ** -zoom;
  const [x, y] = toDeck(projection, [longitude, latitude]);
  return {
    target: [clamp(x, 180 * overhang), clamp(y, 90 * overhang), 0],
    zoom: flatZoom(size) + zoom,
  };
}

export function cameraOf(state: DeckState, projection: View['projection'], size: Size): Camera {
  const isGlobe = 'longitude' in state;
  const [longitude, latitude] = isGlobe
    ? [state.longitude, state.latitude]
    : fromDeck(projection, state.target as Place);
  const zoom = [state.zoom ?? 0].flat()[0] - (isGlobe ? globeZoom(size, latitude) : flatZoom(size));
  return {
    longitude: rounded(clamp(longitude, 180)),
    latitude: rounded(clamp(latitude, 90)),
    zoom: rounded(Math.max(0, Math.min(MAX_ZOOM, zoom))),
  };
}

/** The cosine of the angle between the vertical at a place and the way to the camera. */
export function facing(viewport: Viewport, place: Place): number {
  if (!viewport.isGeospatial) return 1;
  const ground = viewport.projectPosition(place);
  const toCamera = ground.map((value, axis) => viewport.cameraPosition[axis] - value);
  return (
    ground.reduce((sum, value, axis) => sum + value * toCamera[axis], 0) /
    (Math.hypot(...ground) * Math.hypot(...toCamera))
  );
}

/** Undefined beside the map. */
export function placeAt(viewport: Viewport, x: number, y: number): Place | undefined {
  const [longitude, latitude] = fromDeck(viewport.id, viewport.unproject([x, y]) as Place);
  const [backX, backY] = pixelOf(viewport, [longitude, latitude]);
  const onMap =
    Math.abs(longitude) <= 180 &&
    Math.abs(latitude) <= 90 &&
    Math.hypot(backX - x, backY - y) < ROUND_TRIP_PIXELS;
  return onMap ? [longitude, latitude] : undefined;
}

/** How this browser draws WebGL 2. */
export type WebGl = 'hardware' | 'software' | 'none';

export function probeWebGl(): WebGl {
  const gl = document.createElement('canvas').getContext('webgl2');
  if (!gl) return 'none';
  const details = gl.getExtension('WEBGL_debug_renderer_info');
  const renderer = String(gl.getParameter(details?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  // A page may hold only a few contexts, and one more would cost it the oldest.
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return /swiftshader|llvmpipe|software|basic render/i.test(renderer) ? 'software' : 'hardware';
}
