// Events and alarms from a log that is made by hand.
import { createServer } from 'node:http';
import { pipe } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { Monitor } from '#dist/monitor/monitor.js';
import { NoisySpells } from '#dist/monitor/noisy-spells.js';
import { Webhook } from '#dist/monitor/webhook.js';
import { collectSegments } from '#dist/operators/collect-segments.js';
import { preprocess } from '#dist/operators/preprocess.js';
import { Ledger } from '#dist/run/ledger.js';
import { Arrivals } from '#dist/store/arrivals.js';
import { RunStore } from '#dist/store/run-store.js';
import { scratchFolder } from '../support/command.js';
import { orbit, ranging, through, times } from '../support/items.js';
import { preprocessing } from '../support/mission.js';
import { listen } from '../support/network.js';
import { PATIENCE } from '../support/runs.js';

const scratch = scratchFolder();
let runs = 0;

/** Eight hours at 10 s. `change` gives a record's stand-in, or null for none. */
async function logged(change = (record) => record) {
  const records = times(0, 2880, 10)
    .flatMap((time) => [ranging(time), orbit('a', time), orbit('b', time)])
    .flatMap((record) => change(record) ?? []);
  const store = await RunStore.open(scratch(`run-${runs++}`));
  onTestFinished(() => store.close());
  const ledger = await Ledger.open(store);
  for (const segment of through(pipe(preprocess(preprocessing()), collectSegments()), records)) {
    await ledger.append(segment);
    if (segment.arc) await ledger.assess(segment.arc, { quality: { sigma: 1 }, dropped: [] });
  }
  return store;
}

async function watched(store, thresholds = {}, hasWebhook = false) {
  const monitor = await Monitor.open(store, { thresholds, hasWebhook });
  const told = [];
  monitor.book.change$.subscribe(({ alarm }) => told.push(`${alarm.kind} ${alarm.state}`));
  await monitor.conclude();
  return { monitor, told, events: monitor.events$.value, alarms: monitor.book.all };
}

const lacking = (gaps) => (record) =>
  gaps.some(([stream, start, end]) => record.kind === stream && record.time >= start && record.time <= end)
    ? null
    : record;
const brief = ({ stream, start, end }) => [stream, start, end];

test('gaps of each stream have their true ends whatever segments they span, and ring from five minutes on', async () => {
  const gaps = [
    ['orbit-b', 0, 400],
    ['ranging', 1000, 1000],
    ['orbit-a', 3420, 3770],
    ['ranging', 7000, 17_790],
    ['orbit-b', 20_000, 20_470],
    ['orbit-a', 22_000, 22_280],
    ['orbit-a', 28_000, 28_790],
  ];
  const { events, alarms } = await watched(await logged(lacking(gaps)));
  expect(events.map(brief)).toEqual(gaps);
  expect(alarms.map(brief)).toEqual([0, 2, 3, 4, 6].map((i) => gaps[i]));
  expect(alarms.map(({ text }) => text.split(' of ')[0])).toEqual([
    '7 min',
    '6 min',
    '180 min',
    '8 min',
    '13 min',
  ]);
});

test('a change of sampling is no gap', async () => {
  const store = await logged((record) =>
    record.time > 5000 && record.time < 15_000 && record.time % 30 ? null : record,
  );
  expect((await watched(store)).events).toEqual([]);
});

test('six outliers across the end of an arc are one burst, and thresholds move or silence it', async () => {
  const wild = times(3500, 6, 40);
  const store = await logged((record) =>
    record.kind === 'ranging' && wild.includes(record.time) ? { ...record, rate: 50 } : record,
  );
  for (const burst of ['off', 7]) expect((await watched(store, { burst })).alarms).toEqual([]);
  const { alarms, told } = await watched(store);
  expect(alarms).toMatchObject([
    { kind: 'burst', stream: 'ranging', start: 3500, end: 3700, text: '6 outliers within 4 min' },
  ]);
  expect(told).toEqual(['burst active', 'burst cleared']);
});

