import { readFile, writeFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { formatGfc } from '#dist/formats/gfc.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { scaleDegrees, zeroCoefficients } from '#dist/physics/field.js';
import { needBrowser, withPage } from '../support/browser.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { earthWith } from '../support/earth.js';
import { centreOf, download, lookAt, textOf, viewInPlace } from './page-support.js';

needBrowser();
const scratch = scratchFolder();

/** With as much in its shortest waves, five cells long, as in any others. */
function roughTerms(size: number) {
  const { degree, c, s } = zeroCoefficients(200);
  const terms = { degree, c: c.map((_, i) => Math.sin(i * i)), s: s.map((_, i) => Math.cos(i * i)) };
  return scaleDegrees(terms, degree, (n) => (n < 2 ? 0 : size / n ** 1.5));
}

/** Reads the map at a few pixels, and holds each value to that of `grid --at` at the place that is printed with it. */
async function expectValuesOfGrid(page: Page, model: string, quantity: string) {
  await page.waitForSelector('#map[aria-busy=false] canvas');
  const [x, y] = await centreOf(page, '#globe');
  const readings = [];
  for (const [right, down] of [
    [3, -7],
    [-61, 38],
    [74, -59],
    [29, 71],
  ]) {
    const before = await page.textContent('#readout');
    await page.mouse.move(x + right, y + down);
    await textOf(page, '#readout').not.toBe(before);
    await textOf(page, '#readout').toMatch(/\d \w+\n/);
    const [, value, north, ns, east, ew] = /(\S+) \w+\n(\S+)° (.), (\S+)° (.)/.exec(
      (await page.textContent('#readout'))!,
    )!;
    readings.push({
      value: Number(value.replace('−', '-')),
      at: `--at=${ns === 'S' ? '-' : ''}${north},${ew === 'W' ? '-' : ''}${east}`,
    });
  }
  const { stdout } = await ebbflow(
    'grid',
    model,
    '--quantity',
    quantity,
    '--json',
    ...readings.map(({ at }) => at),
  );
  expect(readings.map(({ value }) => value)).toEqual(
    JSON.parse(stdout).map(({ value }) => Number(value.toPrecision(3))),
  );
}

test("the Moon's readout is grid's value, and what is saved is what its name and caption say", async () => {
  const field = { ...degreeTwoMoon(), ...roughTerms(5e-5) };
  field.c[0] = 1;
  const model = scratch('rough moon.gfc');
  await writeFile(model, formatGfc(field, { data: 'simulated', frame: 'MOON_PA_DE421' }));
  const errors = await withPage(
    `${(await viewInPlace(model)).url}#longitude=-94&latitude=-15`,
    async (page) => {
      await expectValuesOfGrid(page, model, 'anomaly');
      expect([await page.isVisible('#simulated'), await page.textContent('#frame')]).toEqual([
        true,
        'Frame: MOON_PA_DE421',
      ]);

      // The layer changes and the picture is asked for in one turn of the page, before anything can be painted.
      const [hasty] = await Promise.all([
        page.waitForEvent('download'),
        page.evaluate(() => {
          const layers = document.querySelector<HTMLSelectElement>('#layer')!;
          layers.value = 'selenoid';
          layers.dispatchEvent(new Event('change'));
          document.querySelector<HTMLElement>('#save-map')!.click();
        }),
      ]);
      await hasty.saveAs(scratch('hasty.png'));
      await textOf(page, '#legend-title').toBe('Selenoid height, m');
      const settled = await download(page, 'map');
      expect([hasty.suggestedFilename(), settled.name]).toEqual(
        Array(2).fill('map-selenoid-m-degrees-2-200-rough_moon-globe-simulated.png'),
      );
      const [first, second] = [await readFile(scratch('hasty.png')), settled.bytes].map(
        (png) => PNG.sync.read(png).data,
      );
      expect(first.equals(second)).toBe(true);
      const grid = await download(page, 'grid');
      expect(grid.name).toBe('selenoid-m-degrees-2-200-rough_moon-simulated.tif');
      expect(grid.bytes.toString('latin1', 0, 1000)).toMatch(
        /\(simulated data\)\. Degrees 2 to 200.*Frame: MOON_PA_DE421/,
      );
    },
  );
  expect(errors).toEqual([]);
});

test("the Earth's readout is grid's value on the ellipsoid, and on a phone it lies beside the map", async () => {
  const model = scratch('earth.gfc');
  await writeFile(model, formatGfc(earthWith(roughTerms(5e-6)), {}));
  const errors = await withPage(
    `${(await viewInPlace(model)).url}#longitude=149&latitude=45`,
    async (page) => {
      await expectValuesOfGrid(page, model, 'geoid');
      const [readout, map] = [
        await page.locator('#readout').boundingBox(),
        await page.locator('#stage').boundingBox(),
      ];
      expect(readout!.y + readout!.height).toBeLessThanOrEqual(map!.y + 0.5);
      await lookAt(page, 'longitude=149&latitude=45&layer=anomaly');
      await textOf(page, '#legend-title').toBe('Free-air anomaly, mGal');
      await expectValuesOfGrid(page, model, 'anomaly');
    },
    { viewport: { width: 390, height: 800 } },
  );
  expect(errors).toEqual([]);
});
