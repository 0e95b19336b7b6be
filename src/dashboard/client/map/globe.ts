import { Deck, _GlobeView as GlobeView, type GlobeViewState, type PickingInfo } from '@deck.gl/core';
import { REASONS } from '../../../base/records.js';
import { DEGREE } from '../../../moon/constants.js';
import type { Mark } from '../../protocol.js';
import { formatTime } from '../format.js';

const NEAR_SIDE = { longitude: 0, latitude: 10 };
/** In heights of the view. Far enough to show nearly a hemisphere. */
const CAMERA_DISTANCE = 5;
/** The share of the view's shorter side that the globe fills at first. */
const FILL = 0.92;
/** deck.gl's globe is this many pixels round at zoom 0. */
const WORLD_PIXELS = 512;

function fittedView({ clientWidth, clientHeight }: HTMLElement): GlobeViewState {
  const apparent = (FILL * Math.min(clientWidth, clientHeight)) / 2;
  const distance = CAMERA_DISTANCE * clientHeight;
  const radius = (apparent * (apparent + Math.hypot(apparent, distance))) / distance;
  const zoom = Math.log2((2 * Math.PI * radius * Math.cos(NEAR_SIDE.latitude * DEGREE)) / WORLD_PIXELS);
  return { ...NEAR_SIDE, zoom, minZoom: zoom - 1, maxZoom: zoom + 4 };
}

/** deck.gl sets a tooltip that is a string as text. */
function describeMark({ object }: PickingInfo<Mark>): string | null {
  if (!object) return null;
  return `${formatTime(object.time)}, ${object.stream}\n${REASONS[object.reason]}\n${object.detail}`;
}

/** How this browser draws WebGL 2. */
export function probeWebGl(): 'hardware' | 'software' | 'none' {
  const gl = document.createElement('canvas').getContext('webgl2');
  if (!gl) return 'none';
  const details = gl.getExtension('WEBGL_debug_renderer_info');
  const renderer = String(gl.getParameter(details?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  return /swiftshader|llvmpipe|software|basic render/i.test(renderer) ? 'software' : 'hardware';
}

/** A globe that fits its container until the user moves it. It draws only when something has changed. */
export function createGlobe(parent: HTMLDivElement, onDrawn: () => void): Deck<GlobeView> {
  let moved = false;
  const deck: Deck<GlobeView> = new Deck({
    parent,
    views: new GlobeView({ resolution: 2, altitude: CAMERA_DISTANCE }),
    initialViewState: fittedView(parent),
    controller: true,
    getTooltip: describeMark,
    onAfterRender: onDrawn,
    onInteractionStateChange: ({ isDragging, isZooming }) => {
      moved ||= Boolean(isDragging || isZooming);
    },
    onResize: () => {
      if (!moved) deck.setProps({ initialViewState: fittedView(parent) });
    },
  });
  return deck;
}
