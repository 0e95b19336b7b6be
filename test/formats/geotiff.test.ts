import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatGeoTiff } from '#dist/formats/geotiff.js';
import { scratchFolder } from '../support/command.js';
import { skipUnless } from '../support/shared.js';

const scratch = scratchFolder();

test('GDAL places the grid on the Moon', (context) => {
  skipUnless(context, spawnSync('gdalinfo', ['--version']).status === 0, 'needs GDAL (gdal-bin)');
  const file = scratch('grid.tif');
  const values = Float64Array.from({ length: 360 * 180 }, (_, cell) => -cell - 0.5);
  writeFileSync(file, new Uint8Array(formatGeoTiff({ width: 360, height: 180, values }, 1_738_000)));
  const { stdout, stderr } = spawnSync('gdalinfo', ['-json', file], { encoding: 'utf8' });
  const info = JSON.parse(stdout);
  expect(stderr).not.toMatch(/warning/i);
  expect(info.coordinateSystem.wkt).toMatch(/^GEOGCRS\["Moon",.*ELLIPSOID\["Moon",1738000,0,/s);
  expect(info.geoTransform).toEqual([-180, 1, 0, 90, 0, -1]);
  const imbrium = execFileSync('gdallocationinfo', ['-valonly', '-geoloc', file, '-16.5', '35.5']);
  expect(Number(imbrium)).toBe(-(54 * 360 + 163) - 0.5);
});
