// Renews the README's animation from a run of the demo: `node scripts/animate-demo.js`. It needs Chromium, ImageMagick and gifsicle.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { withDemo } from '../bench/demo-page.js';

const FRAMES = 28;
const DAYS = 14;
/** Of the demo's first record, in seconds past 2000-01-01 12:00:00. */
const START = 383_832_000;
const PAINTING_MS = 2500;
const PICTURE = fileURLToPath(new URL('../docs/pictures/demo.gif', import.meta.url));

await withDemo([], async (page, { out }) => {
  // Software WebGL would take a core from the live solution, so the frames are taken afterwards, from the past.
  const address = page.url();
  await page.goto('about:blank');
  while (!existsSync(join(out, 'summary.json'))) await sleep(1000);
  await page.goto(address);
  await page.waitForSelector('#phase:text("Done")');
  const frames = [];
  for (let frame = 1; frame <= FRAMES; frame++) {
    const time = frame < FRAMES ? `&time=${START + (frame * DAYS * 86_400) / FRAMES}` : '';
    await page.evaluate((hash) => (location.hash = hash), `projection=flat${time}`);
    await page.waitForTimeout(PAINTING_MS);
    frames.push(join(out, `frame-${frame}.png`));
    await page.screenshot({ path: frames.at(-1) });
  }
  const last = frames.pop();
  execFileSync('convert', ['-delay', '25', ...frames, '-delay', '250', last, '-resize', '960', PICTURE]);
  execFileSync('gifsicle', ['--batch', '-O3', '--colors', '128', '--lossy=50', PICTURE]);
});
