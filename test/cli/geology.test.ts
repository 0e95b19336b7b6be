import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import {
  formatGravityModel,
  mapOf,
  observeRun,
  readGravityModel,
  readRelief,
  replay,
  simulate,
  spectrumOf,
  valuesAt,
  writeMap,
} from '#dist/library/index.js';
import { inFrame } from '#dist/physics/bodies/lunar-frames.js';
import { scaleDegrees } from '#dist/physics/field.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { earthWith } from '../support/earth.js';
import { readResults } from '../support/results.js';
import { pointMass } from '../support/shapes.js';
import { shared, sharedTest, testNeeding } from '../support/shared.js';

const scratch = scratchFolder();
const gdalTest = testNeeding(spawnSync('gdalinfo', ['--version']).status === 0, 'needs GDAL (gdal-bin)');
const mass = { name: 'mass', gm: 4.9028e12, radius: 1_738_000, ...pointMass(20, 0.5, 40, 300) };

function written(name: string, content: string) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

/** A shape whose terms are those of the field, each degree times `factor`. */
function shapeLike({ degree, c, s }, factor: (n: number) => number) {
  const rows = ['# principal axes', '0 0 1738000 0'];
  for (let n = 2, i = 3; n <= degree; n++)
    for (let m = 0; m <= n; m++, i++) rows.push(`${n} ${m} ${factor(n) * c[i]} ${factor(n) * s[i]}`);
  return written('shape.txt', `${rows.join('\n')}\n`);
}

sharedTest("GRGM900C against LOLA gives an independent code's figures, and more with the turn", async () => {
  const field = await readGravityModel(shared('data/gravity/grgm900c_to360.cof'));
  const relief = await readRelief(shared('data/topography/LDEM_4.LBL'), { degree: 300 });
  const unturned = { shape: relief.shape, gravity: inFrame(relief.gravity, 'principal-axes', 'mean-earth') };
  expect(Math.round(relief.shape.c[0])).toBe(1_737_152);
  for (const [minDegree, degree, correlation, density] of [
    [80, 150, 0.982, 2575],
    [150, 250, 0.987, 2547],
    [250, 300, 0.983, 2538],
  ]) {
    const [without, turned] = [unturned, relief].map(
      (one) => spectrumOf(field, { relief: one, minDegree, degree }).mean,
    );
    expect(without.correlation).toBeCloseTo(correlation, 3);
    expect(Math.abs(without.density - density)).toBeLessThan(1);
    expect(turned.correlation).toBeGreaterThan(correlation + 0.0005);
    expect(Math.abs(turned.density - 2550)).toBeLessThan(30);
  }
  const at = (quantity: string, one?: object) =>
    valuesAt(
      field,
      [
        [35, 342],
        [5, 201],
      ],
      { quantity, degree: 150, relief: one },
    ).map(({ value }) => value);
  expect(at('disturbance')).toEqual([expect.closeTo(336.9, 1), expect.closeTo(519.1, 1)]);
  expect(at('bouguer', unturned)).toEqual([expect.closeTo(469.3, 1), expect.closeTo(-343.1, 1)]);
  at('bouguer', relief).forEach((value, i) => expect(Math.abs(value - [469.3, -343.1][i])).toBeLessThan(7));
});

gdalTest('GDAL finds the GeoTIFF and the NetCDF on the Moon, with the values of their places', async () => {
  const [{ value }] = valuesAt(mass, [[35, -51]]);
  for (const file of [scratch('map.tif'), scratch('map.nc')]) {
    await writeMap(file, mapOf(mass, { step: 2 }));
    const { stdout, stderr } = spawnSync('gdalinfo', ['-json', file], { encoding: 'utf8' });
    expect(stderr).not.toMatch(/warning/i);
    expect(JSON.parse(stdout)).toMatchObject({
      geoTransform: [-180, 2, 0, 90, 0, -2],
      coordinateSystem: { wkt: expect.stringMatching(/ELLIPSOID\["Moon",1738000,0,/) },
    });
    expect(
      Number(execFileSync('gdallocationinfo', ['-valonly', '-geoloc', file, '-51', '35'])) / value,
    ).toBeCloseTo(1, 6);
  }
});

const earth = earthWith(scaleDegrees(pointMass(20, 0.5, 40, 300), 20, () => 1e-5));

gdalTest("GDAL finds the Earth's maps on GRS 80, and reads that they are simulated", async () => {
  const model = written(
    'earth.gfc',
    formatGravityModel({ ...earth, name: 'é'.repeat(900), simulated: true }),
  );
  const map = mapOf(await readGravityModel(model), { step: 2 });
  const [{ value }] = valuesAt(earth, [[45, -51]]);
  for (const file of [scratch('earth.tif'), scratch('earth.nc')]) {
    await writeMap(file, map);
    const { stdout, stderr } = spawnSync('gdalinfo', ['-json', file], { encoding: 'utf8' });
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).coordinateSystem.wkt).toMatch(/ELLIPSOID\["GRS 80",6378137,298\.25722210/);
    expect(stdout).toContain(
      '(simulated data), degrees 2 to 20, on the GRS 80 ellipsoid, at geodetic latitudes',
    );
    expect(
      Number(execFileSync('gdallocationinfo', ['-valonly', '-geoloc', file, '-51', '45'])) / value,
    ).toBeCloseTo(1, 6);
  }
});

