import { expect } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readResults } from '../support/results.js';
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
