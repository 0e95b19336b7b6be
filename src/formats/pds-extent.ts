// Where on the body a PDS3 image lies. A label may say so by its edges, by its projection's offsets, or not at all.
import { quoted } from './fields.js';
import type { PdsLabel } from './pds-label.js';
import type { Warn } from './warn.js';

/** The finest LOLA product in one file has 23,040 lines. */
const MOST_LINES = 50_000;
/** Labels count their offsets from the first pixel's edge or centre, and from 0 or 1. */
const SLACK_PIXELS = 1.6;

const apart = (a: number, b: number): number => Math.abs(((((a - b) % 360) + 540) % 360) - 180);

function requirePlain(label: PdsLabel): void {
  const projection = label.text('MAP_PROJECTION_TYPE') ?? 'SIMPLE CYLINDRICAL';
  if (!/simple.cylindrical|equirectangular/i.test(projection))
    label.refuse(`its projection is ${quoted(projection)}, not the simple cylindrical one`);
  if (/west/i.test(label.text('POSITIVE_LONGITUDE_DIRECTION') ?? ''))
    label.refuse('its longitudes count westward, and only eastward ones are read');
  if (label.degrees('MAP_PROJECTION_ROTATION'))
    label.refuse('its MAP_PROJECTION_ROTATION is not 0, and only maps with north up are read');
  for (const [key, usual] of [
    ['LINE_DISPLAY_DIRECTION', 'DOWN'],
    ['SAMPLE_DISPLAY_DIRECTION', 'RIGHT'],
  ])
    if ((label.text(key) ?? usual).toUpperCase() !== usual)
      label.refuse(`its ${key} is ${quoted(label.text(key)!)}, and only ${usual} is read`);
}

/** The western edge that the centre of the projection and its place in the image give. */
function westByOffset(label: PdsLabel, pixel: number): number | undefined {
  const centre = label.degrees('CENTER_LONGITUDE');
  if (centre === undefined || label.text('SAMPLE_PROJECTION_OFFSET') === undefined) return undefined;
  // The offset is to a pixel's centre in some labels, and has the other sign in others.
  const offset = Math.abs(label.number('SAMPLE_PROJECTION_OFFSET'));
  const west = centre - Math.floor(offset + 0.5) * pixel;
  const round = 180 * Math.round(west / 180);
  return apart(west, round) < SLACK_PIXELS * pixel ? round : west;
}

/** The longitude of the western edge. Refuses a map that is not of the whole sphere. */
export function westernEdge(label: PdsLabel, width: number, height: number, warn: Warn): number {
  requirePlain(label);
  const [south = -90, north = 90] = ['MINIMUM_LATITUDE', 'MAXIMUM_LATITUDE'].map((key) => label.degrees(key));
  const [westKey, eastKey] = [
    label.degrees('WESTERNMOST_LONGITUDE') ?? label.degrees('MINIMUM_LONGITUDE'),
    label.degrees('EASTERNMOST_LONGITUDE') ?? label.degrees('MAXIMUM_LONGITUDE'),
  ];
  const stated = westKey ?? (eastKey === undefined ? undefined : eastKey - 360);
  if (south !== -90 || north !== 90 || (eastKey !== undefined && apart(eastKey, stated!) > 1e-6))
    label.refuse(
      `covers latitudes ${south} to ${north}${stated === undefined ? '' : ` and longitudes ${stated} to ${eastKey ?? stated + 360}`}, but the whole sphere is needed`,
    );
  if (!Number.isInteger(height) || height < 4 || height > MOST_LINES || width !== 2 * height)
    label.refuse(
      `has ${height} LINES of ${width} LINE_SAMPLES, which is no pixel-registered global map of 4 to ${MOST_LINES} lines`,
    );
  const pixel = 360 / width;
  const resolution = label.number('MAP_RESOLUTION', 1 / pixel);
  if (Math.abs(resolution * pixel - 1) > 0.01)
    label.refuse(
      `its ${height} LINES at a MAP_RESOLUTION of ${resolution} are not the 180° of the whole sphere`,
    );

  const byOffset = westByOffset(label, pixel);
  if (stated !== undefined && byOffset !== undefined && apart(stated, byOffset) > SLACK_PIXELS * pixel)
    label.refuse(
      `its longitudes begin at ${stated}°, but its CENTER_LONGITUDE and SAMPLE_PROJECTION_OFFSET put the western edge at ${byOffset}°; correct one of them`,
    );
  if (stated !== undefined || byOffset !== undefined) return stated ?? byOffset!;
  const guess = (label.degrees('CENTER_LONGITUDE') ?? 180) - 180;
  warn(
    `${label.path}: does not say at which longitude the image begins, which is taken as ${guess}° E; if it is another, add WESTERNMOST_LONGITUDE to the label`,
  );
  return guess;
}
