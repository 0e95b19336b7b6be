import { writeFileSync } from 'node:fs';
import { compare, formatGravityModel, fromRecords, readGravityModel, setAside, validate } from 'ebbflow';
import { EMPTY, map } from 'rxjs';
import { expect, test } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { cleanMission, DAYS, faultyDays, ignore, released } from './days.js';

const scratch = scratchFolder();
const PATHS = [released('days', 'truth.gfc'), released('finished', 'solution.gfc')];
const [truth, solved] = await Promise.all(PATHS.map((path) => readGravityModel(path)));
const earth = { ...truth, name: 'blue', gm: 3.986004415e14, radius: 6_378_136.3 };
const FIT = { forces: ['earth'], threads: 1, onWarning: ignore } as const;
const printed = async (...args: (string | number)[]) => JSON.parse((await ebbflow(...args, '--json')).stdout);

test.each([
  ['whole', [], {}],
  ['cut', ['--model-degree', 2, '--observable', 'range'], { modelDegree: 2, observable: 'range' }],
])('validate gives what the command prints for %s models', async (_, flags, options) => {
  const models = PATHS.flatMap((path) => ['--model', path]);
  const before = structuredClone([truth, solved]);
  const [theirs, ours] = await Promise.all([
    printed('validate', DAYS, ...models, '--forces', 'earth', '--threads', 1, ...flags),
    validate(await faultyDays(), [truth, solved], { ...FIT, ...options }),
  ]);
  expect(ours).toStrictEqual({ ...theirs, models: theirs.models.map(({ file: _file, ...model }) => model) });
  expect(ours.used.arcs).toBeGreaterThan(5);
  expect([truth, solved]).toEqual(before);
});

test('validate takes one field and an operator, and names a field in its warnings', async () => {
  const { mission, span } = await cleanMission(0.125);
  const operator = map((item) =>
    item.kind === 'ranging' && item.time === span.start + 300 ? setAside(item) : item,
  );
  const warnings: string[] = [];
  const options = { ...FIT, operator, modelDegree: 9, onWarning: (text) => warnings.push(text) };
  const { used, models } = await validate(mission, { ...mission.truth, name: 'mine' }, options);
  expect(used).toEqual({ arcs: 3, records: 359 });
  expect(models).toMatchObject([{ name: 'mine', degree: 3, bestIn: 3 }]);
  expect(warnings).toContain('mine: ends at degree 3, below --model-degree 9');
});

test('validate names what it cannot use', async () => {
  const source = await faultyDays();
  await expect(validate(source, [])).rejects.toThrow('at least one gravity field');
  await expect(validate(source, [truth, PATHS[0]])).rejects.toThrow('model 2 is no gravity field');
  await expect(validate(source, earth, FIT)).rejects.toThrow('blue: a model of the Earth, not of the Moon');
  await expect(validate(source, truth, { json: true })).rejects.toThrow('"json" is not an option');
  await expect(validate(fromRecords(EMPTY, source.span), truth, FIT)).rejects.toThrow(
    'the records make no arc',
  );
  const signal = AbortSignal.abort(new Error('too late'));
  await expect(validate(source, truth, { ...FIT, signal })).rejects.toThrow('too late');
});

test('compare gives what the command prints', async () => {
  const ours = compare(truth, solved, { onWarning: ignore });
  expect(ours).toStrictEqual(await printed('compare', ...PATHS));
  expect(ours.selenoid.difference).toBeGreaterThan(0);
});

test("compare has the command's geoid for the Earth, and goes to the lower degree", async () => {
  const short = {
    ...earth,
    degree: 2,
    c: earth.c.slice(0, 6).map((c, i) => (i ? 1.1 * c : c)),
    s: earth.s.slice(0, 6),
    errors: undefined,
  };
  writeFileSync(scratch('a.gfc'), formatGravityModel(short));
  writeFileSync(scratch('b.gfc'), formatGravityModel(earth));
  const ours = compare(short, earth);
  expect(ours).toStrictEqual(await printed('compare', scratch('a.gfc'), scratch('b.gfc')));
  expect(ours).toMatchObject({ geoid: ours.selenoid, b: { degree: 3 }, degrees: [{ degree: 2 }] });
});

test('compare warns of another body and another tide system', () => {
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  compare({ ...truth, tideSystem: 'zero_tide' }, { ...earth, tideSystem: 'tide_free' }, { onWarning });
  expect(warnings).toEqual([
    expect.stringMatching(/^blue: seems to be of another body/),
    expect.stringContaining('tide systems differ'),
  ]);
});

test.each([
  ['it is undefined', undefined],
  ['read the file with readGravityModel', PATHS[0]],
  ['it is a promise', Promise.resolve(truth)],
  ["give the solution's field", { field: truth }],
  ['its gm and radius', { ...truth, gm: 0 }],
  ['c and s must each hold 21 numbers', { ...truth, degree: 5 }],
  ['a coefficient is no finite number', { ...truth, c: truth.c.with(4, NaN) }],
])('compare refuses what is no field: %s', (cause, given) => {
  expect(() => compare(truth, given)).toThrow(`b is no gravity field: ${cause}`);
});
