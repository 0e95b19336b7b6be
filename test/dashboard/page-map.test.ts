import { readFile, writeFile } from 'node:fs/promises';
import { PNG } from 'pngjs';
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
  centreOf,
  lookAt,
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

test('a high lies at its place on both maps once it is flown over, with no seam or wedge', async () => {
  const run = new FakeRun();
  const flyAndSolve = (first: number, longitudes: number[]) => {
    longitudes.forEach((longitude, i) => run.store(first + i, longitude));
    // The latest track is kept out of the way.
    for (const i of [0, 1]) run.store(first + longitudes.length + i, 100, [], { reach: 5 });
    run.solve(masconAt(35, -17));
  };
  flyAndSolve(0, [40]);

  const errors = await withPage(`${(await serve(run)).url}#longitude=-17&latitude=35`, async (page) => {
    await page.waitForSelector('.basin:text("Imbrium")');
    const centre = await centreOf(page, '#globe');
    const redAt = (point: number[]) => () => shareOf(page, point, 6, (red, blue) => red > blue + 40);
    await page.mouse.move(...centre);
    await textOf(page, '#readout').toContain('not yet flown over');
    expect(await redAt(centre)()).toBe(0);
    flyAndSolve(
      3,
      Array.from({ length: 45 }, (_, i) => 8 * i - 180),
    );
    await expect.poll(redAt(centre), PATIENCE).toBe(1);
    const peak = seriesAt(functionalSeries(masconAt(35, -17), 'anomaly'), 35, -17) / MILLIGAL;
    await expect
      .poll(async () => parseFloat((await page.textContent('#readout'))!) / peak, PATIENCE)
      .toBeCloseTo(1, 1);

    for (const [latitude, longitude] of [
      [15, 180],
      [90, 0],
      [-90, 0],
    ]) {
      run.solve(masconAt(latitude, longitude));
      await lookAt(page, `longitude=180&latitude=${latitude}&range=1000`);
      await expect
        .poll(() => shareOf(page, centre, 20, (red, blue) => red > blue + 15), PATIENCE)
        .toBeGreaterThan(0.4);
      expect(await shareOf(page, centre, 60, (red) => red < 100)).toBe(0);
    }

    run.solve(masconAt(35, -17));
    await lookAt(page, 'projection=flat');
    // The labels move once more when the canvas has taken the flat map's size.
    const redOnFlat = async (latitude: number, longitude: number) => {
      const [west] = await centreOf(page, '.meridian:text-is("60°W")');
      const [east] = await centreOf(page, '.meridian:text-is("60°E")');
      const [, equator] = await centreOf(page, '.parallel:text-is("0°")');
      const perDegree = (east - west) / 120;
      return redAt([(west + east) / 2 + longitude * perDegree, equator - latitude * perDegree])();
    };
    await expect.poll(() => redOnFlat(35, -17), PATIENCE).toBe(1);
    expect([await redOnFlat(35, 17), await redOnFlat(-35, -17)]).toEqual([0, 0]);

    const canvas = await page.locator('#globe canvas').elementHandle();
    await canvas!.evaluate((lost: HTMLCanvasElement) =>
      lost.getContext('webgl2')!.getExtension('WEBGL_lose_context')!.loseContext(),
    );
    await page.waitForSelector('#stage-notice:text("taken WebGL away")');
    await page.waitForSelector('#stage-notice', { state: 'hidden' });
    await expect.poll(() => redOnFlat(35, -17), PATIENCE).toBe(1);
    expect(await page.locator('#globe canvas').count()).toBe(1);

    await page.setViewportSize({ width: 1440, height: 860 });
    await page.keyboard.press('3');
    await page.waitForSelector('#strips-panel');
    expect([await page.isVisible('#legend-scale'), await page.isVisible('#map-key')]).toEqual([true, false]);
  });
  expect(errors).toEqual([]);
});

test("a live run's saved picture is of the pass that it names, and a tablet shows the whole legend", async () => {
  const run = new FakeRun();
  for (let i = 0; i < 45; i++) run.store(i, 8 * i - 180);
  for (const i of [45, 46]) run.store(i, 100, [], { reach: 5 });
  // Odd passes have their high in the middle of the picture, and even ones behind the globe.
  const solve = (pass: number) => run.solve(masconAt(0, pass % 2 ? 4 : 184), { pass, sigma0: pass + 0.5 });
  solve(1);
  const errors = await withPage(
    `${(await serve(run)).url}#longitude=4&latitude=0&range=1000`,
    async (page) => {
      await page.waitForSelector('#map[aria-busy=false] canvas');
      const { height } = (await page.locator('#stage').boundingBox())!;
      // The figures follow a solution at once, and the map only once it has rested from its last picture.
      await page.evaluate(() => {
        const figures = document.querySelector('#figures')!;
        new MutationObserver((_, observer) => {
          if (!figures.textContent.includes('3.500')) return;
          observer.disconnect();
          document.querySelector<HTMLElement>('#save-map')!.click();
        }).observe(figures, { subtree: true, childList: true, characterData: true });
      });
      solve(2);
      await textOf(page, '#legend-detail').toMatch(/pass\s2/);
      const [file] = await Promise.all([page.waitForEvent('download'), solve(3)]);
      const { data, width } = PNG.sync.read(await readFile(await file.path()));
      const middle = 4 * (Math.round(height / 2) * width + width / 2);
      const isRed = data[middle] > data[middle + 2] + 40;
      expect(file.suggestedFilename()).toContain(isRed ? 'pass-3' : 'pass-2');

      const [caption, footer] = await Promise.all(
        ['#caption', 'footer'].map((part) => page.locator(part).boundingBox()),
      );
      expect(caption!.y + caption!.height).toBeLessThanOrEqual(footer!.y);
    },
    { viewport: { width: 800, height: 800 } },
  );
  expect(errors).toEqual([]);
});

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
