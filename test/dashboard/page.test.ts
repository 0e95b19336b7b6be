import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { startDashboard } from '../../src/dashboard/server.js';
import { DEGREE } from '../../src/moon/constants.js';
import { coefficientIndex, degreeTwoMoon, withDegree } from '../../src/moon/field.js';
import { legendreFactors, legendreValues } from '../../src/moon/legendre.js';
import { needBrowser, pixelsOf, withPage } from '../support/browser.js';
import { startEbbflow, scratchFolder } from '../support/command.js';
import { FakeRun } from './fake-run.js';

needBrowser();
const scratch = scratchFolder();
const PATIENCE = { timeout: 120_000, interval: 500 };

/** The share of pixels in a square about a point of the page that pass a test. */
async function shareOf(
  page: Page,
  [x, y]: number[],
  size: number,
  passes: (red: number, blue: number) => boolean,
) {
  const pixels = await pixelsOf(page, { x: x - size / 2, y: y - size / 2, width: size, height: size });
  let count = 0;
  for (let i = 0; i < pixels.length; i += 4) if (passes(pixels[i], pixels[i + 2])) count++;
  return count / (pixels.length / 4);
}

async function centreOf(page: Page, selector: string) {
  await page.waitForSelector(selector);
  const { x, y, width, height } = (await page.locator(selector).boundingBox())!;
  return [x + width / 2, y + height / 2];
}

/** A field whose anomaly is one high of about 400 mGal. */
function masconAt(latitude: number, longitude: number) {
  const field = withDegree(degreeTwoMoon(), 20);
  const legendre = legendreValues(legendreFactors(20), latitude * DEGREE, new Float64Array(field.c.length));
  for (let n = 3; n <= 20; n++) {
    for (let m = 0, i = coefficientIndex(n, 0); m <= n; m++, i++) {
      field.c[i] = (6e-6 / (n - 1)) * legendre[i] * Math.cos(m * longitude * DEGREE);
      field.s[i] = (6e-6 / (n - 1)) * legendre[i] * Math.sin(m * longitude * DEGREE);
    }
  }
  return field;
}

async function serve(run: FakeRun, port = 0) {
  const dashboard = await startDashboard(run, { host: '127.0.0.1', port, token: 'secret' });
  onTestFinished(() => dashboard.close());
  return dashboard;
}

test('the demo paints a blank Moon as arcs arrive', async () => {
  const demo = startEbbflow([
    'demo',
    '--port',
    0,
    '--speed',
    1,
    '--days',
    3,
    '--degree',
    16,
    '--out',
    scratch('demo'),
  ]);
  onTestFinished(async () => {
    demo.child.kill();
    await demo.done;
  });
  await expect.poll(() => demo.output.stdout + demo.output.stderr, PATIENCE).toMatch(/Dashboard: \S+\n/);

  const errors = await withPage(/Dashboard: (\S+)/.exec(demo.output.stdout)![1], async (page) => {
    await page.waitForSelector('.basin:text("Imbrium")');
    const centre = await centreOf(page, '#globe');
    const painted = () => shareOf(page, centre, 400, (red, blue) => red + blue > 300);
    expect(await page.isVisible('#simulated')).toBe(true);
    expect(await painted()).toBeLessThan(0.02);

    await page.selectOption('#speed', 'max');
    await page.waitForSelector('#phase:text("Done")');
    await expect.poll(painted, PATIENCE).toBeGreaterThan(0.1);
    expect(await painted()).toBeLessThan(0.9);
    expect(await page.isVisible('#spectrum canvas')).toBe(true);
  });
  expect(errors).toEqual([]);
});

test('a high shows at its place once it is flown over, and the controls steer the run', async () => {
  const run = new FakeRun();
  const place = { latitude: 35, longitude: -17, altitude: 0 };
  run.store(0, 40);
  run.solve(masconAt(place.latitude, place.longitude));
  run.report({ spacecraft: [place, place] });

  const errors = await withPage((await serve(run)).url, async (page) => {
    const imbrium = await centreOf(page, '.spacecraft.ebb');
    run.report({ spacecraft: undefined });
    await page.waitForSelector('.spacecraft.ebb', { state: 'hidden' });
    const red = () => shareOf(page, imbrium, 12, (red, blue) => red > blue + 40);
    expect(await red()).toBe(0);
    [place.longitude, 60, 61].forEach((longitude, i) => run.store(i + 1, longitude));
    run.solve(masconAt(place.latitude, place.longitude));
    await expect.poll(red, PATIENCE).toBe(1);

    await page.click('button:text("Pause")');
    await page.selectOption('#speed', { label: '1 h/s' });
    await expect.poll(() => run.status$.value, PATIENCE).toMatchObject({ paused: true, speed: 3600 });
    await page.click('button:text("Play")');
    await expect.poll(() => run.status$.value.paused, PATIENCE).toBe(false);
  });
  expect(errors).toEqual([]);
});

test('a check says why panels are empty, keeps text as text, and the page outlives its server', async () => {
  const title = '<b>day 1</b>.asc';
  const first = await serve(new FakeRun({ mode: 'check', hasTrack: false, simulated: false, title }));
  await withPage(first.url, async (page) => {
    await page.waitForSelector('#map-notice:text("no lunar orbits")');
    expect(await page.textContent('#title')).toBe(title);
    expect(await page.textContent('#spectrum-notice')).toContain('estimates no gravity field');
    expect(await page.isVisible('#simulated')).toBe(false);

    await first.close();
    await page.waitForSelector('#phase:text("Connection lost")');
    await serve(new FakeRun({ title: 'Another run' }), Number(new URL(first.url).port));
    await page.waitForSelector('#title:text("Another run")');
    expect(await page.isVisible('#map-notice')).toBe(false);
  });
});

test('without WebGL the page says so, and still draws the spectrum', async () => {
  const run = new FakeRun();
  run.solve(masconAt(0, 0));
  const errors = await withPage((await serve(run)).url, async (page) => {
    await page.addInitScript(() => {
      const { getContext } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.getContext = function (this: HTMLCanvasElement, kind: string) {
        return kind === '2d' ? getContext.call(this, kind) : null;
      } as typeof getContext;
    });
    await page.reload();
    await page.waitForSelector('#map-notice:text("needs WebGL")');
    expect(await page.isVisible('#spectrum canvas')).toBe(true);
  });
  expect(errors).toEqual([]);
});
