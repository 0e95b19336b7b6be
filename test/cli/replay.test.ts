import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { errorsOf, START } from '../support/mission.js';
import { readModel, readResults } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';

const scratch = scratchFolder();
const days = scratch('days');
const fileOf = (folder: string, product: RegExp) =>
  join(
    folder,
    '2012_03_01',
    readdirSync(join(folder, '2012_03_01')).find((name) => product.test(name)),
  );
const replay = (input: string, out: string, ...more: string[]) =>
  ebbflow('replay', input, '--headless', '--degree', 4, '--threads', 1, '--out', scratch(out), ...more);

beforeAll(async () => {
  await ebbflow('simulate', '--days', 2, '--degree', 4, '--sampling', 20, '--out', days);
});

test('replays simulated days into the result files, with either algebra', async () => {
  const { status, stdout, stderr } = await replay(
    days,
    'run',
    '--algebra',
    'wasm',
    '--threads',
    '2',
    '--reference',
    join(days, 'truth.gfc'),
  );
  expect(status).toBe(0);
  expect(stderr).toContain('WebAssembly');
  expect(stdout).toContain('48 arcs of simulated data');
  const { summary, flags, arcs } = readResults(scratch('run'));
  expect(summary).toMatchObject({
    arcs: 48,
    converged: true,
    frame: expect.stringContaining('built-in IAU'),
    records: { ranging: { read: 8640, used: 8640 } },
  });
  expect(flags).toEqual([]);
  expect(Object.keys(arcs[0]).slice(0, 4)).toEqual(['start', 'end', 'epochs', 'sigma']);
  expect(readFileSync(scratch('run', 'solution.gfc'), 'utf8')).toMatch(/^frame +built-in IAU.*$/m);
  const solution = await readModel(scratch('run', 'solution.gfc'));
  expect(solution.tideSystem).toBe('tide_free');
  expect(errorsOf(solution, await readModel(join(days, 'truth.gfc'))).sigmasRms).toBeLessThan(2);

  await replay(days, 'other');
  expect(errorsOf(solution, await readModel(scratch('other', 'solution.gfc'))).sigmasRms).toBeLessThan(1e-3);
});

test('bad records are set aside and counted, and the rest goes on', async () => {
  cpSync(days, scratch('dirty'), { recursive: true });
  const path = fileOf(scratch('dirty'), /^kbr/i);
  const lines = readFileSync(path, 'utf8').split('\r\n');
  const first = lines.findIndex((line) => line.startsWith('END OF HEADER')) + 1;
  const change = (row, column, value) =>
    (lines[first + row] = lines[first + row].split(' ').with(column, value).join(' '));
  change(100, 2, 'NaN');
  change(200, 2, '7.5');
  change(300, 15, '00000010');
  lines.splice(first + 400, 0, lines[first + 399]);
  writeFileSync(path, lines.join('\r\n'));

  expect((await replay(scratch('dirty'), 'dirty-run', '--to', '2012-03-02')).status).toBe(0);
  const { summary, flags } = readResults(scratch('dirty-run'));
  expect(flags.map(({ time, reason }) => [(Number(time) - START) / 20, reason])).toEqual([
    [100, 'malformed'],
    [200, 'rate-step'],
    [300, 'quality-flag'],
    [399, 'duplicate'],
  ]);
  expect(flags[0].detail).toContain(`:${first + 101}:`);
  expect(summary).toMatchObject({ arcs: 24, records: { ranging: { read: 4321, used: 4317 } } });
});

test('options come from a scenario file, and flags win', async () => {
  writeFileSync(
    scratch('scenario.json'),
    JSON.stringify({
      'arc-minutes': 30,
      degree: 9,
      from: '2012-03-02T12:00',
      passes: 1,
      prior: 'days/truth.gfc',
    }),
  );
  await replay(days, 'configured', '--config', scratch('scenario.json'));
  expect(readResults(scratch('configured')).summary).toMatchObject({
    arcs: 24,
    passes: 1,
    settings: { degree: '4', priorDegree: '4' },
  });
});

test('a singular system names what is not determined, and leaves the tables', async () => {
  const { status, stderr } = await replay(
    days,
    'singular',
    '--degree',
    '20',
    '--kaula',
    'off',
    '--to',
    '2012-03-01T03:00',
  );
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: [CS]\(\d+,\d+\) is not determined/m);
  expect([
    existsSync(scratch('singular', 'arcs.csv')),
    existsSync(scratch('singular', 'solution.gfc')),
  ]).toEqual([true, false]);
});

test('bad input gets one line with the cause, and exit status 2', async () => {
  mkdirSync(scratch('empty'));
  writeFileSync(
    scratch('bad.gfc'),
    'gravity_constant 4.9e12\nradius 1738000\nmax_degree 2\nend_of_head\ngfc 2 0 oops 0\n',
  );
  const cases = [
    [[scratch('nowhere')], /nowhere: no such file or folder/],
    [[scratch('empty')], /empty: holds no ranging file/],
    [[fileOf(days, /^kbr/i)], /no orbit file .* spacecraft A/],
    [[days, '--prior', scratch('bad.gfc')], /bad.gfc:5: /],
    [[days, '--degree', 'many'], /--degree must be a whole number/],
    [[days, '--from', '2013-01-01'], /the input runs from 2012-03-01/],
    [[days, '--estimate', 'k2', '--forces', 'earth'], /add tides to --forces/],
    [[days, '--queue-dir', scratch('queue')], /needs --queue/],
    [[days, '--config', 'primary'], /primary: no such file, nor one of .*primary-mission/],
    [[days, '--dgree', '4'], /unknown option/],
  ];
  for (const [args, cause] of cases) {
    const { status, stderr } = await ebbflow('replay', ...args, '--headless', '--out', scratch('refused'));
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(
      stderr
        .replace(/\n\(Did you mean.*/, '')
        .trim()
        .split('\n'),
    ).toHaveLength(1);
  }
});

sharedTest("a model of the Earth and an Earth mission's records are refused as such", async () => {
  expect(await replay(days, 'refused', '--prior', shared('data/gravity/EGM2008_120.gfc'))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a model of the Earth'),
  });
  expect(await replay(shared('data/grace-fo'), 'refused')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('GRACE-FO orbits the Earth'),
  });
});
