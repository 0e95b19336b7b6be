import { readFile } from 'node:fs/promises';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { MILLIGAL } from '#dist/physics/constants.js';
import { functionalSeries, seriesAt } from '#dist/physics/functionals.js';
import { needBrowser, withPage } from '../support/browser.js';
import { FakeRun } from './fake-run.js';
import { centreOf, lookAt, masconAt, PATIENCE, serve, shareOf, textOf } from './page-support.js';

needBrowser();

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