test("the Earth's picture has coasts, and the Moon's has none", async () => {
  const inked = [];
  for (const field of [earth, mass]) {
    const map = mapOf(field, { step: 45 });
    map.values.fill(0);
    await writeMap(scratch('coasts.png'), map, { range: [-1, 1] });
    const { width, data } = PNG.sync.read(readFileSync(scratch('coasts.png')));
    const hasInk = ([north, east]: number[]) =>
      Array.from(
        { length: 64 },
        (_, i) => (84 + 4 * (90 - north) + (i >> 3) - 4) * width + 70 + 4 * (180 + east) + (i % 8) - 4,
      ).some((pixel) => data[4 * pixel] < 120);
    // South Africa's coast, the sea south of it, and the sea on the parallel of Fiji, which lies across 180°
    inked.push(
      [
        [-34, 25],
        [-48, 25],
        [-16, -120],
      ].map(hasInk),
    );
  }
  expect(inked).toEqual([
    [true, false, false],
    [false, false, false],
  ]);
});

test("a picture's colour at a place is that of its value on the bar", async () => {
  const map = mapOf(mass, { step: 45 });
  map.values.fill(0)[8 + 2] = 50;
  await writeMap(scratch('map.png'), map, { range: [-100, 100] });
  const { width, data } = PNG.sync.read(readFileSync(scratch('map.png')));
  const colourAt = (x: number, y: number) =>
    Array.from(data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3));
  const [cell, zero, bar] = [
    colourAt(70 + 450, 84 + 270),
    colourAt(100, 100),
    colourAt(width / 2 + 180, 84 + 720 + 59),
  ];
  expect(Math.max(...cell.map((part, k) => Math.abs(part - bar[k])))).toBeLessThan(3);
  expect(cell[0] - cell[2]).toBeGreaterThan(80);
  expect(Math.min(...zero)).toBeGreaterThan(230);
});

test('the commands print JSON and write CSV', async () => {
  const model = written('mass.gfc', formatGravityModel({ ...mass, errors: pointMass(20, 0.5, 40, 300) }));
  const relief = ['--topography', shapeLike({ ...mass, degree: 10 }, () => 100)];
  const [points, spectrum] = await Promise.all([
    ebbflow(
      'grid',
      model,
      '--at',
      '-45,135',
      '--at',
      '5,201',
      '--json',
      '--out',
      scratch('new', 'map.csv'),
      '--step',
      30,
    ),
    ebbflow('spectrum', model, ...relief, '--reference', model, '--json', '--out', scratch('spectrum.csv')),
  ]);
  const expected = valuesAt(mass, [
    [-45, 135],
    [5, 201],
  ]);
  expect(JSON.parse(points.stdout)).toEqual(expected);
  expect(readFileSync(scratch('new', 'map.csv'), 'utf8')).toContain(
    `\n-45,135,${expected[0].value.toPrecision(7)}\n`,
  );
  const { degrees, errorMeetsSignal } = JSON.parse(spectrum.stdout);
  expect(degrees[0]).toMatchObject({
    degree: 2,
    signal: expect.closeTo(0.25 / 5, 12),
    power: expect.closeTo(0.25 ** 2 / 5, 12),
    difference: 0,
    referenceAdmittance: 1,
    correlation: expect.closeTo(1, 6),
  });
  expect([degrees.at(-1).density, errorMeetsSignal]).toEqual([null, 2]);
  expect(spectrum.stderr).toContain('resolves the relief to degree 10');
  expect(readFileSync(scratch('spectrum.csv'), 'utf8')).toMatch(/^degree,signal,power,error,.*,density\n2,/);
});

test('a run reports the correlation of each solution, and resumes with or without the topography', async () => {
  const model = { degree: 4, forces: [] };
  const mission = await simulate({ ...model, days: 0.5, sampling: 30 });
  const options = { ...model, threads: 1, out: scratch('run') };
  const topography = shapeLike(mission.truth, () => 1e6);
  const events = await lastValueFrom(observeRun(mission, { ...options, topography }).pipe(toArray()));
  const [solutions, correlations] = ['solution', 'correlation'].map((kind) =>
    events.filter((event) => event.kind === kind),
  );
  expect(correlations.length).toBe(solutions.length);
  expect(correlations.at(-1).correlation[4]).toBeGreaterThan(0.99);
  expect(readResults(options.out).summary.topography).toMatchObject({
    degree: 4,
    peak: correlations.at(-1).peak,
    falloffDegree: null,
  });
  await replay(mission, options);
  expect(readResults(options.out).summary).not.toHaveProperty('topography');
});
