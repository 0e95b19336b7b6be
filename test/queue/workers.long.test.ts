// Real processes and a real Redis.
import { existsSync } from 'node:fs';
import { Redis } from 'ioredis';
import { beforeAll, describe, expect, test } from 'vitest';
import { needBrowser, withPage } from '../support/browser.js';
import { ebbflow, scratchFolder, startForTest } from '../support/command.js';
import { freePort, needRedis, startRedis } from '../support/redis.js';
import { readResults } from '../support/results.js';
import { dirtyDays, expectSameRun, PATIENCE, SMALL_RUN } from '../support/runs.js';

needRedis();
const scratch = scratchFolder();
const days = scratch('days');
const whole = scratch('whole');

const startRun = (url: string, out: string, ...more: string[]) =>
  startForTest('replay', days, ...SMALL_RUN, '--queue', url, '--span-arcs', 8, '--out', out, ...more);
const startWorker = (url: string, ...more: (string | number)[]) =>
  startForTest('worker', '--queue', url, '--threads', 1, ...more);
const spansOf = ({ output }) => output.stderr.match(/arcs at degree/g)?.length ?? 0;

beforeAll(async () => {
  await dirtyDays(days, 3);
  await ebbflow('replay', days, ...SMALL_RUN, '--out', whole);
});

test('two workers, one killed with a span in hand, and Redis restarted, give the solution of one process', async () => {
  const port = await freePort();
  const redis = await startRedis(port);
  const run = startRun(redis.url, scratch('queued'));
  const doomed = startWorker(redis.url);
  const client = new Redis(redis.url);
  await expect.poll(() => spansOf(doomed), PATIENCE).toBeGreaterThan(0);
  await expect.poll(() => client.llen('bull:ebbflow-spans:active'), PATIENCE).toBe(1);
  doomed.child.kill('SIGKILL');
  client.disconnect();

  const survivor = startWorker(redis.url);
  // More than the streaming pass has, so the dead worker's span has been taken over.
  await expect.poll(() => spansOf(survivor) + spansOf(doomed), PATIENCE).toBeGreaterThan(14);
  await redis.kill();
  await expect.poll(() => run.output.stderr, PATIENCE).toMatch(/lost Redis at redis:/);
  await startRedis(port);

  expect((await run.done).status).toBe(0);
  await expectSameRun(scratch('queued'), whole);
  const { summary } = readResults(scratch('queued'));
  expect(summary.passes).toBe(readResults(whole).summary.passes);
  expect(summary.queue.matrices).toBeLessThan(summary.queue.spans);
  expect(existsSync(scratch('queued', 'queue'))).toBe(false);
  survivor.child.kill('SIGTERM');
  expect((await survivor.done).status).toBe(0);
});

test("workers hold an iterative run's arcs, and one that dies or joins in a solve leaves the result as it is", async () => {
  const flags = [
    '--solver',
    'iterative',
    '--streaming-degree',
    '4',
    '--error-draws',
    '2',
    '--weights',
    'height',
  ];
  const { url } = await startRedis(await freePort());
  const alone = ebbflow('replay', days, ...SMALL_RUN, ...flags, '--out', scratch('alone'));
  const [run, doomed, first] = [
    startRun(url, scratch('shares'), ...flags),
    startWorker(url),
    startWorker(url),
  ];
  const client = new Redis(url);
  const callsOf = async ({ child }) =>
    Number(await client.get((await client.keys(`bull:ebbflow-calls-*-${child.pid}:id`))[0] ?? 'none'));
  const inSolve = async (worker, pass) => {
    await expect
      .poll(() => worker.output.stderr.match(/a share of a pass/g)?.length ?? 0, PATIENCE)
      .toBeGreaterThanOrEqual(pass);
    const before = await callsOf(worker);
    await expect.poll(() => callsOf(worker), PATIENCE).toBeGreaterThan(before + 25);
  };
  await inSolve(doomed, 3);
  doomed.child.kill('SIGKILL');
  const late = startWorker(url);
  await inSolve(late, 1);
  first.child.kill('SIGTERM');
  client.disconnect();
  expect(await run.done).toMatchObject({ status: 0, stderr: expect.not.stringContaining('asked again') });
  await alone;
  await expectSameRun(scratch('shares'), scratch('alone'), 'iterative');
  const { queue } = readResults(scratch('shares')).summary;
  // Only coefficients and the names of the arcs travel.
  expect(queue.productBytes / queue.products).toBeLessThan(30_000);
  expect((await first.done).status).toBe(0);
});

test('unfit workers leave with the cause, and a killed run goes on with others', async () => {
  const { url } = await startRedis(await freePort());
  const out = scratch('resumed');
  const run = startRun(url, out, '--queue-dir', scratch('shared'));
  const [lost, small] = await Promise.all([
    startWorker(url, '--queue-dir', scratch('elsewhere')).done,
    startWorker(url, '--max-memory', 0.01).done,
  ]);
  expect(lost).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/elsewhere.*no such file or folder.*--queue-dir/),
  });
  expect(small).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/degree 5 needs about .* --max-memory allows/),
  });

  const worker = startWorker(url);
  await expect.poll(() => spansOf(worker), PATIENCE).toBeGreaterThan(4);
  run.child.kill('SIGKILL');
  await run.done;
  expect((await startRun(url, out, '--queue-dir', scratch('shared')).done).status).toBe(0);
  await expectSameRun(out, whole);
});

test('a Redis that cannot be used is named, without its password, and no run is begun', async () => {
  const port = await freePort();
  const url = `redis://:hunter2@127.0.0.1:${port}`;
  const refused = (cause: string) => ({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(
      `^error: cannot reach Redis at redis://127.0.0.1:${port}: ${cause}[^\n]*\n$`,
    ),
  });
  const results = await Promise.all([startRun(url, scratch('none')).done, startWorker(url).done]);
  expect(results).toEqual([refused('nothing listens there'), refused('nothing listens there')]);
  expect(existsSync(scratch('none'))).toBe(false);
  await startRedis(port, '--requirepass', 'another');
  expect(await startWorker(url).done).toEqual(refused('WRONGPASS'));
  expect(await startWorker('127.0.0.1').done).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--queue must be an address such as'),
  });
});

describe('in a browser', () => {
  needBrowser();

  test('the dashboard waits for workers, lists them, and stays live', async () => {
    const { url } = await startRedis(await freePort());
    const run = startForTest(
      'replay',
      days,
      ...SMALL_RUN.slice(1),
      '--queue',
      url,
      '--to',
      '2012-03-02',
      '--speed',
      'max',
      '--passes',
      1,
      '--port',
      0,
      '--out',
      scratch('watched'),
    );
    await expect.poll(() => run.output.stdout, PATIENCE).toMatch(/Dashboard: \S+\n/);
    const errors = await withPage(
      `${/Dashboard: (\S+)/.exec(run.output.stdout)![1]}#tab=convergence`,
      async (page) => {
        const textOf = (selector: string) =>
          expect.poll(() => page.textContent(selector), { ...PATIENCE, interval: 200 });
        await textOf('#phase').toBe('Waiting for workers');
        const worker = startWorker(url, '--idle-seconds', 6);
        await textOf('#worker-button').toBe('1 worker');
        await page.click('#worker-button');
        await textOf('#worker-list th').toContain(`:${worker.child.pid}`);
        await textOf('#phase').toBe('Done, with 1 doubt');
        await textOf('#figures dd').toBe(String(readResults(scratch('watched')).summary.arcs));
        expect((await worker.done).status).toBe(0);
      },
    );
    expect(errors).toEqual([]);
  });
});
