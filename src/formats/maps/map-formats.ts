// The files that a map can be written as. Their libraries are loaded only when they are needed.
import { extname } from 'node:path';
import { InputError } from '../../base/input-error.js';
import { columnLongitude, rowLatitude } from '../../physics/grid.js';
import type { GravityMap } from './gravity-map.js';
import { formatNetCdf } from './netcdf.js';
import type { ColourRange } from './png.js';

type MapFormat = (map: GravityMap, range?: ColourRange) => Promise<Iterable<string | Uint8Array>>;

function* csvRows(map: GravityMap): Generator<string> {
  const angle = (degrees: number): number => Number(degrees.toFixed(8));
  const longitudes = Array.from(
    { length: map.width },
    (_, column) => `,${angle(columnLongitude(map, column))},`,
  );
  yield 'latitude,longitude,value\n';
  for (let row = 0; row < map.height; row++) {
    const latitude = String(angle(rowLatitude(map, row)));
    yield longitudes
      .map(
        (longitude, column) =>
          `${latitude}${longitude}${map.values[row * map.width + column].toPrecision(7)}\n`,
      )
      .join('');
  }
}

const geoTiff: MapFormat = async (map) => [
  new Uint8Array(
    (await import('../geotiff.js')).formatGeoTiff(map, map.radius, map.body, {
      ellipsoid: map.ellipsoid,
      caption: `${map.title} in ${map.unit}: ${map.description}`,
    }),
  ),
];

const MAP_FORMATS: Readonly<Record<string, MapFormat>> = {
  '.tif': geoTiff,
  '.tiff': geoTiff,
  '.nc': async (map) => [formatNetCdf(map)],
  '.csv': async (map) => csvRows(map),
  '.png': async (map, range) => [(await import('./png.js')).formatPng(map, range)],
};

export function mapFormatOf(path: string): MapFormat {
  const format = MAP_FORMATS[extname(path).toLowerCase()];
  if (format) return format;
  throw InputError.at(
    path,
    undefined,
    `the name of a map must end in one of ${Object.keys(MAP_FORMATS).join(', ')}`,
  );
}
