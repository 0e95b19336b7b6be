// The live solution of a replay that is so fast that nearly all its simulated arcs still wait after the last record.
import { expect, test } from 'vitest';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { Estimator } from '#dist/estimator/estimator.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import {
  archiveOf,
  arcsOf,
  formalError,
  localTasks,
  problemOf,
  simulateMission,
  trueError,
} from '../support/mission.js';

test('it linearises them once, tells how far it is, and knows its error', async () => {
  const { truth, records } = simulateMission({ days: 22, degree: 40, sampling: 40, seed: 4 });
  const arcs = arcsOf(records);
  const settings = { degree: 32, weights: 'height', solver: 'iterative', streamingDegree: 2, errorDraws: 2 };
  const tasks = localTasks();
  let linearised = 0;
  const arcLiveOperator = (input) => (linearised++, tasks.arcLiveOperator(input));
  const pool = { tasks: { ...tasks, arcLiveOperator }, threads: 1, arcsAhead: 2, matrixMs: 0 };
  const estimator = await Estimator.create(problemOf(degreeTwoMoon(), settings), pool, { epochs: 0 });
  await estimator.add(arcs[0]);
  await estimator.liveStep(STREAMING, archiveOf(arcs));
  for (const arc of arcs.slice(1)) await estimator.add(arc);

  const progress = [];
  let solution;
  for await (const step of estimator.refine(STREAMING, archiveOf(arcs), {})) {
    if (step.kind === 'intake') progress.push(step.progress);
    if (step.kind === 'solution') ({ solution } = step);
    if (step.kind === 'revision') break;
  }
  expect(linearised).toBe(1 + arcs.length);
  expect(progress).toEqual([0, 250 / arcs.length, 500 / arcs.length, 1]);
  expect(solution.arcs).toBe(arcs.length);
  expect(Math.abs(Math.log2(trueError(solution, truth) / formalError(solution)))).toBeLessThan(1);
});
