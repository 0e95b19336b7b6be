import { execFileSync, spawnSync } from 'node:child_process';
import { PNG } from 'pngjs';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mapOf, valuesAt, writeMap } from '#dist/library/index.js';
import { EARTH } from '#dist/physics/bodies/earth.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { withDegree } from '#dist/physics/field.js';
import { toPolar } from '#dist/physics/maps/polar.js';
import { scratchFolder } from '../support/command.js';
import { readTable } from '../support/results.js';
import { testNeeding } from '../support/shared.js';

const scratch = scratchFolder();
const gdalTest = testNeeding(spawnSync('gdalinfo', ['--version']).status === 0, 'needs GDAL');

function rough(plain) {
  const field = withDegree(plain, 30);
  for (let i = 6; i < field.c.length; i++) field.c[i] = 1e-6 * Math.sin(i * i);
  return field;
}
const [moon, earth] = [rough(degreeTwoMoon()), rough(EARTH.defaultPrior())];
const PARTS = [
  ['a region across longitude 180', moon, { region: [170, -160, -20.3, 10] }],
  ['the north pole', moon, { projection: 'north' }],
  ["the Earth's south pole", earth, { projection: 'south', region: [-180, 180, -90, -70] }],
] as const;

test("the projection gives the example in Snyder's Map Projections: A Working Manual", () => {
  // 75° S, 250° east of the central meridian, on the International ellipsoid with a scale of 0.994 at the pole
  const [x, y] = toPolar({ pole: 'south', semiMajor: 6_378_388, flattening: 1 / 297 }, -75, 250);
  expect([0.994 * x, 0.994 * y]).toEqual([expect.closeTo(-1_573_645.4, -1), expect.closeTo(-572_760.1, -1)]);
});

test.for(PARTS)('each cell of %s has the value of its place', async ([, field, part]) => {
  const map = mapOf(field, { ...part, step: 1 });
  await Promise.all(['part.csv', 'part.png'].map((name) => writeMap(scratch(name), map)));
  const rows = readTable(scratch('part.csv'));
  expect(rows).toHaveLength(map.width * map.height);
  const exact = valuesAt(
    field,
    rows.map(({ latitude, longitude }) => [Number(latitude), Number(longitude)]),
  );
  expect(Math.max(...rows.map(({ value }, i) => Math.abs(value - exact[i].value)))).toBeLessThan(1e-3);
  expect(PNG.sync.read(readFileSync(scratch('part.png'))).height).toBeLessThan(1300);
});

test('a region grows to whole cells, and a wrong one is refused', () => {
  expect(mapOf(moon, { ...PARTS[0][2], step: 1 }).extent).toEqual({
    west: 170,
    east: 200,
    south: -21,
    north: 10,
  });
  for (const region of ['0,10,20,5', '5,5,0,10', '0,10,20', '0,10,-100,0'])
    expect(() => mapOf(moon, { region })).toThrow(/west, east, south and north/);
  expect(() => mapOf(moon, { projection: 'north', region: [0, 10, -80, -60] })).toThrow(
    /ends at the equator/,
  );
});

for (const [title, field, part] of PARTS)
  gdalTest(`GDAL finds a place in the GeoTIFF and the NetCDF of ${title}`, async () => {
    const map = mapOf(field, { ...part, step: 1 });
    await writeMap(scratch('places.csv'), map);
    const { latitude, longitude, value } = readTable(scratch('places.csv'))[3 * map.width + 7];
    const [axis, flattening] = map.ellipsoid
      ? [map.ellipsoid.semiMajor, map.ellipsoid.flattening]
      : [map.radius, 0];
    for (const path of [scratch('part.tif'), scratch('part.nc')]) {
      await writeMap(path, map);
      const found = execFileSync('gdallocationinfo', [
        '-valonly',
        '-l_srs',
        `+proj=longlat +a=${axis} +f=${flattening}`,
        path,
        longitude,
        latitude,
      ]);
      expect(Number(String(found))).toBeCloseTo(Number(value), 3);
    }
  });
