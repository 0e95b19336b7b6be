// Natural Earth's coasts at 1:110 million, which are in the public domain. The build writes them into dist/.
import { readFileSync } from 'node:fs';
import { builtFile } from '../../base/built-file.js';

export const COAST_CREDIT = 'Coasts: Natural Earth';

type Place = readonly [longitude: number, latitude: number];

/** Straight pieces, in degrees, without those that only close a shape along the map's edge. */
export function coastSegments(): (readonly [Place, Place])[] {
  const paths = JSON.parse(readFileSync(builtFile('formats/maps/coastlines.json'), 'utf8')) as Place[][];
  return paths
    .flatMap((path) => path.slice(1).map((place, i) => [path[i], place] as const))
    .filter(([[from], [to]]) => Math.abs(to - from) < 180 && Math.min(Math.abs(from), Math.abs(to)) < 180);
}
