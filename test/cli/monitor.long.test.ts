// A headless monitor through all that goes wrong around it.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { ebbflow, scratchFolder, startForTest } from '../support/command.js';
import { listen } from '../support/network.js';
import { readResults, readTable } from '../support/results.js';
import { dirtyDays, expectSameRun, PATIENCE, SMALL_RUN } from '../support/runs.js';
import { listening } from './listening.js';

const scratch = scratchFolder();
let files: string[];
const dayOf = (day: number) => files.slice(3 * day, 3 * day + 3);
const textIn = (...path) => readFileSync(join(...path), 'utf8');

beforeAll(async () => {
  files = await dirtyDays(scratch('days'), 4, '--jumps-per-day', 1);
});

/** Fails a third of its requests, in three ways. */
async function flakyWebhook() {
  const [random, messages] = [new Random(1, 'webhook'), []];
  const port = await listen(
    createServer(async (request, response) => {
      const [body, luck] = [Buffer.concat(await request.toArray()).toString(), random.uniform()];
      if (luck < 0.1) return request.socket.destroy();
      if (luck < 0.33) return response.writeHead(luck < 0.2 ? 500 : 429).end();
      messages.push(JSON.parse(body));
      response.writeHead(204).end();
    }),
  );
  const has = (kind, state) =>
    expect.poll(() => messages.some((one) => one.kind === kind && one.state === state), PATIENCE).toBe(true);
  return { url: `http://127.0.0.1:${port}/`, messages, has };
}

/** The ranging file without some of its rows. */
const withHole = (text: string) => text.split('\n').toSpliced(-1500, 100).join('\n');

test('days out of order, corrected days, an unusable file, an outage and a kill: each alarm arrives, and the results are those of the finished folder', async () => {
  const [folder, out, webhook] = [scratch('incoming'), scratch('monitor'), await flakyWebhook()];
  mkdirSync(folder);
  const land = (paths) => paths.forEach((path) => copyFileSync(path, join(folder, basename(path))));
  const rangingOf = (day) => dayOf(day).find((path) => path.includes('kbr'));
  const command = [
    'replay',
    folder,
    ...SMALL_RUN,
    '--follow',
    // Passes on the way would end at other digits.
    '--refine-days',
    100,
    '--out',
    out,
    '--webhook',
    webhook.url,
    '--alarm',
    'silent=4',
    '--alarm',
    'unusable=1',
  ];
  const reached = (date) =>
    expect.poll(() => textIn(out, 'arcs.csv').split('\n').length, PATIENCE).toBeGreaterThan(date);

  let run = startForTest(...command);
  land(dayOf(1));
  writeFileSync(join(folder, basename(rangingOf(1))), withHole(textIn(rangingOf(1))));
  await reached(20);
  land(dayOf(3));
  await expect
    .poll(() => webhook.messages.map(({ text }) => text), PATIENCE)
    .toContain('24 h of ranging records are missing');
  writeFileSync(join(folder, 'kbr1c_2012_03_09_x_04.asc'), 'Service unavailable\n');
  await webhook.has('unusable', 'active');
  await webhook.has('silent', 'active');

  run.child.kill('SIGKILL');
  await run.done;
  land(dayOf(2));
  rmSync(join(folder, 'kbr1c_2012_03_09_x_04.asc'));
  run = startForTest(...command);
  await webhook.has('unusable', 'cleared');
  await reached(70);
  // Before the run's first day; then one mended in its place, and one in a newer version beside the old
  land(dayOf(0));
  await sleep(1500);
  land([rangingOf(1)]);
  const newer = withHole(textIn(rangingOf(2))).replace(/(VERSION[^:\n]*: *"?)0?4/i, '$105');
  writeFileSync(join(folder, basename(rangingOf(2)).replace('_04.', '_05.')), newer);
  await expect
    .poll(
      () =>
        run.output.stderr.match(/The ranging records from 2012-03-0[123]\S+ have come late or anew/g)?.length,
      PATIENCE,
    )
    .toBeGreaterThan(3);
  await reached(95);
  run.child.kill('SIGKILL');
  await run.done;
  expect((await startForTest(...command, '--idle-seconds', 2).done).status).toBe(0);

  await ebbflow('replay', folder, ...SMALL_RUN, '--out', scratch('finished'));
  await expectSameRun(out, scratch('finished'));
  expect(textIn(out, 'events.csv')).toBe(textIn(scratch('finished'), 'events.csv'));
  const alarms = readTable(join(out, 'alarms.csv'));
  const ofRecords = alarms.filter(
    ({ kind, withdrawn }) => withdrawn === 'false' && kind !== 'silent' && kind !== 'unusable',
  );
  expect(ofRecords).toEqual(readTable(scratch('finished', 'alarms.csv')));
  expect(
    alarms.filter(({ kind, withdrawn }) => kind === 'gap' && withdrawn === 'true').length,
  ).toBeGreaterThanOrEqual(4);
  for (const { id } of alarms) {
    const states = webhook.messages.filter((message) => message.id === id).map(({ state }) => state);
    expect([id, states[0], states.at(-1)]).toEqual([id, 'active', 'cleared']);
  }
  expect(new Set(webhook.messages.map(({ id }) => id)).size).toBe(alarms.length);
});

test('clean daily files raise no alarm, though the waits between them are far longer than a feed may take', async () => {
  const [folder, out] = [scratch('daily'), scratch('daily-run')];
  const clean = await dirtyDays(scratch('clean'), 2, '--faults', 'none');
  mkdirSync(folder);
  const run = startForTest('check', folder, '--follow', '--headless', '--strict', '--out', out);
  for (const [i, path] of clean.entries()) {
    copyFileSync(path, join(folder, basename(path)));
    if (i === 2) await sleep(33_000);
  }
  await expect.poll(() => readResults(out).summary.arcs, PATIENCE).toBe(47);
  run.child.kill('SIGINT');
  expect(await run.done).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/alarm|warning/) });
});

test('a fed run, which cannot read its records again, is revised for an exclusion from its own log', async () => {
  const [out, list] = [scratch('fed'), scratch('exclude.txt')];
  writeFileSync(list, '2012-03-01T05:00 2012-03-01T05:40 a test of the antenna\n');
  const run = await listening(out);
  await ebbflow('feed', ...dayOf(0), '--url', run.url);
  await run.done;
  for (const [name, flags] of [
    ['excluded', ['--exclude', list]],
    ['restored', []],
  ]) {
    expect((await (await listening(out, '--idle-seconds', 2, ...flags)).done).status).toBe(0);
    await ebbflow('replay', ...dayOf(0), ...SMALL_RUN, ...flags, '--out', scratch(name));
    await expectSameRun(out, scratch(name));
  }
  expect(readResults(scratch('excluded')).summary.exclusions[0].reason).toBe('a test of the antenna');
});
