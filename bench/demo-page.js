// The demo, with its page open in headless Chromium with software WebGL.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../scripts/chromium.js';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

/** Starts the browser first, as a user's is open already, and then the demo. */
export async function withDemo(args, use) {
  const out = mkdtempSync(join(tmpdir(), 'ebbflow-bench-'));
  const browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const demo = spawn(process.execPath, [MAIN, 'demo', '--port', 0, '--out', out, ...args].map(String), {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(demo, 'exit');
  try {
    const counts = { connections: 0, errors: 0 };
    page.setDefaultTimeout(0);
    page.on('websocket', () => counts.connections++);
    page.on('pageerror', () => counts.errors++);
    page.on('console', (message) => message.type() === 'error' && counts.errors++);
    const [line] = await once(createInterface(demo.stdout), 'line');
    const printedMs = performance.now();
    await page.goto(line.replace('Dashboard: ', ''));
    await use(page, { printedMs, out });
    console.log(
      `  ${counts.connections} connection, ${counts.errors} console errors; load average ${loadavg()[0].toFixed(1)}`,
    );
  } finally {
    await browser.close();
    demo.kill();
    await exited;
    rmSync(out, { recursive: true, force: true });
  }
}

export const untilNumber = (page, id, least) =>
  page.waitForFunction(
    ([name, value]) => Number(/[\d.]+/.exec(document.getElementById(name).textContent)) >= value,
    [id, least],
    { polling: 200 },
  );
