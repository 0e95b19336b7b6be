// The main job on a real day of GRACE.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createAccumulator } from '#dist/library/index.js';
import { fromIso } from '#dist/physics/time.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { DAY, EGM2008, graceDayArchive } from '../support/grace-day.js';
import { readResults } from '../support/results.js';
import { expectSameRun } from '../support/runs.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();

sharedTest("the day's binary archive gives the arcs and the solution of its CSV", async () => {
  writeFileSync(scratch('day.tar.gz'), graceDayArchive());
  const small = '--degree 8 --passes 1 --threads 1 --headless --out'.split(' ');
  await Promise.all([
    ebbflow('replay', ...DAY, ...small, scratch('text')),
    ebbflow(
      'replay',
      scratch('day.tar.gz'),
      '--body',
      'earth',
      '--eop',
      DAY.at(-1),
      ...small,
      scratch('binary'),
    ),
  ]);
  await expectSameRun(scratch('binary'), scratch('text'));
  expect(readResults(scratch('binary')).summary.records.ranging.read).toBeGreaterThan(17_000);
});

sharedTest("check finds the day's two gaps, and sets nothing aside", async () => {
  const { stdout } = await ebbflow('check', ...DAY, '--headless', '--out', scratch('check'));
  const { summary, flags } = readResults(scratch('check'));
  const gap = (start: string, end: string) => ({
    start: fromIso(`2003-02-10T${start}`),
    end: fromIso(`2003-02-10T${end}`),
  });
  expect(summary.gaps).toEqual([gap('09:59:20', '10:10:40'), gap('17:19:20', '17:27:20')]);
  expect(stdout).toContain(
    '2 gaps in the ranging: 11 min from 2003-02-10T09:59:20, 8 min from 2003-02-10T17:19:20',
  );
  expect(flags).toEqual([]);
});

sharedTest('ranging that is tagged 43 s early fits again with --time-bias', async () => {
  const [head, ...rows] = readFileSync(shared('data/grace-2003/ranging.csv'), 'utf8').split('\n');
  const early = rows
    .slice(100, 820)
    .map((row) => row.replace(/^[^,]+/, (time) => String(fromIso(time) - 43)));
  writeFileSync(scratch('early.csv'), [head, ...early].join('\n'));
  const input = [scratch('early.csv'), shared('data/grace-2003/orbits.csv'), ...DAY.slice(1)];
  const { stdout, stderr } = await ebbflow(
    'validate',
    ...input,
    '--model',
    EGM2008,
    '--time-bias',
    43,
    '--json',
  );
  expect(stderr).not.toContain('warning');
  expect(JSON.parse(stdout).used.records).toBe(720);
  expect(JSON.parse(stdout).models[0].rms).toBeLessThan(1e-6);
});

test('what belongs to the other body is refused with the cause', async () => {
  const refusal = (options, cause: string) =>
    expect(createAccumulator({ degree: 2, onWarning: () => undefined, ...options })).rejects.toThrow(cause);
  await refusal(
    { body: 'earth', forces: ['earth'] },
    'cannot hold earth about the Earth: it is the central body',
  );
  await refusal({ forces: ['moon'] }, 'cannot hold moon about the Moon');
  writeFileSync(scratch('eop.txt'), '2017 1 1 57754 0.08 0.26 0.59\n');
  await refusal({ eop: scratch('eop.txt') }, 'needs --body earth');
});
