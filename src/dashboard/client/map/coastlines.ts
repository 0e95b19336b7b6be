// Natural Earth's coasts at 1:110 million, which are in the public domain.
import { mesh } from 'topojson-client';
import land from 'world-atlas/land-110m.json';
import { type Place, splitAtAntimeridian } from '../../track.js';

const { coordinates } = mesh(land as unknown as Parameters<typeof mesh>[0]);

export const COASTLINES: Place[][] = (coordinates as Place[][]).flatMap(splitAtAntimeridian);
