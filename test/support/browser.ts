import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeEach } from 'vitest';
import { chromiumPath, launchChromium } from '../../scripts/chromium.js';
import { skipUnless } from './shared.js';

/** One for a file's tests, so that the map's shaders are compiled once. Each page has a context of its own. */
let browser: Browser | undefined;

/** Call at the top of a test file. Skips its tests, with the reason, where there is no browser. */
export function needBrowser() {
  beforeEach((context) =>
    skipUnless(
      context,
      chromiumPath !== undefined,
      'needs Chromium on PATH, or its path in EBBFLOW_CHROMIUM',
    ),
  );
  afterAll(async () => {
    await browser?.close();
    browser = undefined;
  });
}

/** Opens `url` in headless Chromium for as long as `use` runs. Gives the page's console errors and exceptions. */
export async function withPage(
  url: string,
  use: (page: Page, errorsSoFar: string[]) => Promise<void>,
  options: BrowserContextOptions = {},
) {
  browser ??= await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, ...options });
  const errors: string[] = [];
  try {
    page.setDefaultTimeout(120_000);
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(url);
    await use(page, errors);
    return errors;
  } finally {
    await page.close();
  }
}

/** Red, green, blue and alpha of each pixel of a screenshot of a part of the page. */
export async function pixelsOf(page: Page, clip: { x: number; y: number; width: number; height: number }) {
  const png = await page.screenshot({ clip });
  const encoded = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]));
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d', {
      willReadFrequently: true,
    })!;
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    return btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(''));
  }, png.toString('base64'));
  return Buffer.from(encoded, 'base64');
}
