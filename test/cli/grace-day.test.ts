// A real day of GRACE, as CSV.
import { expect } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readResults } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();

sharedTest('check finds ranging and orbits of a real GRACE day in CSV to agree to a centimetre', async () => {
  const rules = [
    '*rng.csv=date[dmy],time,range',
    ...['a', 'b'].map((k) => `grc${k}_*=date[dmy],time,x_${k}[km],y_${k}[km],z_${k}[km]`),
  ];
  const { status, stderr } = await ebbflow(
    'check',
    shared('data/grace-day'),
    ...rules.flatMap((rule) => ['--columns', rule]),
    '--headless',
    '--out',
    scratch('grace'),
  );
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  const { summary } = readResults(scratch('grace'));
  expect(summary).toMatchObject({ observable: 'range', simulated: false });
  expect(summary.records.ranging.used).toBeGreaterThan(8600);
  expect(summary.orbitAgreement).toBeLessThan(0.015);
});
