import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { fromIso, toIso } from '#dist/physics/time.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { DAY, EGM2008 } from '../support/grace-day.js';
import { readResults, readTable } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();

async function check(name: string, ...args: string[]) {
  const { status, stderr } = await ebbflow('check', ...args, '--headless', '--out', scratch(name));
  expect(status).toBe(0);
  return { ...readResults(scratch(name)), stderr };
}

sharedTest('reads real GRACE ranging whole', async () => {
  const { summary, arcs } = await check('grace', shared('data/grace'));
  expect(summary).toMatchObject({ simulated: false, records: { ranging: { read: 60, used: 60 } } });
  expect(arcs).toMatchObject([{ start: '116769600', end: '116769895', epochs: '60' }]);
  // GRACE's range rate is good to some tenths of a micron a second.
  expect(summary.noise).toBeGreaterThan(5e-8);
  expect(summary.noise).toBeLessThan(1e-6);
});

sharedTest(
  'reads real GRACE-FO ranging without orbits, and warns that it is shorter than its header says',
  async () => {
    const { summary, stderr } = await check('alone', shared('data/grace-fo/KBR1B_2023-06-01_Y_04.txt'));
    expect(summary.records.ranging).toEqual({ read: 100, used: 100, setAside: {} });
    expect(stderr).toMatch(
      /warning: .*KBR1B_2023-06-01_Y_04.txt: holds 100 records, but its header says 17280/,
    );
  },
);

sharedTest(
  'reads the GRACE-FO folder with its orbits, which cover the first 100 s and agree with the range',
  async () => {
    const { summary, flags } = await check('folder', shared('data/grace-fo'));
    expect(summary.records).toEqual({
      ranging: { read: 100, used: 20, setAside: { 'no-orbit': 80 } },
      'orbit-a': { read: 100, used: 100, setAside: {} },
      'orbit-b': { read: 100, used: 100, setAside: {} },
    });
    expect(flags[0]).toMatchObject({ time: '738849700', stream: 'ranging', reason: 'no-orbit' });
    expect(summary.orbitAgreement).toBeLessThan(0.01);
  },
);

sharedTest('the real GRACE day has nothing but its two gaps, and with a field its rocking', async () => {
  const { flags, summary } = await check('day', ...DAY, '--prior', EGM2008);
  const clock = (time) => toIso(Number(time)).slice(11, 16);
  const events = readTable(scratch('day', 'events.csv')).map(({ kind, start, end }) => [
    kind,
    clock(start),
    clock(end),
  ]);
  expect(flags).toEqual([]);
  expect(events).toEqual([
    ['gap', '09:59', '10:10'],
    ['gap', '17:19', '17:27'],
    ['noisy', expect.stringMatching(/^23:3[5-7]$/), expect.stringMatching(/^23:5[7-9]$/)],
  ]);
  expect(summary.noise / 2e-7).toBeCloseTo(1, 0.3);
});

sharedTest('spikes and jumps of 5 µm/s that are planted in it are all found', async () => {
  const [head, ...rows] = readFileSync(shared('data/grace-2003/ranging.csv'), 'utf8').trim().split('\n');
  const planted = [];
  let offset = 0;
  const spoiled = rows.map((row, i) => {
    const cells = row.split(',');
    const [kind, size] = [{ 150: 'spike', 333: 'jump' }[i % 401], i % 3 ? 5e-6 : -5e-6];
    if (kind) planted.push(`${kind} ${fromIso(cells[0])}`);
    if (kind === 'jump') offset += size;
    return cells.with(2, Number(cells[2]) + offset + (kind === 'spike' ? size : 0)).join();
  });
  writeFileSync(scratch('spoiled.csv'), [head, ...spoiled].join('\n'));
  const { flags } = await check('spoiled', scratch('spoiled.csv'), '--body', 'earth');
  const events = readTable(scratch('spoiled', 'events.csv')).filter(({ kind }) => kind !== 'gap');
  const found = [
    ...flags.map(({ reason, time }) => `${reason} ${time}`),
    ...events.map(({ kind, start }) => `${kind} ${start}`),
  ];
  expect(planted.length).toBeGreaterThan(80);
  expect(found.sort()).toEqual(planted.sort());
});
