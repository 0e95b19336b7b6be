import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { needBrowser, withPage } from '../support/browser.js';
import { FakeRun } from './fake-run.js';
import { denyWebGl, download, figure, lookAt, masconAt, PATIENCE, serve, textOf } from './page-support.js';

needBrowser();

/** Five arcs of an hour with a solution after each, whose selenoid is 2 m RMS off the reference. */
function fiveHours() {
  const [field, reference] = [masconAt(0, 0), masconAt(0, 0)];
  reference.c[7] += 2 / field.radius;
  const run = new FakeRun({ reference, span: { start: 0, end: 36_000 } });
  const wave = (size: number) => Float64Array.from({ length: 720 }, (_, i) => size * Math.sin(i * i));
  for (let i = 0; i < 5; i++) {
    run.store(i);
    const arc = {
      time: 3600 * i,
      step: 5,
      range: wave(100),
      rate: wave(0).fill(0.25 + i),
      acceleration: wave(1e-3),
    };
    run.records.set(i, { arc, residuals: Float32Array.from(wave(1e-6)) });
    run.solve(field);
  }
  return run;
}

/** Without the map, which these tests do not need. */
const open = (
  url: string,
  use: (page: Page) => Promise<void>,
  options = {},
  prepare?: (page: Page) => Promise<unknown>,
) =>
  withPage(
    'about:blank',
    async (page) => {
      await denyWebGl(page);
      await prepare?.(page);
      await page.goto(url);
      await use(page);
    },
    options,
  );

test('with its server stopped the page says what it cannot know, and recovers when the server is back', async () => {
  const run = fiveHours();
  const server = await serve(run);
  const errors = await open(`${server.url}#time=15000`, async (page) => {
    await textOf(page, figure('Arcs')).toBe('4');
    await lookAt(page, 'tab=quality&window=3600');
    await page.waitForSelector('#noise canvas');
    await page.waitForSelector('.strip.rate canvas');
    const colourOfLive = () => page.locator('#live').evaluate((one) => getComputedStyle(one).color);
    const green = await colourOfLive();

    await server.close();
    await page.waitForSelector('#phase:text("Connection lost")');
    await textOf(page, '#live').toBe('Last heard');
    expect(await colourOfLive()).not.toBe(green);
    await page.keyboard.press('Space');
    await lookAt(page, 'tab=quality&window=3600&time=8000&pick=2');
    for (const panel of ['.strip.rate', '#noise', '#detail'])
      await textOf(page, panel).toContain('the server does not answer');
    expect(await page.locator('#strips canvas:visible, #noise canvas:visible').count()).toBe(0);
    await textOf(page, '#strips-span').toBe('Mission time from 2000-01-01 13:43:20');
    await page.keyboard.press('1');
    await textOf(page, '#spectrum').toContain('the server does not answer');
    await textOf(page, figure('Arcs')).toBe('–');
    // It still knows that the first solution came after an hour.
    await lookAt(page, 'time=100');
    await textOf(page, '#spectrum').toContain('No solution had been made');
    await textOf(page, figure('Arcs')).toBe('0');

    await lookAt(page, 'time=8000');
    await serve(run, Number(new URL(server.url).port));
    await textOf(page, figure('Arcs')).toBe('2');
    // The key that was pressed meanwhile is not sent late: the server has heard a later command, and is not paused.
    await page.keyboard.press('End');
    await textOf(page, '#live').toBe('Live');
    await page.keyboard.press('ArrowRight');
    await expect.poll(() => run.steps, PATIENCE).toBe(1);
    expect(run.status$.value.paused).toBe(false);
  });
  expect(errors.filter((error) => !error.includes('net::ERR_'))).toEqual([]);
});

