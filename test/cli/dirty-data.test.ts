// Simulated days with every kind of fault, through the commands.
import { beforeAll, expect, test } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { errorsOf } from '../support/mission.js';
import { readModel, readResults, readTable } from '../support/results.js';

const scratch = scratchFolder();
const MODEL = ['--degree', 8, '--forces', 'none'];
const SAMPLING = 20;
let faults;
let results;

const ofKind = (...kinds) => faults.filter(({ kind }) => kinds.includes(kind));
const key = ({ time, stream }) => `${stream} ${time}`;

beforeAll(async () => {
  // A quarter of the usual records, so fewer spikes and gaps.
  const rates = ['--spikes-per-day', 4, '--gaps-per-day', 3];
  const mission = ['--days', 14, '--sampling', SAMPLING, '--faults', 'all', ...rates];
  await ebbflow('simulate', ...mission, ...MODEL, '--out', scratch('days'));
  // The true prior saves the passes that only find the field.
  const shortCut = ['--prior', scratch('days', 'truth.gfc'), '--passes', 2];
  await ebbflow(
    'replay',
    scratch('days'),
    ...MODEL,
    ...shortCut,
    '--headless',
    '--threads',
    1,
    '--out',
    scratch('run'),
  );
  faults = readTable(scratch('days', 'faults.csv'));
  results = readResults(scratch('run'));
});

test('every blunder, duplicate and spike is flagged, and hardly a sound record', () => {
  const planted = ofKind('spike', 'blunder', 'duplicate');
  const flagged = new Set(results.flags.map(key));
  expect(ofKind('spike').length).toBeGreaterThan(50);
  expect(planted.filter((fault) => !flagged.has(key(fault)))).toEqual([]);

  const faulty = new Set(planted.map(key));
  const judged = results.flags.filter(({ reason }) => reason !== 'no-orbit' && reason !== 'short-arc');
  const sound = judged.filter((flag) => !faulty.has(key(flag)));
  expect(sound.length / results.summary.records.ranging.read).toBeLessThan(1e-4);
});

test('99 % of the records are used', () => {
  for (const { read, used } of Object.values(results.summary.records))
    expect(used / read).toBeGreaterThan(0.99);
});

test('an arc within a noisy spell has 30 times the sigma', () => {
  const within = results.arcs.filter(({ start, end }) =>
    ofKind('noisy-spell').some((spell) => +spell.time <= +start && +end <= +spell.end),
  );
  expect(within.length).toBeGreaterThan(0);
  for (const arc of within) expect(Math.abs(arc.weight_sigma / 30e-6 - 1)).toBeLessThan(0.25);
});

test('the formal errors are honest', async () => {
  const [solution, truth] = await Promise.all(
    [scratch('run', 'solution.gfc'), scratch('days', 'truth.gfc')].map(readModel),
  );
  const { sigmasRms } = errorsOf(solution, truth);
  expect(sigmasRms).toBeGreaterThan(0.7);
  expect(sigmasRms).toBeLessThan(1.4);
});
