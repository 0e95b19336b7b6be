// The demo with nothing installed, timed from its address: `node bench/demo.js [--keep-page] [flags of demo]`.
// Software WebGL takes a core that a graphics card would spare, so the page closes after its first picture unless kept.
import { on } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { unpack } from '../dist/base/packing.js';
import { SOCKET_PATH } from '../dist/dashboard/protocol.js';
import { untilNumber, withDemo } from './demo-page.js';

const KEEP_PAGE = '--keep-page';
const flags = process.argv.slice(2);

async function firstPicture(page, report) {
  await untilNumber(page, 'legend-detail', 1);
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
  report('first picture');
  if (!flags.includes(KEEP_PAGE)) await page.close();
}

/** Counts the solutions that reach a viewer, until the run is done. */
async function watch(address, report) {
  const socket = new WebSocket(new URL(SOCKET_PATH, address.replace('http', 'ws')));
  const solutions = { streaming: 0, later: 0 };
  let stage;
  for await (const [message] of on(socket, 'message', { close: ['close'] })) {
    const { solution, status } = unpack(new Uint8Array(message));
    if (solution) solutions[solution.pass === 1 ? 'streaming' : 'later']++;
    if (status?.phase === 'failed') throw new Error(status.error);
    if (status?.phase === 'done') {
      socket.close();
      return report(
        `done, with ${solutions.streaming} solutions of the streaming pass and ${solutions.later} later`,
      );
    }
    const now = status?.ladder && `pass ${status.pass}, solving for the ${status.ladder.solvesFor}`;
    if (now && now !== stage) report((stage = now));
    socket.send(JSON.stringify({ kind: 'next' }));
  }
  throw new Error('the demo ended before it was done');
}

const demoFlags = ['--algebra', 'wasm', '--threads', 2, ...flags.filter((flag) => flag !== KEEP_PAGE)];
await withDemo(demoFlags, async (page, { printedMs, out }) => {
  const report = (what) =>
    console.log(`${((performance.now() - printedMs) / 1000).toFixed(1).padStart(7)} s  ${what}`);
  await Promise.all([watch(page.url(), report), firstPicture(page, report)]);
  const { passes, converged, sigma0, parameters } = JSON.parse(
    readFileSync(join(out, 'summary.json'), 'utf8'),
  );
  console.log(`  ${JSON.stringify({ passes, converged, sigma0, parameters })}`);
});