test('keys work after a speed is chosen, and the past keeps that speed, its own counts and its own file names', async () => {
  const run = fiveHours();
  const errors = await open((await serve(run)).url, async (page) => {
    await textOf(page, figure('Against reference')).toBe('2 m');
    expect(await page.locator(figure('Formal selenoid error')).count()).toBe(1);
    await page.focus('#speed');
    await page.selectOption('#speed', '3600');
    await expect.poll(() => run.status$.value.speed, PATIENCE).toBe(3600);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Space');
    await page.waitForSelector('#phase:text("Paused")');
    const latest = await download(page, 'solution');
    // A list that was opened and left as it was still has the focus.
    await page.focus('#speed');
    await page.keyboard.press('ArrowLeft');
    await textOf(page, '#time').toBe('2000-01-01 15:59:55');
    expect([run.status$.value.speed, await page.inputValue('#speed')]).toEqual([3600, '3600']);
    await textOf(page, '#records td').toBe('2,880');

    await lookAt(page, 'time=7300');
    await textOf(page, '#records td').toBe('1,440');
    const earlier = await download(page, 'solution');
    expect([latest, earlier].map(({ name, bytes }) => `${name}: ${bytes}`)).toEqual([
      'solution-degree-20-2000-01-01T170000-pass-1-simulated.gfc: arcs 5',
      'solution-degree-20-2000-01-01T140000-pass-1-simulated.gfc: arcs 2',
    ]);

    await lookAt(page, 'time=21000');
    await textOf(page, '#time-notice').toContain('has not reached 2000-01-01 17:50:00');
    run.store(5);
    await textOf(page, '#time').toBe('2000-01-01 17:50:00');
    expect(await page.isVisible('#time-notice')).toBe(false);
    await lookAt(page, 'time=30000');
    run.report({ phase: 'done' });
    await textOf(page, '#time-notice').toContain('ended before');
  });
  expect(errors).toEqual([]);
});

test('at a pixel ratio of 2 the charts have text of full size, and values under the pointer', async () => {
  const run = fiveHours();
  run.report({ reachedSpeed: 754 });
  // Notes the size in CSS pixels of all text that is drawn.
  const noteSizes = (page: Page) =>
    page.addInitScript(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      const sizes = (window.textSizes = []);
      CanvasRenderingContext2D.prototype.fillText = function (...text) {
        sizes.push(parseFloat(this.font) / devicePixelRatio);
        fillText.apply(this, text);
      };
    });
  const errors = await open(
    `${(await serve(run)).url}#tab=convergence`,
    async (page) => {
      async function hover(chart: string) {
        await page.locator(`${chart} .u-over`).first().hover();
        return (await page.textContent(`${chart} .tooltip:visible`))!;
      }
      await expect
        .poll(() => hover('#spectrum'), PATIENCE)
        .toMatch(/^Degree: 11\nSignal: [\d.]+ × 10⁻⁷\nKaula’s rule: 2.066 × 10⁻⁶$/);
      await expect
        .poll(() => hover('#trends section:nth-child(3)'), PATIENCE)
        .toBe('2000-01-01 17:00:00\nAgainst reference: 2 m');
      await expect.poll(() => hover('#signal-triangle'), PATIENCE).toMatch(/^Degree 10, order 0\nC: /);
      await page.keyboard.press('3');
      await expect
        .poll(() => hover('.strip.rate'), PATIENCE)
        .toMatch(/^2000-01-01 14:(29|30):\d\d\nUsed: 2.25 m\/s$/);
      const sizes = await page.evaluate(() => window.textSizes);
      expect([Math.min(...sizes), Math.max(...sizes)]).toEqual([11, 11]);

      await textOf(page, '#reached').toBe('reaching 12.6 min/s');
      expect(
        await page
          .locator('#reached')
          .evaluate((one) => one.clientWidth > 0 && one.scrollWidth <= one.clientWidth),
      ).toBe(true);
    },
    { viewport: { width: 800, height: 700 }, deviceScaleFactor: 2 },
    noteSizes,
  );
  expect(errors).toEqual([]);
});
