// One run whose arcs go through a Redis of its own to one-core workers. Prints what it measured as JSON.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const { input, out, spanArcs, degree, workers, core } = JSON.parse(process.argv[2]);
// Linux only. Redis, the run and the workers inherit it.
if (core !== undefined) execFileSync('taskset', ['-apc', core, process.pid].map(String));

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');
const queue = ['--queue', `redis://127.0.0.1:${port}`];

const children = [];
function start(command, ...args) {
  children.unshift(spawn(command, args.map(String)));
  return children[0];
}

try {
  const redis = start('redis-server', '--bind', '127.0.0.1', '--port', port, '--save', '');
  await new Promise((resolve) => redis.stdout.on('data', (log) => /Ready to accept/.test(log) && resolve()));
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  let lastSpan;
  for (let i = 0; i < workers; i++)
    start(process.execPath, main, 'worker', ...queue, '--threads', 1).stderr.on(
      'data',
      () => (lastSpan = seconds()),
    );
  const flags = [
    '--degree',
    degree,
    '--span-arcs',
    spanArcs,
    '--prior',
    join(input, 'truth.gfc'),
    '--passes',
    1,
    '--headless',
  ];
  const [status] = await once(
    start(process.execPath, main, 'replay', input, ...queue, ...flags, '--out', out),
    'exit',
  );
  if (status !== 0) throw new Error(`replay ended with status ${status}`);
  const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  console.log(JSON.stringify({ seconds: seconds(), lastSpan, arcs: summary.arcs, ...summary.queue }));
} finally {
  for (const child of children) child.kill('SIGKILL');
}
