import { readFile, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { formatGfc } from '#dist/formats/gfc.js';
import { MILLIGAL } from '#dist/physics/constants.js';
import { EARTH } from '#dist/physics/bodies/earth.js';
import { coefficientIndex, withDegree } from '#dist/physics/field.js';
import { functionalSeries, seriesAt } from '#dist/physics/functionals.js';
import { toEqualArea } from '../../src/dashboard/client/map/equal-area.js';
import { needBrowser, withPage } from '../support/browser.js';
import { scratchFolder } from '../support/command.js';
import { FakeRun } from './fake-run.js';
import {
  masconAt,
  mountainAt,
  PATIENCE,
  saved,
  serve,
  shareOf,
  textOf,
  viewInPlace,
} from './page-support.js';

needBrowser();
const scratch = scratchFolder();

test('the Earth has a geoid without its flattening, coasts, and no word of the Moon', async () => {
  const run = new FakeRun({ body: 'earth', spacecraft: ['GRACE C', 'GRACE D'] });
  run.store(0, 20);
  // The flattening alone would be 3.5 km at the equator, and red.
  run.solve(withDegree(EARTH.defaultPrior(), 3));
  const { url } = await serve(run);
  const errors = await withPage(`${url}#projection=flat`, async (page) => {
    await textOf(page, '#legend-title').toBe('Geoid height, m');
    const { x, y, width, height } = (await page.locator('#globe').boundingBox())!;
    const perDegree = Math.min((0.9 * width) / 360, (0.88 * height) / 180);
    const at = (east: number, north: number) => [
      x + width / 2 + east * perDegree,
      y + height / 2 - north * perDegree,
    ];
    await expect
      .poll(() => shareOf(page, at(25, 10), 4, (red, blue) => red > 190 && blue > 190), PATIENCE)
      .toBe(1);
    const isDark = (red: number) => red < 120;
    // The Cape of Good Hope's coast, and open sea south of it
    expect(await shareOf(page, at(25, -34), 8, isDark)).toBeGreaterThan(0);
    expect(await shareOf(page, at(25, -48), 8, isDark)).toBe(0);
    await page.keyboard.press('2');
    await textOf(page, '#trends').toContain('Geoid error');
    await page.keyboard.press('3');
    await textOf(page, '#strips').toContain('Altitude of GRACE C');
    await textOf(page, '#elapsed').toContain('GPS time');
    expect(await page.textContent('body')).not.toMatch(/Moon|lunar|[Ss]elenoid|Ebb|Flow|Imbrium|Near side/);
    expect((await saved(page, 'grid')).includes('Datum = Earth|Ellipsoid = GRS 80')).toBe(true);
  });
  expect(errors).toEqual([]);
});

test('a model is shown with its Bouguer map, on equal areas, and against the relief', async () => {
  const [field, shape] = [masconAt(40, 100), mountainAt(40, 100)];
  const rows = Array.from({ length: 21 }, (_, n) =>
    Array.from(
      { length: n + 1 },
      (__, m) => `${n} ${m} ${shape.c[coefficientIndex(n, m)]} ${shape.s[coefficientIndex(n, m)]}\n`,
    ),
  );
  await writeFile(scratch('shape_pa.txt'), rows.flat().join(''));
  await writeFile(scratch('model.gfc'), formatGfc(field, {}));
  const { url, warnings } = await viewInPlace(scratch('model.gfc'), { topography: scratch('shape_pa.txt') });
  expect(warnings).toEqual([]);

  const errors = await withPage(
    `${url}#layer=bouguer&projection=equal-area&minDegree=3&density=0`,
    async (page) => {
      await textOf(page, '#legend-detail').toMatch(/^Degrees 3 to 20.*relief as shading$/);
      expect(await page.locator('#tabs button:visible').allTextContents()).toEqual(['Map', 'Spectra']);
      expect(await page.isVisible('footer')).toBe(false);
      await textOf(page, '#correlation-note').toMatch(/at best (0\.99|1\.00).*holds to 20/);
      const { x, y, width, height } = (await page.locator('#globe').boundingBox())!;
      const perDegree = Math.min((0.9 * width) / 360, (0.88 * height) / 180);
      const [east, north] = toEqualArea([100, 40]);
      const peak = [x + width / 2 + east * perDegree, y + height / 2 - north * perDegree] as const;
      await expect.poll(() => shareOf(page, peak, 4, (red, blue) => red > blue + 40), PATIENCE).toBe(1);
      // The flat map's corner is beside the ellipse.
      expect(
        await shareOf(page, [x + 0.1 * width, y + height / 2 - 80 * perDegree], 4, (red) => red < 20),
      ).toBe(1);

      await page.mouse.move(...peak);
      await textOf(page, '#readout').toMatch(/(39|40)\.\d° N, (99|100)\.\d° E/);
      const freeAir = seriesAt(functionalSeries(field, 'disturbance', { minDegree: 3 }), 40, 100) / MILLIGAL;
      const value = async () => parseFloat((await page.textContent('#readout'))!.replace('−', '-'));
      expect((await value()) / freeAir).toBeCloseTo(1, 1);
      // A thin layer of height h gives coefficients of 4πR²ρh / (2n + 1) M.
      const explaining = field.gm / (6.6743e-11 * 4 * Math.PI * field.radius ** 2 * 8e4);
      await page.fill('#density', String(Math.round(explaining / 20)));
      await page.keyboard.press('Enter');
      await expect.poll(async () => (await value()) / freeAir, PATIENCE).toBeCloseTo(0.95, 2);
      expect(String(await saved(page, 'solution'))).toBe(await readFile(scratch('model.gfc'), 'utf8'));
    },
  );
  expect(errors).toEqual([]);
});
