// The main job on a real day of GRACE. EGM2008 is the yardstick, and enters neither prior nor defaults.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { NAMED_FILES } from '#dist/download/archive.js';
import { difference, withDegree } from '#dist/physics/field.js';
import { selenoidRms } from '#dist/physics/spectrum.js';
import { files, mirror, serveArchive } from '../download/fake-archive.js';
import { ebbflow } from '../support/command.js';
import { DAY, EGM2008, graceDayArchive } from '../support/grace-day.js';
import { errorsOf } from '../support/mission.js';
import { readModel, readResults } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';
import { EARTH_COMMANDS, follow, tutorial } from '../support/tutorial.js';

const scratch = serveArchive();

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
      [0, true],
    ]);
    expect(ends[3].stderr.match(/^warning: .*/gm)).toEqual([
      expect.stringContaining('has a doubt (residuals)'),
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
