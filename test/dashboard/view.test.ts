import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { unpack } from '#dist/base/packing.js';
import { formatGfc } from '#dist/formats/gfc.js';
import { loadHeights } from '#dist/jobs/shared/model/load-heights.js';
import { formatGravityModel, readGravityModel, readRelief, valuesAt } from '#dist/library/index.js';
import { EARTH } from '#dist/physics/bodies/earth.js';
import { coefficientIndex, degreeTwoField, scaleDegrees, withDegree } from '#dist/physics/field.js';
import { seriesAt } from '#dist/physics/functionals.js';
import { cellAt, rowLatitude } from '#dist/physics/grid.js';
import { recipeOf } from '../../src/dashboard/client/map/recipes.js';
import { scratchFolder } from '../support/command.js';
import { pointMass } from '../support/shapes.js';
import { shared, sharedTest } from '../support/shared.js';
import { masconAt, viewInPlace } from './page-support.js';

const scratch = scratchFolder();

async function firstUpdate(path: string, options = {}) {
  const { url, warnings } = await viewInPlace(path, options);
  const socket = new WebSocket(`${url.replace('http', 'ws')}ws`);
  const [data] = await once(socket, 'message');
  socket.terminate();
  return { ...unpack(new Uint8Array(data)), warnings };
}

function written(name: string, field) {
  writeFileSync(scratch(name), formatGfc(field, {}));
  return scratch(name);
}

sharedTest(
  'the Bouguer layer of a GRAIL model has the values of an independent code, and the light is from the north-west',
  async () => {
    const topography = shared('data/topography/LDEM_4.LBL');
    const { info, solution, relief } = await firstUpdate(shared('data/gravity/GRGM660PRIM_to150.gfc'), {
      topography,
    });
    const { series } = recipeOf('bouguer', solution, info, {
      minDegree: 2,
      maxDegree: 150,
      relief,
      density: 2550,
    });
    expect(Math.abs(seriesAt(series, 35, 342) - 469.3)).toBeLessThan(7);
    expect(Math.abs(seriesAt(series, 5, 201) + 343.1)).toBeLessThan(7);
    // The western and eastern walls of Copernicus, which is 93 km wide about 9.6° N, 20.1° W
    const [west, east] = [-21.3, -18.9].map(
      (longitude) => relief.light.values[cellAt(relief.light, longitude, 9.6)],
    );
    expect(west).toBeLessThan(160);
    expect(east).toBeGreaterThan(215);
  },
);

test('a stored run takes another reference, for its own GM and to its own degree', async () => {
  cpSync(join(import.meta.dirname, '../store/release-67c697e/finished'), scratch('run'), { recursive: true });
  const reference = written('lunar.gfc', { ...masconAt(0, 0), gm: 4.9e12, tideSystem: undefined });
  const { info, warnings } = await firstUpdate(scratch('run'), { reference });
  expect([info.mode, info.reference.degree, info.reference.gm, warnings]).toEqual([
    'replay',
    3,
    info.prior.gm,
    [],
  ]);
});

test("a run's solution file keeps its frame and that it is simulated, on view and when it is saved", async () => {
  const path = join(import.meta.dirname, '../store/release-67c697e/finished/solution.gfc');
  const frame = 'built-in IAU 2009 series turned to principal axes';
  expect((await firstUpdate(path)).info).toMatchObject({ simulated: true, frame });
  const fromPage = await (await fetch(`${(await viewInPlace(path)).url}api/solution.gfc`)).text();
  for (const text of [fromPage, formatGravityModel(await readGravityModel(path))])
    expect(text).toMatch(new RegExp(`^frame +${frame}\\ndata +simulated$`, 'm'));
});

test.each([
  ['comment The true field of SIMULATED data', true, 'not stated'],
  [
    'Errors were calibrated with simulated data, in the mean Earth axes of DE421',
    false,
    'mean-Earth axes of DE421',
  ],
  ['comment a simulated prior\ndata measured\nframe MOON_PA_DE440', false, 'MOON_PA_DE440'],
])('a header with "%s" is read for what it says', async (lines, simulated, frame) => {
  writeFileSync(scratch('said.gfc'), `${lines}\n${formatGfc(masconAt(0, 0), {})}`);
  expect((await firstUpdate(scratch('said.gfc'))).info).toMatchObject({ simulated, frame });
});

test('a reference in other axes is turned, as by grid', async () => {
  const turned = { ...masconAt(20, 30), frame: { meanEarth: true } };
  writeFileSync(scratch('turned.gfc'), formatGravityModel(turned));
  const { info, solution } = await firstUpdate(written('own.gfc', masconAt(20, 30)), {
    reference: scratch('turned.gfc'),
  });
  const { series } = recipeOf('reference', solution, info, { minDegree: 2, maxDegree: 20 });
  const [{ value }] = valuesAt(masconAt(20, 30), [[25, 35]], { reference: turned });
  expect(seriesAt(series, 25, 35) / value).toBeCloseTo(1, 6);
});

test("the shadows of the Earth's true shape lie at geodetic latitudes, without its flattening", async () => {
  const hill = scaleDegrees(pointMass(60, 0.93, 45, 0), 60, (n) => (n < 3 ? 0 : 300));
  hill.c[0] = 6_371_000;
  hill.c[3] = -6375;
  const rows = Array.from({ length: 61 }, (_, n) =>
    Array.from({ length: n + 1 }, (__, m) => `${n} ${m} ${hill.c[coefficientIndex(n, m)]} 0\n`),
  );
  writeFileSync(scratch('earth.sh'), rows.flat().join(''));
  const heights = await loadHeights(
    await readRelief(scratch('earth.sh'), { degree: 8 }),
    scratch('earth.sh'),
  );
  const top = heights.values.reduce((best, value, cell) => (value > heights.values[best] ? cell : best), 0);
  expect(Math.abs(rowLatitude(heights, Math.floor(top / heights.width)) - 45.19)).toBeLessThan(0.09);
  const [pole, equator] = [-89, 0].map((latitude) => heights.values[cellAt(heights, 180, latitude)]);
  expect(Math.abs(pole - equator)).toBeLessThan(500);
});

test('a model of any body is shown, but not against that of another', async () => {
  const mars = written('mars.gfc', degreeTwoField({ gm: 4.2828e13, radius: 3_396_000 }, -8.75e-4, -8.5e-5));
  const earth = written('earth.gfc', EARTH.defaultPrior());
  const { info, warnings } = await firstUpdate(mars);
  expect([info.body, warnings]).toEqual([
    undefined,
    [expect.stringContaining('neither the Moon nor the Earth')],
  ]);
  expect((await firstUpdate(earth)).info).toMatchObject({ mode: 'model', body: 'earth', title: 'earth.gfc' });
  await expect(viewInPlace(mars, { reference: earth })).rejects.toThrow(
    'earth.gfc: is a model of another body',
  );
  await expect(viewInPlace(written('point.gfc', withDegree(masconAt(0, 0), 1)))).rejects.toThrow(
    'ends at degree 1',
  );
});
