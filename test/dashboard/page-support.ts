import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { NEVER } from 'rxjs';
import { expect, onTestFinished } from 'vitest';
import { startDashboard } from '#dist/dashboard/server.js';
import { view } from '#dist/jobs/view.js';
import { DEGREE } from '#dist/physics/constants.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { coefficientIndex, scaleDegrees, withDegree } from '#dist/physics/field.js';
import { legendreFactors, legendreValues } from '#dist/physics/legendre.js';
import { pixelsOf } from '../support/browser.js';
import { startEbbflow } from '../support/command.js';
import type { FakeRun } from './fake-run.js';

export const PATIENCE = { timeout: 120_000, interval: 200 };

/** The share of pixels in a square about a point of the page that pass a test. */
export async function shareOf(
  page: Page,
  [x, y]: readonly number[],
  size: number,
  passes: (red: number, blue: number) => boolean,
) {
  const pixels = await pixelsOf(page, { x: x - size / 2, y: y - size / 2, width: size, height: size });
  let count = 0;
  for (let i = 0; i < pixels.length; i += 4) if (passes(pixels[i], pixels[i + 2])) count++;
  return count / (pixels.length / 4);
}

export async function centreOf(page: Page, selector: string) {
  await page.waitForSelector(selector);
  const { x, y, width, height } = (await page.locator(selector).boundingBox())!;
  return [x + width / 2, y + height / 2] as [number, number];
}

/** A field whose anomaly is one high of about 400 mGal. */
export function masconAt(latitude: number, longitude: number) {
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

/** In m: a mountain of about 4 km with the form of `masconAt`, on a sphere of the field's radius. */
export function mountainAt(latitude: number, longitude: number) {
  const field = masconAt(latitude, longitude);
  const shape = scaleDegrees(field, field.degree, (n) => (n < 3 ? 0 : 8e4 * (2 * n + 1)));
  shape.c[0] = field.radius;
  return shape;
}

export async function serve(run: FakeRun, port = 0, more = {}) {
  const dashboard = await startDashboard(run, { host: '127.0.0.1', port, token: 'secret', ...more });
  onTestFinished(() => dashboard.close());
  return dashboard;
}

export async function start(...args: (string | number)[]) {
  const command = startEbbflow(args);
  const stop = () => (command.child.kill(), command.done);
  onTestFinished(async () => void (await stop()));
  await expect
    .poll(() => command.output.stdout + command.output.stderr, PATIENCE)
    .toMatch(/Dashboard: \S+\n/);
  return { url: /Dashboard: (\S+)/.exec(command.output.stdout)![1], stop };
}

/** The job of `view`, without the command around it. */
export function viewInPlace(path: string, options = {}) {
  const warnings: string[] = [];
  return new Promise<{ url: string; warnings: string[] }>((resolve, reject) => {
    const frontEnd = {
      warn: (message: string) => warnings.push(message),
      announce: (url: string) => resolve({ url, warnings }),
      linger$: NEVER,
    };
    const job = view(path, { host: '127.0.0.1', port: 0, ...options }, frontEnd).subscribe({ error: reject });
    onTestFinished(() => job.unsubscribe());
  });
}

/** Call before the page is opened. */
export const denyWebGl = (page: Page) =>
  page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (this: HTMLCanvasElement, kind: string) {
      return kind === '2d' ? getContext.call(this, kind) : null;
    } as typeof getContext;
  });

export async function download(page: Page, what: string) {
  await page.click('button:text-is("Save")');
  const [file] = await Promise.all([page.waitForEvent('download'), page.click(`#save-${what}`)]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

export const saved = async (page: Page, what: string) => (await download(page, what)).bytes;

export const textOf = (page: Page, selector: string) =>
  expect.poll(() => page.textContent(selector), PATIENCE);
export const figure = (label: string) => `#figures dt:text-is("${label}") + dd`;
export const lookAt = (page: Page, view: string) => page.evaluate((hash) => (location.hash = hash), view);
