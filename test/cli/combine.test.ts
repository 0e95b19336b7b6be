import { cpSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { errorsOf } from '../support/mission.js';
import { readModel } from '../support/results.js';
import { exportedRuns, SECOND } from './exported-runs.js';

const { scratch, run, solutionOf, jsonOf, combine } = exportedRuns();

beforeAll(() => run('second', ...SECOND));

test('two half-runs combined equal the whole run', async () => {
  expect((await combine('both', ['first', 'second/normals'], '--weights', 'fixed')).status).toBe(0);
  const [both, whole] = await Promise.all(['both', 'whole'].map(solutionOf));
  expect(errorsOf(both, whole).sigmasRms).toBeLessThan(1e-3);
  expect(both.errors.c.at(-1) / whole.errors.c.at(-1)).toBeCloseTo(1, 6);
  const [ours, theirs] = ['both', 'whole'].map((name) => jsonOf(name, 'summary.json'));
  expect(ours.arcs).toBe(theirs.arcs);
  expect(Math.abs(ours.parameters.k2.value - theirs.parameters.k2.value)).toBeLessThan(
    1e-3 * theirs.parameters.k2.sigma,
  );
});

test('the exported files are the documented ones: the solution satisfies them', async () => {
  const numbers = (name: string) =>
    new Float64Array(new Uint8Array(readFileSync(scratch('whole', 'normals', name))).buffer);
  const [matrix, rightSide, point] = ['matrix.f64', 'right-side.f64', 'point.f64'].map(numbers);
  const [solution, prior] = await Promise.all([
    solutionOf('whole'),
    readModel(scratch('whole', 'normals', 'prior.gfc')),
  ]);
  const correction: number[] = [];
  for (let m = 0; m <= 5; m++)
    for (const kind of m === 0 ? 'c' : 'cs')
      for (let n = Math.max(2, m); n <= 5; n++)
        correction.push(solution[kind][(n * (n + 1)) / 2 + m] - prior[kind][(n * (n + 1)) / 2 + m]);
  correction.push(
    jsonOf('whole', 'summary.json').parameters.k2.value -
      jsonOf('whole', 'normals', 'normals.json').settings.k2,
  );
  const size = correction.length;
  expect(matrix).toHaveLength((size * (size + 1)) / 2);
  const at = (i: number, j: number) => (i > j ? at(j, i) : matrix[i * size - (i * (i - 1)) / 2 + j - i]);
  rightSide.forEach((value, i) => {
    const product = correction.reduce((sum, x, j) => sum + at(i, j) * (x - point[j]), 0);
    expect(Math.abs(product - value) / Math.sqrt(at(i, i))).toBeLessThan(1e-4);
  });
});

test('what cannot be combined is named', async () => {
  const copy = (name: string, change = (_index) => undefined) => {
    cpSync(scratch('second', 'normals'), scratch(name), { recursive: true });
    const index = jsonOf(name, 'normals.json');
    change(index);
    writeFileSync(scratch(name, 'normals.json'), JSON.stringify(index));
    return name;
  };
  truncateSync(scratch(copy('short'), 'matrix.f64'), 1000);
  const cases = {
    first: 'hold the same equations',
    days: 'Repeat its replay command with --export',
    short: 'matrix.f64 is cut short',
    [copy('turned', (index) => void (index.frame = 'MOON_PA_DE421 from a.bpc'))]: 'are in different frames',
    [copy('newer', (index) => void (index.format = 2))]: 'has format 2',
    [copy('edited', (index) => void (index.squares = 'many'))]: 'normals.json: squares',
  };
  for (const [name, cause] of Object.entries(cases))
    expect(await combine('refused', ['first', name])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  expect(await combine('whole', ['first'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('holds a run'),
  });
  expect((await combine('overlapping', ['first', 'whole'])).stderr).toContain('count twice');
});
