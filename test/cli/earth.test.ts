// The main job on a real day of GRACE. EGM2008 is the yardstick, and enters neither prior nor defaults.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { NAMED_FILES } from '#dist/download/archive.js';
import { createAccumulator } from '#dist/library/index.js';
import { difference, withDegree } from '#dist/physics/field.js';
import { selenoidRms } from '#dist/physics/spectrum.js';
import { fromIso } from '#dist/physics/time.js';
import { files, mirror, serveArchive } from '../download/fake-archive.js';
import { ebbflow } from '../support/command.js';
import { graceDayArchive } from '../support/grace-day.js';
import { errorsOf } from '../support/mission.js';
import { readModel, readResults } from '../support/results.js';
import { expectSameRun } from '../support/runs.js';
import { shared, sharedTest } from '../support/shared.js';
import { EARTH_COMMANDS, follow, tutorial } from '../support/tutorial.js';

const scratch = serveArchive();
const EGM2008 = shared('data/gravity/EGM2008_120.gfc');
const DAY = [
  shared('data/grace-2003'),
  ...'--body earth --orbit-frame body-fixed --time-scale gps'.split(' '),
  '--eop',
  shared('data/earth/eopc04_14_IAU2000.62-now.txt'),
];

sharedTest(
  "the tutorial's real GRACE day gives the geoid from the default prior, with honest errors",
  async () => {
    const [day, eop, model] = NAMED_FILES['grace-day'].map(({ path }) => `/${path}`);
    files.set(day, graceDayArchive()).set(eop, readFileSync(DAY.at(-1)));
    files.set(model, gzipSync(readFileSync(shared(`data/earth/${basename(model, '.gz')}`))));
    const ends = await follow(EARTH_COMMANDS, scratch(), mirror);
    expect(ends.map(({ status, stderr }) => [status, stderr.includes('warning')])).toEqual([
      [0, false],
      [0, false],
      // The month's field is zero-tide, and the solution tide-free.
      [0, expect.anything()],
      [0, false],
    ]);
    const [, { stdout, stderr }, comparison] = ends;
    expect(stderr).toContain('other Level-1B products (3: ACC1B, SCA1B, THR1B), reports (1)');
    const [quoted, printed] = [tutorial, comparison.stdout].map((text) =>
      /^ *all +\S+ +(\S+) +(\S+)/m.exec(text).slice(1).map(Number),
    );
    printed.forEach((figure, i) => expect(figure / quoted[i]).toBeCloseTo(1, 1));
    expect(readFileSync(scratch('geoid.png')).toString('latin1', 1, 4)).toBe('PNG');
    const [field, yardstick] = await Promise.all([scratch('earth', 'solution.gfc'), EGM2008].map(readModel));
    const geoidError = (degree: number) =>
      selenoidRms(withDegree(difference(field, yardstick), degree), field.radius);
    expect(geoidError(60)).toBeLessThan(1.61);
    expect(geoidError(10)).toBeLessThan(0.25);
    expect(errorsOf(field, yardstick).sigmasRms).toBeGreaterThan(0.6);
    expect(errorsOf(field, yardstick).sigmasRms).toBeLessThan(1.5);

    const { summary, flags } = readResults(scratch('earth'));
    expect(summary).toMatchObject({ body: 'earth', timeScale: 'gps', converged: true, simulated: false });
    expect(summary.geoid.formalError).toBeGreaterThan(1);
    expect(flags).toEqual([]);
    const head = readFileSync(scratch('earth', 'solution.gfc'), 'utf8').split('end_of_head')[0];
    expect(head).toMatch(/body +earth[^]*1e-5\/n\^2[^]*tide_system +tide_free/);
    expect(stdout + head).not.toMatch(/selenoid|lunar/i);
  },
);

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

sharedTest('validate ranks EGM2008, EGM96 and JGM-3 on that day', async () => {
  const models = [EGM2008, shared('data/earth/EGM96.cof'), shared('data/earth/JGM3.cof')];
  const { stdout } = await ebbflow(
    'validate',
    ...DAY,
    ...models.flatMap((file) => ['--model', file]),
    '--model-degree',
    120,
    '--json',
  );
  const [egm2008, egm96, jgm3] = JSON.parse(stdout).models.map(({ medianArc }) => medianArc);
  expect(egm2008).toBeLessThan(0.6e-6);
  expect(egm96).toBeGreaterThan(20 * egm2008);
  expect(jgm3).toBeGreaterThan(egm96);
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
