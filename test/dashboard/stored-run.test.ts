import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { firstValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { perStream } from '#dist/base/records.js';
import { loadBasemap } from '#dist/dashboard/basemap.js';
import { Outbox } from '#dist/dashboard/outbox.js';
import { RunStore } from '#dist/store/run-store.js';
import { historyOf } from '#dist/store/run-history.js';
import { openStoredRun } from '#dist/run/stored-run.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { FakeRun } from './fake-run.js';

const scratch = scratchFolder();

test('view refuses a folder without a run, and makes nothing', async () => {
  const { status, stderr } = await ebbflow('view', scratch('absent'));
  expect([status, stderr, existsSync(scratch('absent'))]).toEqual([
    2,
    expect.stringContaining('absent: no such file'),
    false,
  ]);
  mkdirSync(scratch('empty'));
  await expect(openStoredRun(scratch('empty'))).rejects.toThrow('holds no run');
  expect(readdirSync(scratch('empty'))).toEqual([]);
});

test.each([
  [undefined, 'stopped'],
  [50, 'stopped'],
  [100, 'done'],
])('a check that wrote its results at %s counts as %s', async (finishedAt, phase) => {
  const store = await RunStore.open(scratch(`check-${finishedAt}`));
  await store.putMeta('info', new FakeRun({ mode: 'check' }).info);
  await store.append({ index: 0, from: 0, until: 100, used: perStream(() => 20), setAside: [] }, undefined);
  if (finishedAt) await store.putMeta('finishedAt', finishedAt);
  await store.close();
  const run = await openStoredRun(store.folder);
  expect(await firstValueFrom(run.status$)).toMatchObject({
    phase,
    time: 100,
    records: { ranging: { read: 20 } },
  });
  await run.close();
});

test('a new viewer gets the segments that follow an arc still under way', async () => {
  const store = await RunStore.open(scratch('under-way'));
  for (const index of [0, 1, 2]) {
    const arc = { start: index, end: index, step: 1 };
    await store.append(
      { index, from: index, until: index + 1, arc, used: perStream(() => 1), setAside: [] },
      undefined,
    );
    if (index !== 1) await store.putFindings(index, { quality: { sigma: 1 }, setAside: [] }, undefined);
  }
  const update = await new Outbox(Object.assign(new FakeRun(), { history: historyOf(store) }), {}).take();
  await store.close();
  expect(update?.segments?.map(({ index }) => index)).toEqual([0, 2]);
});

test('a basemap is known by its content', async () => {
  writeFileSync(scratch('moon.jpg'), '<svg/>');
  await expect(loadBasemap(scratch('moon.jpg'))).rejects.toThrow(
    'moon.jpg: a basemap must be a JPEG, PNG or WebP',
  );
  writeFileSync(scratch('moon.jpg'), Buffer.from('\x89PNG\r\n', 'latin1'));
  expect((await loadBasemap(scratch('moon.jpg'))).type).toBe('image/png');
});