test('a restart rings nothing again and keeps acknowledgements; an alarm whose cause is gone is withdrawn', async () => {
  const store = await logged(lacking([['ranging', 7000, 8000]]));
  const first = await watched(store);
  first.monitor.acknowledge(first.alarms[0].id);
  first.monitor.watch({ kind: 'unusable', present: [{ key: 'a.asc', text: 'is empty', isDue: true }] });
  await first.monitor.close();

  const second = await watched(store);
  expect(second.told).toEqual([]);
  expect(second.alarms).toMatchObject([
    { acknowledged: true },
    { kind: 'unusable', state: 'active', end: null },
  ]);
  second.monitor.watch({ kind: 'unusable', present: [{ key: 'a.asc', isDue: false }] });
  second.monitor.watch({ kind: 'unusable', present: [] });
  await second.monitor.close();
  expect(second.told).toEqual(['unusable cleared']);
  expect((await watched(store, { gap: 'off' })).alarms[0]).toMatchObject({
    withdrawn: true,
    acknowledged: true,
  });
});

test('the alarms that release 89bed2d kept stay, with their acknowledgements', async () => {
  const store = await logged();
  const kept = {
    id: 'noisy, segment 6',
    kind: 'noisy',
    time: 21_600,
    text: '5.0 times the noise',
    acknowledged: true,
  };
  await store.putMeta('note/alarms', [kept]);
  expect((await watched(store)).alarms).toEqual([
    { ...kept, state: 'cleared', stream: null, start: 21_600, end: 21_600 },
  ]);
});

test('a webhook gets each message in order through failures and a restart, and never a password in a warning', async () => {
  const [bodies, warnings] = [[], []];
  let failures = Infinity;
  const port = await listen(
    createServer(async (request, response) => {
      const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
      if (failures-- > 0) return failures % 2 ? request.socket.destroy() : response.writeHead(503).end();
      bodies.push({ ...body, authorization: request.headers.authorization });
      response.end();
    }),
  );
  const store = await logged(lacking([['orbit-a', 7000, 8000]]));
  async function post(until) {
    const { monitor } = await watched(store, {}, true);
    const webhook = new Webhook(`http://me:secret@127.0.0.1:${port}/hook`, monitor.book);
    const posting = webhook.posting$.subscribe((warning) => warnings.push(warning));
    await until(webhook);
    posting.unsubscribe();
    await monitor.close();
    return monitor.unsent;
  }
  expect(await post(() => expect.poll(() => warnings.length, PATIENCE).toBe(1))).toBe(2);
  failures = 2;
  expect(await post((webhook) => webhook.drain())).toBe(0);
  const about = {
    id: 'gap orbit-a 7000',
    kind: 'gap',
    stream: 'orbit-a',
    start: 7000,
    text: expect.stringContaining('17 min'),
  };
  const authorization = `Basic ${btoa('me:secret')}`;
  expect(bodies).toEqual([
    { ...about, state: 'active', end: null, authorization },
    { ...about, state: 'cleared', end: 8000, authorization },
  ]);
  expect(warnings[0]).toMatch(/^http:\/\/127.0.0.1:\d+\/hook: the webhook fails/);
});

test.each([
  ['in the middle', '.........####.....', [[9, 12]]],
  ['from the start', '######..............', [[0, 5]]],
  ['over a low pass, where gravity hides the noise', '.......###???##.#....', [[7, 16]]],
  ['to the end', '.......####', [[7, 10]]],
  ['nowhere, for single loud levels', '......#..##?#?#......', []],
])('a noisy spell lies %s', (_, course, expected) => {
  const spells = new NoisySpells();
  const sigmas = { '.': 1, '#': 20 };
  const found = [...course].flatMap((sign, i) => spells.add([{ time: i, end: i, sigma: sigmas[sign] }]));
  const closed = [...found, ...spells.atEnd()].filter(({ isOpen }) => !isOpen);
  expect(closed.map(({ start, end, size }) => [start, end, size])).toEqual(
    expected.map((ends) => [...ends, 20]),
  );
});

test('daily files may take a day and a half, a growing file only a little longer than it has grown by', () => {
  const [daily, growing] = [new Arrivals(), new Arrivals()];
  for (let day = 0; day < 3; day++) daily.note({ added: 86_400, whole: 86_400 });
  growing.note({ added: 60, whole: 40_000 });
  expect([daily.patience, growing.patience, new Arrivals(daily.lead).patience]).toEqual([
    129_600, 90, 129_600,
  ]);
});
