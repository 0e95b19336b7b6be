import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { firstValueFrom } from 'rxjs';
import { expect, test } from 'vitest';
import { perStream } from '../../src/base/records.js';
import { loadBasemap } from '../../src/dashboard/basemap.js';
import { RunStore } from '../../src/store/run-store.js';
import { openStoredRun } from '../../src/streams/stored-run.js';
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

test('a basemap is known by its content', async () => {
  writeFileSync(scratch('moon.jpg'), '<svg/>');
  await expect(loadBasemap(scratch('moon.jpg'))).rejects.toThrow(
    'moon.jpg: a basemap must be a JPEG, PNG or WebP',
  );
  writeFileSync(scratch('moon.jpg'), Buffer.from('\x89PNG\r\n', 'latin1'));
  expect((await loadBasemap(scratch('moon.jpg'))).type).toBe('image/png');
});
