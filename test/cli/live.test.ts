import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readResults } from '../support/results.js';
import { dirtyDays, PATIENCE, SMALL_RUN } from '../support/runs.js';
import { listening } from './listening.js';

const scratch = scratchFolder();
const days = scratch('days');

beforeAll(() => dirtyDays(days, 2));

test('an endless run makes its later passes and writes its results at fixed points of mission time', async () => {
  const out = scratch('endless');
  const run = await listening(out, '--refine-days', '1', '--token', 'secret');
  expect(await ebbflow('feed', days, '--url', run.url)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--token'),
  });
  await ebbflow('feed', days, '--url', run.url, '--token', 'secret', '--keep-open');
  await expect.poll(() => existsSync(join(out, 'summary.json')), PATIENCE).toBe(true);
  expect(readResults(out).summary.passes).toBeGreaterThan(1);
  expect(readFileSync(join(out, 'solution.gfc'), 'utf8')).toMatch(/last_epoch +2012-03-0(1T23|2T00)/);
  expect(run.child.exitCode).toBeNull();
});

test('a feed beyond loopback needs a token, and one without a run says so', async () => {
  const refused = await ebbflow(
    'replay',
    ...SMALL_RUN,
    '--listen',
    '--host',
    '0.0.0.0',
    '--out',
    scratch('open'),
  );
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('needs a --token') });
  const closing = createServer((socket) => socket.destroy());
  await once(closing.listen(0, '127.0.0.1'), 'listening');
  const alone = await ebbflow(
    'feed',
    days,
    '--url',
    `ws://127.0.0.1:${closing.address().port}`,
    '--retry-seconds',
    0,
  );
  closing.close();
  expect(alone).toMatchObject({ status: 1, stderr: expect.stringContaining('no connection') });
});
