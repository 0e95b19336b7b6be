// The page under load, in headless Chromium with software WebGL: `node bench/dashboard.js [paint] [replay]`.
// docs/dashboard.md explains the figures.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const DAYS = 90;
const PAUSE_EVERY_DAYS = 6;
const WEIGH_EVERY_DAYS = 30;
/** By then the demo has flown over Crisium, Nectaris and Serenitatis. */
const MASCON_ARCS = 100;

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
);
const executablePath = [process.env.EBBFLOW_CHROMIUM ?? '', ...onPath].find((path) => existsSync(path));

/** Starts the browser first, as a user's is open already, and then the demo. */
async function withDemo(args, use) {
  const out = mkdtempSync(join(tmpdir(), 'ebbflow-bench-'));
  const browser = await chromium.launch({
    executablePath,
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--disable-quic',
      '--disable-background-networking',
    ],
  });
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
    await use(page, printedMs);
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

const untilNumber = (page, id, least) =>
  page.waitForFunction(
    ([name, value]) => Number(/[\d.]+/.exec(document.getElementById(name).textContent)) >= value,
    [id, least],
    { polling: 200 },
  );

/** Runs in the page: from the click until the header says that the run has paused. */
function timePause() {
  const phase = document.getElementById('phase');
  return new Promise((resolve) => {
    const start = performance.now();
    const observer = new MutationObserver(() => {
      if (phase.textContent !== 'Paused') return;
      observer.disconnect();
      resolve(performance.now() - start);
    });
    observer.observe(phase, { childList: true });
    document.getElementById('play').click();
  });
}

async function paint(page, printedMs) {
  await untilNumber(page, 'legend-detail', MASCON_ARCS);
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
  console.log(
    `  ${MASCON_ARCS} arcs on the map ${((performance.now() - printedMs) / 1000).toFixed(1)} s after the address`,
  );
}

async function replay(page) {
  const devtools = await page.context().newCDPSession(page);
  const weigh = async (when) => {
    await devtools.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await devtools.send('Runtime.getHeapUsage');
    const { nodes } = await devtools.send('Memory.getDOMCounters');
    console.log(
      `  ${when}: heap ${(usedSize / 1e6).toFixed(1)} MB, buffers ${(backingStorageSize / 1e6).toFixed(1)} MB, ${nodes} nodes`,
    );
  };
  const pauses = [];
  for (let day = PAUSE_EVERY_DAYS; day < DAYS; day += PAUSE_EVERY_DAYS) {
    await untilNumber(page, 'elapsed', day);
    if (!(await page.textContent('#phase')).startsWith('Replaying')) break;
    pauses.push(await page.evaluate(timePause));
    if (day === PAUSE_EVERY_DAYS || day % WEIGH_EVERY_DAYS === 0) await weigh(`day ${day}`);
    await page.keyboard.press('Space');
    await page.waitForSelector('#play:text("Pause")');
  }
  await page.waitForSelector('#phase:text("Done")');
  await weigh(`day ${DAYS}`);
  for (const tab of ['2', '3', '1']) {
    await page.keyboard.press(tab);
    const { x, y, width } = await page.locator('#lanes').boundingBox();
    for (let share = 0.05; share < 1; share += 0.1)
      await page.mouse.click(x + share * width, y, { delay: 300 });
  }
  await weigh('after going through the past on every tab');
  pauses.sort((a, b) => a - b);
  console.log(
    `  pause: median ${pauses[pauses.length >> 1].toFixed(0)} ms, longest ${pauses.at(-1).toFixed(0)} ms of ${pauses.length}`,
  );
}

const CASES = {
  paint: () => withDemo([], paint),
  replay: () =>
    withDemo(['--days', DAYS, '--degree', 8, '--sampling', 60, '--passes', 1, '--speed', 'max'], replay),
};
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
  console.log(name);
  await CASES[name]();
}
