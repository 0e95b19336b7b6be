// The files that a map can be written as. Their libraries are loaded only when they are needed.
import { extname } from 'node:path';
import { InputError } from '../../base/input-error.js';
import { axesOf } from '../../physics/maps/extent.js';
import { fromPolar } from '../../physics/maps/polar.js';
import type { GravityMap } from './gravity-map.js';
import { formatNetCdf } from './netcdf.js';
import type { ColourRange } from './png.js';

type MapFormat = (map: GravityMap, range?: ColourRange) => Promise<Iterable<string | Uint8Array>>;

function* csvRows(map: GravityMap): Generator<string> {
  const short = (value: number): number => Number(value.toFixed(8));
  const { x, y } = axesOf(map);
  const projection = map.extent?.projection;
  const columns = Array.from(x, (value) => String(short(value)));
  yield `latitude,longitude,value${projection ? ',x,y' : ''}\n`;
  for (let row = 0; row < map.height; row++) {
    const parallel = String(short(y[row]));
    yield columns
      .map((column, k) => {
        const value = map.values[row * map.width + k].toPrecision(7);
        return projection
          ? `${fromPolar(projection, x[k], y[row]).map(short).join()},${value},${column},${parallel}\n`
          : `${parallel},${column},${value}\n`;
      })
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
