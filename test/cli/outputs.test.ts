import { spawnSync } from 'node:child_process';
import {
  closeSync,
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { relative } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { withFlagsRepeated } from '../../src/cli/globs.js';
import { check } from '#dist/jobs/check/check.js';
import { clone } from '#dist/jobs/clone.js';
import { demo } from '#dist/jobs/demo/demo.js';
import { guardFile, guardRun } from '#dist/jobs/shared/guard-outputs.js';
import { readModelFor } from '#dist/jobs/shared/model/load-model.js';
import { simulate } from '#dist/jobs/simulate/simulate.js';
import { study } from '#dist/jobs/study/study.js';
import { validate } from '#dist/jobs/validate/validate.js';
import { fromFiles, replay } from '#dist/library/index.js';
import { resolveOptions } from '#dist/options/declare.js';
import { SIMULATE_OPTIONS } from '#dist/options/simulate-options.js';
import { scratchFolder, startEbbflow } from '../support/command.js';

const scratch = scratchFolder();
const quiet = () => undefined;
const frontEnd = { say: quiet, warn: quiet, progress: quiet };
const REFUSED = /is an input, and would be overwritten/;
const [days, truth] = [scratch('days'), scratch('days', 'truth.gfc')];
const fly = (flags = {}) =>
  simulate(
    resolveOptions(SIMULATE_OPTIONS, { out: days, days: 0.002, degree: 2, forces: 'none', ...flags }),
    frontEnd,
  );

function save(folder: string, name: string, content: string | Buffer = readFileSync(truth)) {
  mkdirSync(scratch(folder), { recursive: true });
  writeFileSync(scratch(folder, name), content);
  return scratch(folder, name);
}

beforeAll(() => fly());

test('no path to a model lets its clone overwrite it', async () => {
  const model = save('clone', 'model.gfc');
  symlinkSync(model, scratch('clone', 'soft.gfc'));
  symlinkSync(model, scratch('clone', '.drafted.gfc.part'));
  linkSync(model, scratch('clone', 'hard.gfc'));
  symlinkSync(scratch('clone'), scratch('alias'));
  const others = ['soft.gfc', 'hard.gfc', 'drafted.gfc'].map((name) => scratch('clone', name));
  for (const out of [model, relative('.', model), scratch('alias', 'model.gfc'), ...others])
    await expect(clone(model, { out, seed: 1 }, frontEnd)).rejects.toThrow(REFUSED);
  expect(readFileSync(model)).toEqual(readFileSync(truth));
});

test('each job refuses an input that is one of its results', async () => {
  const records = save('csv', 'arcs.csv', 'time,rate\n383832000,0.1\n383832005,0.1\n');
  const scenario = save('study', 'table.csv', '{"runs":[{"name":"a"}]}');
  const config = save('config', 'summary.json', '{}');
  const jobs = [
    () => validate([scratch('csv')], { model: [truth], out: records }, frontEnd),
    () => validate([days], { model: [truth], config, out: config }, frontEnd),
    () => check([scratch('csv')], { out: scratch('csv') }, frontEnd).forEach(quiet),
    () => check([days], { config, out: scratch('config') }, frontEnd).forEach(quiet),
    () => demo({ prior: truth, out: days }, frontEnd).forEach(quiet),
    () => study(scenario, { out: scratch('study') }, {}, frontEnd),
    () => fly({ truth: save('flown', 'faults.csv'), out: scratch('flown') }),
  ];
  for (const job of jobs) await expect(job()).rejects.toThrow(REFUSED);
});

test("the library's run overwrites neither its models nor the files of its source", async () => {
  const [source, out] = [await fromFiles(days), scratch('run')];
  const solution = save('run', 'solution.gfc');
  const exported = save('run/normals', 'prior.gfc');
  for (const options of [{ prior: solution }, { reference: solution }, { prior: exported, export: true }])
    await expect(replay(source, { out, ...options })).rejects.toThrow(REFUSED);
  cpSync(days, scratch('other', 'checkpoints'), { recursive: true });
  await expect(replay(await fromFiles(scratch('other')), { out: scratch('other') })).rejects.toThrow(REFUSED);
  expect(existsSync(scratch('run', 'store'))).toBe(false);
});

test("a job's earlier results among its records are no input", async () => {
  save('again', 'solution.gfc');
  save('again', 'summary.json', '{}');
  save('again', 'flags.csv', 'time,stream,reason,detail\n');
  save('again/normals', 'prior.gfc');
  const table = save('again', 'arcs.csv', 'start,end,epochs,sigma\n');
  const inputs = { files: [save('again', 'truth.gfc')], records: [scratch('again'), table] };
  await expect(
    guardRun({ out: scratch('again'), export: true }, inputs, ['solution']),
  ).resolves.toBeUndefined();
  await expect(guardFile(table, inputs, 'arcs')).resolves.toBeUndefined();
});

test('a truth flown without tides is zero-tide, and a folder that calls it tide-free is still its own', async () => {
  const warnings: string[] = [];
  const run = { settings: { forces: [] }, kernels: [] };
  expect((await readModelFor(run, truth, (warning) => warnings.push(warning))).tideSystem).toBe('zero_tide');
  expect(warnings).toEqual([]);
  save('old', 'truth.gfc', readFileSync(truth, 'utf8').replace('zero_tide', 'tide_free'));
  await expect(fly({ out: scratch('old') })).resolves.toBeUndefined();
});

test('the files of a glob go to their flag, and records stay input', async () => {
  const [a, b] = ['a.bpc', 'b.bsp'].map((name) => save('glob', name, 'DAF/SPK '));
  const label = save('glob', 'a.lbl', 'PDS_VERSION_ID = PDS3\n');
  const list = save('glob', 'burns.csv', 'start,end\n2012-03-07T10:00:00,2012-03-07T10:01:00\n');
  const model = save('glob', 'model.gfc');
  const warnings: string[] = [];
  const spread = (...words: string[]) => withFlagsRepeated(words, (warning) => warnings.push(warning));
  expect(await spread('--kernel', a, label, b, days)).toEqual(['--kernel', a, label, '--kernel', b, days]);
  expect(await spread(`--model=${model}`, truth, days, truth)).toEqual([
    `--model=${model}`,
    '--model',
    truth,
    days,
    truth,
  ]);
  expect(await spread('--manoeuvres', 'x', list)).toEqual(['--manoeuvres', 'x', '--manoeuvres', list]);
  await expect(spread('--prior', model, truth)).rejects.toThrow('--prior takes one model');
  // An archive of days may hold a model too.
  spawnSync('tar', ['cf', 'days.tar', 'days'], { cwd: scratch() });
  expect(await spread('--prior', model, scratch('days.tar'))).toHaveLength(3);
  expect(warnings).toEqual([]);
  await spread('replay', days, b);
  expect(warnings).toEqual([expect.stringContaining('b.bsp: is a SPICE kernel')]);
});

test.each([[['--help']], [['compare', truth, truth]]])('output that cannot be written fails: %s', (args) => {
  const readOnly = openSync(truth, 'r');
  const { status, stderr } = spawnSync(process.execPath, ['dist/cli/main.js', ...args], {
    stdio: ['ignore', readOnly, 'pipe'],
  });
  closeSync(readOnly);
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('cannot write to standard output')]);
});

test('a reader that has gone is no failure', async () => {
  const { child, done } = startEbbflow(['compare', truth, truth]);
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 0, stderr: '' });
});
