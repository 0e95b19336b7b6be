import { expect, test } from 'vitest';
import { perStream } from '#dist/base/records.js';
import { residualsCsv } from '#dist/dashboard/residuals-csv.js';
import { SeriesReader } from '#dist/dashboard/series.js';
import { Ledger } from '#dist/run/ledger.js';
import { historyOf } from '#dist/store/run-history.js';
import { RunStore } from '#dist/store/run-store.js';
import { scratchFolder } from '../support/command.js';
import { FakeRun } from './fake-run.js';

const scratch = scratchFolder();
const findings = (size: number) => ({
  quality: { sigma: 1, residual: size },
  dropped: [],
  residuals: Float32Array.of(size, NaN, size),
});

/** Arc i has epochs at 30 i + 0, 10 and 20 s. */
async function stream(ledger: Ledger, index: number, size: number) {
  const [range, rate, acceleration] = [0, 1, 2].map(() => new Float64Array(3));
  const time = 30 * index;
  const arc = {
    kind: 'arc',
    time,
    step: 10,
    range,
    rate,
    acceleration,
    tags: Float64Array.of(0, 10, 20).map((t) => t + time - 18),
  };
  await ledger.append({
    from: time,
    until: time + 30,
    arc,
    used: perStream(() => 3),
    setAside: [],
    orbits: [],
  });
  await ledger.assess(arc, findings(size));
}

async function refine(ledger: Ledger, size: number, starts: (time: number) => boolean = () => true) {
  for await (const arc of ledger.arcs(starts)) await ledger.assess(arc, findings(size), true);
}

test('each time has the residuals of the last pass made by then, across a restart', async () => {
  const first = await RunStore.open(scratch('restarted'));
  let ledger = await Ledger.open(first);
  for (const index of [0, 1]) await stream(ledger, index, 100);
  for (const size of [20, 10]) await refine(ledger, size);
  await stream(ledger, 2, 50);
  await first.close();
  const store = await RunStore.open(first.folder);
  ledger = await Ledger.open(store);
  for (const size of [2, 1]) await refine(ledger, size);

  const sizesOf = (index: number) =>
    Promise.all([0, 49, 50, 79, 80, undefined].map(async (at) => (await store.residuals(index, at))[0]));
  expect(await sizesOf(0)).toEqual([100, 100, 10, 10, 1, 1]);
  expect(await sizesOf(2)).toEqual([50, 50, 50, 50, 1, 1]);
  const history = historyOf(store);
  expect((await history.segment(0)).superseded).toMatchObject([
    { until: 50, residual: 100 },
    { until: 80, residual: 10 },
  ]);

  // A window of many segments is made of digests, which must not mix the times.
  const reader = new SeriesReader(Object.assign(new FakeRun(), { history }));
  for (const [last, at, size] of [
    [2, 10, 100],
    [500, 10, 100],
    [500, undefined, 1],
    [500, 60, 10],
  ]) {
    const { used } = await reader.read({ first: 0, last, from: 0, until: 90, at });
    expect(used.residual.max[0]).toBe(size);
  }

  let csv = '';
  for await (const part of residualsCsv({ history, info: {} }, { from: 20, until: 50, at: 60 })) csv += part;
  expect(csv.trim().split('\n')).toEqual([
    'time,date,arc,residual,latitude,longitude,height,field',
    '2,2000-01-01T12:00:20,0,10,,,,earlier pass',
    '12,2000-01-01T12:00:30,30,10,,,,earlier pass',
  ]);

  await store.truncate(0, []);
  expect(await store.database.sizes('residuals')).toEqual([]);
  await store.close();
});

test('an endless run keeps the streaming pass and the newest, in bounded room', async () => {
  const store = await RunStore.open(scratch('endless'));
  const ledger = await Ledger.open(store);
  for (let index = 0; index < 12; index++) {
    await stream(ledger, index, 100);
    await refine(ledger, index, (start) => start === 0);
  }
  const times = Array.from({ length: 13 }, (_, i) => 30 * i);
  const sizes = await Promise.all(times.map(async (at) => (await store.residuals(0, at))[0]));
  expect(sizes).toEqual([100, 5, 5, 5, 5, 5, 5, 6, 7, 8, 9, 10, 11]);
  await store.close();
});
