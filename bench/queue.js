// One run whose arcs go through a Redis of its own to one-core workers. Prints what it measured as JSON.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EBBFLOW, withRedis } from './cluster.js';

const { input, out, spanArcs, degree, workers, core } = JSON.parse(process.argv[2]);
// Linux only. Redis, the run and the workers inherit it.
if (core !== undefined) execFileSync('taskset', ['-apc', core, process.pid].map(String));

await withRedis(async (url, start) => {
  const queue = ['--queue', url];
  const started = performance.now();
  const seconds = () => (performance.now() - started) / 1000;
  let lastSpan;
  for (let i = 0; i < workers; i++)
    start(...EBBFLOW, 'worker', ...queue, '--threads', 1).stderr.on('data', () => (lastSpan = seconds()));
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
  const [status] = await once(start(...EBBFLOW, 'replay', input, ...queue, ...flags, '--out', out), 'exit');
  if (status !== 0) throw new Error(`replay ended with status ${status}`);
  const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
  console.log(JSON.stringify({ seconds: seconds(), lastSpan, arcs: summary.arcs, ...summary.queue }));
});
