import { once } from 'node:events';
import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { ebbflow, scratchFolder, startForTest } from '../support/command.js';
import { readResults } from '../support/results.js';
import { dirtyDays, expectSameRun, PATIENCE, SMALL_RUN } from '../support/runs.js';
import { listening } from './listening.js';

const scratch = scratchFolder();
const days = scratch('days');
const whole = scratch('whole');
let files: string[];

beforeAll(async () => {
  files = await dirtyDays(days, 2);
  await ebbflow('replay', days, ...SMALL_RUN, '--out', whole);
});

test('a feed whose connection is cut again and again, and whose run is killed, gives the undisturbed result', async () => {
  const out = scratch('cut');
  const random = new Random(1, 'cuts');
  let run = await listening(out);
  let cuts = 0;
  // Between the two, a line that breaks after a seeded number of bytes, in the middle of a message
  const line = createServer((producer) => {
    const upstream = connect(Number(new URL(run.url).port), '127.0.0.1');
    let left = random.uniform(1000, 250_000);
    const cut = () => [producer, upstream].forEach((socket) => socket.destroy());
    for (const socket of [producer, upstream]) socket.on('error', cut).on('close', cut);
    upstream.pipe(producer);
    producer.on('data', (chunk) => {
      if ((left -= chunk.length) > 0) return void upstream.write(chunk);
      producer.pause();
      upstream.end(chunk.subarray(0, left));
      cuts++;
    });
  });
  await once(line.listen(0, '127.0.0.1'), 'listening');
  const feed = startForTest(
    'feed',
    days,
    '--url',
    `ws://127.0.0.1:${line.address().port}`,
    '--speed',
    40_000,
    '--keep-open',
  );
  for (const after of [1, 3]) {
    await expect.poll(() => cuts >= after || feed.child.exitCode !== null, PATIENCE).toBe(true);
    run.child.kill('SIGKILL');
    await run.done;
    run = await listening(out);
  }
  expect((await feed.done).status).toBe(0);
  line.close();
  expect(cuts).toBeGreaterThan(3);
  // Started again, the feed has nothing to send but its end.
  expect((await ebbflow('feed', days, '--url', run.url)).status).toBe(0);
  expect((await run.done).status).toBe(0);
  await expectSameRun(out, whole);
});

test('files that appear and grow by half lines, with a Ctrl-C between, give the undisturbed result', async () => {
  const [out, folder] = [scratch('followed'), scratch('growing')];
  mkdirSync(folder);
  const random = new Random(2, 'growth');
  const written = new Map(files.map((path) => [path, 0]));
  const grow = (paths: string[], share: number) => {
    for (const path of paths) {
      const bytes = readFileSync(path);
      const end = share === 1 ? bytes.length : Math.floor(bytes.length * share * random.uniform(0.9, 1));
      appendFileSync(join(folder, basename(path)), bytes.subarray(written.get(path), end));
      written.set(path, end);
    }
  };
  const command = ['replay', folder, ...SMALL_RUN, '--follow', '--out', out];

  const first = startForTest(...command, '--silence-seconds', 0.5);
  await expect.poll(() => first.output.stderr, PATIENCE).toContain('Waiting for the first records');
  for (const share of [0.001, 0.3, 0.6]) {
    grow(files.slice(0, 3), share);
    await sleep(600);
  }
  // A warning of fewer streams may come while their files are still settling, before any arc.
  await expect
    .poll(() => first.output.stderr, PATIENCE)
    .toMatch(/warning: no records of ranging, orbit-a, orbit-b/);
  first.child.kill('SIGINT');
  expect((await first.done).status).toBe(0);
  expect(readResults(out).summary.arcs).toBeGreaterThan(5);

  grow(files.slice(0, 3), 1);
  grow(files.slice(3), 1);
  expect((await startForTest(...command, '--idle-seconds', 2).done).status).toBe(0);
  await expectSameRun(out, whole);
});
