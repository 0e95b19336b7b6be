import { expect, test, vi } from 'vitest';
import { pack } from '#dist/base/packing.js';
import { MAX_GROUPS_PER_SEGMENT } from '#dist/dashboard/flag-groups.js';
import { MAX_SEGMENTS, Outbox } from '#dist/dashboard/outbox.js';
import type { Segment } from '#dist/dashboard/protocol.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { withDegree } from '#dist/physics/field.js';
import { FakeRun } from './fake-run.js';

async function drain(outbox: Outbox, seen = new Map<number, Segment>()) {
  for (let update = await outbox.take(); update; update = await outbox.take()) {
    expect(update.segments?.length ?? 0).toBeLessThanOrEqual(MAX_SEGMENTS);
    for (const segment of update.segments ?? []) seen.set(segment.from, segment);
  }
  return seen;
}

test('a viewer that fell behind catches up from the store', async () => {
  const run = new FakeRun();
  const outbox = new Outbox(run, {});
  await drain(outbox);
  const reads = vi.spyOn(run.history, 'settledSegments');
  run.store(0);
  expect((await drain(outbox)).size).toBe(1);
  expect(reads).not.toHaveBeenCalled();

  for (let i = 1; i <= 1000; i++) run.store(i);
  expect((await drain(outbox)).size).toBe(1001);
  expect(reads).toHaveBeenCalledOnce();
});

test('a revision made while the store is being read wins', async () => {
  const run = new FakeRun();
  for (let i = 0; i < 600; i++) run.store(i);
  const outbox = new Outbox(run, {});
  run.store(600);
  await outbox.take();
  run.store(500, 42);
  run.report({ pass: 2 });
  const seen = await drain(outbox);
  expect(seen.get(500 * 3600)?.arc?.track?.[0]).toBe(42);
});

test('solutions of degree 420 take a megabyte a second of the connection, and the last is never held back', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const run = new FakeRun();
  const outbox = new Outbox(run, {});
  const field = withDegree(degreeTwoMoon(), 420);
  let bytes = 0;
  for (; now < 60_000; now += 500) {
    run.solve(field);
    const update = await outbox.take();
    if (update?.solution) bytes += pack(update.solution).length;
  }
  expect(bytes / 60e6).toBeCloseTo(1, 0);
  for (const pass of [2, 3]) {
    run.solve(field, { pass });
    run.report({ phase: 'done' });
    expect((await outbox.take()).solution.pass).toBe(pass);
  }
  clock.mockRestore();
});

test('a large prior is sent to the estimated degree, without its errors', async () => {
  const field = withDegree(degreeTwoMoon(), 900);
  const run = new FakeRun({ degree: 420, prior: { ...field, errors: field } });
  const { prior } = (await new Outbox(run, {}).take())!.info!;
  expect([prior!.degree, prior!.c.length, prior!.errors]).toEqual([420, (421 * 422) / 2, undefined]);
});

test('flagged records are grouped without losing one, and the reference is cut to the estimated degree', async () => {
  const run = new FakeRun({ reference: withDegree(degreeTwoMoon(), 300) });
  const place = { latitude: 0, longitude: 0, altitude: 0 };
  const record = { kind: 'set-aside', stream: 'ranging', reason: 'spike', detail: '', place } as const;
  run.store(
    0,
    0,
    Array.from({ length: 3200 }, (_, time) => ({ ...record, time: 40 * time })),
  );
  const update = await new Outbox(run, {}).take();
  const { flags } = update!.segments![0];
  expect(flags.length).toBeLessThanOrEqual(MAX_GROUPS_PER_SEGMENT);
  expect(flags.reduce((sum, { count }) => sum + count, 0)).toBe(3200);
  expect(update?.info?.reference?.degree).toBe(run.info.degree);
});
