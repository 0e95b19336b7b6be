// A producer far faster than the estimator: the run's peak memory, for a short feed and a long one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const [input, out, to] = process.argv.slice(2);
const started = performance.now();
const seconds = () => (performance.now() - started) / 1000;

const flags = '--listen --feed-port 0 --headless --degree 30 --passes 1 --threads 1 --refine-days 1000'.split(
  ' ',
);
const run = spawn(
  process.execPath,
  ['--import', new URL('peak-memory.js', import.meta.url).href, main, 'replay', ...flags, '--out', out],
  { stdio: ['ignore', 'pipe', 'ignore'] },
);
let fed;
let peakBytes;
for await (const line of createInterface(run.stdout)) {
  if (line.startsWith('Feed: ')) {
    const feed = spawn(
      process.execPath,
      [main, 'feed', input, '--to', to, '--url', line.slice('Feed: '.length)],
      { stdio: 'ignore' },
    );
    fed = once(feed, 'exit').then(seconds);
  }
  peakBytes = Number(line);
}
console.log(JSON.stringify({ fedSeconds: await fed, seconds: seconds(), peakBytes }));
