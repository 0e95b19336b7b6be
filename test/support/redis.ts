import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { beforeEach, expect, onTestFinished } from 'vitest';
import { PATIENCE } from './runs.js';
import { skipUnless } from './shared.js';

/** Call at the top of a test file. Skips its tests, with the reason, where there is no Redis. */
export function needRedis() {
  const found = spawnSync('redis-server', ['--version']).status === 0;
  beforeEach((context) => skipUnless(context, found, 'needs redis-server on PATH'));
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await once(server.close(), 'close');
  return port;
}

/** A real server on loopback, for the rest of the test. It keeps nothing on disk. */
export async function startRedis(port: number, ...flags: string[]) {
  const child = spawn('redis-server', [
    '--bind',
    '127.0.0.1',
    '--port',
    String(port),
    '--save',
    '',
    '--dir',
    tmpdir(),
    ...flags,
  ]);
  const closed = once(child, 'close');
  const kill = async () => void (child.kill('SIGKILL'), await closed);
  onTestFinished(kill);
  let log = '';
  child.stdout.on('data', (chunk) => (log += chunk));
  await expect.poll(() => log, PATIENCE).toMatch(/Ready to accept/);
  return { url: `redis://127.0.0.1:${port}`, kill };
}
