// The stream's promises, on the real inbox, store and threads.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Inbox } from '#dist/store/inbox.js';
import { RunStore } from '#dist/store/run-store.js';
import { PATIENCE } from '../support/runs.js';
import { inboxRuns } from './inbox-runs.js';

const { scratch, streams, startRun, allAtOnce, expectSameHoweverSent } = inboxRuns();

test('any batch size, speed, thread count and interleaving gives the same flags, arcs and dense solution', () =>
  expectSameHoweverSent('dense'));

test('a silent stream is named, and the run goes on whole when it returns; a paused run has none', async () => {
  const { run, seen, send, finish } = await startRun({ silence: 0.1 });
  await send('ranging', Infinity);
  await send('orbit-a', Infinity);
  await send('orbit-b', 500);
  await expect.poll(() => seen.status?.status.silent, PATIENCE).toContain('orbit-b');
  expect(seen.status.status.time).toBeLessThanOrEqual(streams['orbit-b'][499].time);
  run.pause();
  await send('orbit-b', Infinity);
  await expect.poll(() => seen.status?.status.silent, PATIENCE).toEqual([]);
  run.play();
  expect((await finish()).records).toEqual((await allAtOnce()).records);
});

test('a sender far ahead of the reader is held back, and does not count as idle', async () => {
  const store = await RunStore.open(scratch('backlog'));
  const inbox = await Inbox.open(store);
  const deliver = (stream, first, count) =>
    inbox.deliver({ sender: stream, first, items: Array(count).fill(streams[stream][0]), simulated: true });
  // While a stream has nothing, the run needs whatever comes next.
  for (const first of [0, 60_000, 120_000]) await deliver('ranging', first, 60_000);
  for (const stream of ['orbit-a', 'orbit-b']) await deliver(stream, 0, 1);
  const held = deliver('ranging', 180_000, 1);
  for (let turn = 0; turn < 50; turn++) await nextTurn();
  expect([await inbox.received('ranging'), inbox.idleMs]).toEqual([180_000, 0]);
  const reader = inbox.records('ranging', (items) => items.slice(0, 1));
  await reader.next();
  await reader.next();
  expect(await held).toBe(180_001);
  await store.close();
});
