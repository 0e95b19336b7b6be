// A Redis on loopback, and the processes around it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

export const EBBFLOW = [process.execPath, fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))];

/** `use` gets Redis's address, and a way to start processes that end with it. */
export async function withRedis(use) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const children = [];
  function start(command, ...args) {
    children.unshift(spawn(command, args.map(String)));
    return children[0];
  }
  try {
    const redis = start('redis-server', '--bind', '127.0.0.1', '--port', port, '--save', '');
    await new Promise((resolve) =>
      redis.stdout.on('data', (log) => /Ready to accept/.test(log) && resolve()),
    );
    await use(`redis://127.0.0.1:${port}`, start);
  } finally {
    for (const child of children) child.kill('SIGKILL');
  }
}
