// The iterative live solution, on simulated arcs over half of the Moon, in a field that is rougher than the solution.
import { afterEach, expect, test, vi } from 'vitest';
import { pack, unpack } from '#dist/base/packing.js';
import { median } from '#dist/base/statistics.js';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { withDegree } from '#dist/physics/field.js';
import {
  archiveOf,
  arcsOf,
  formalError,
  localEstimator,
  problemOf,
  simulateMission,
  trueError,
} from '../support/mission.js';

const degree = 16;
const { truth, records } = simulateMission({ days: 6, degree: 22, sampling: 60, seed: 2 });
const arcs = arcsOf(records).filter((_, i) => i % 3 === 0);
const archive = archiveOf(arcs);
const problem = problemOf(degreeTwoMoon(), {
  degree,
  weights: 'height',
  solver: 'iterative',
  streamingDegree: 2,
  errorDraws: 3,
});
const priorError = trueError({ field: withDegree(degreeTwoMoon(), degree) }, truth);

afterEach(() => vi.restoreAllMocks());

/** Where nothing is omitted, the error is all the iteration's own. */
const smooth = simulateMission({ days: 6, degree, sampling: 60, seed: 3 });
const smoothArcs = arcsOf(smooth.records).filter((_, i) => i % 3 === 0);

async function estimatorWith(someArcs) {
  const estimator = await localEstimator(problem);
  for (const arc of someArcs) await estimator.add(arc);
  return estimator;
}

/** The steps until it has no more to do. */
async function stepsOf(estimator, state = STREAMING, from = archive) {
  const steps = [await estimator.liveStep(state, from)];
  while (steps.at(-1).hasMore) steps.push(await estimator.liveStep(state, from));
  return steps;
}

/** On this clock each step has time for one iteration. */
function hurry() {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 2000));
}

function expectHonest(solution, field = truth) {
  expect(Math.abs(Math.log(trueError(solution, field) / formalError(solution)))).toBeLessThan(Math.log(3));
}

test("it has the run's degree and the newest arc from the start, gains on the prior, and knows its error", async () => {
  const estimator = await estimatorWith([]);
  const errors = [];
  const residuals = { before: new Map(), after: new Map() };
  for (let first = 0; first < arcs.length; first += 12) {
    for (const arc of arcs.slice(first, first + 12)) await estimator.add(arc);
    const steps = await stepsOf(estimator);
    expect(steps[0].solution).toMatchObject({
      field: { degree },
      time: estimator.extent.last.end,
      arcs: first + 12,
    });
    for (const { start, moment, residualRms } of steps.flatMap((step) => step.residuals))
      residuals[moment].set(start, residualRms);
    expectHonest(steps.at(-1).solution);
    errors.push(trueError(steps.at(-1).solution, truth));
  }
  // The unflown half keeps 0.7 of the prior's error.
  expect(Math.max(...errors)).toBeLessThan(0.9 * priorError);
  expect([residuals.before.size, residuals.after.size]).toEqual([arcs.length, arcs.length]);
  expect(median([...residuals.after.values()])).toBeLessThan(0.7 * median([...residuals.before.values()]));
});

test('an early stop makes the estimate of the error larger, and leaves it honest', async () => {
  const estimator = await estimatorWith(smoothArcs);
  hurry();
  const solutions = (await stepsOf(estimator, STREAMING, archiveOf(smoothArcs))).map(
    ({ solution }) => solution,
  );
  const [early, late] = [solutions[2], solutions.at(-1)];
  expect(formalError(early)).toBeGreaterThan(1.3 * formalError(late));
  for (const solution of [early, late]) expectHonest(solution, smooth.truth);
});

test('an arc that comes in the middle of a cycle is in the next solution, which fits it better', async () => {
  const estimator = await estimatorWith(smoothArcs.slice(0, -1));
  const step = () => estimator.liveStep(STREAMING, archiveOf(smoothArcs));
  hurry();
  for (let k = 0; k < 4; k++) await step();
  await estimator.add(smoothArcs.at(-1));
  const { solution, residuals } = await step();
  expect(solution.arcs).toBe(smoothArcs.length);
  expect(residuals).toMatchObject(
    ['before', 'after'].map((moment) => ({ moment, start: smoothArcs.at(-1).time })),
  );
  expect(residuals[1].residualRms).toBeLessThan(residuals[0].residualRms);
});

test('from a snapshot it goes on where it was, and tests no arc that it has used', async () => {
  const estimator = await estimatorWith(arcs.slice(0, -1));
  const { solution: before } = (await stepsOf(estimator)).at(-1);
  const saved = await estimator.snapshot(STREAMING, ({ dense, iterative }) =>
    unpack(pack({ dense, iterative })),
  );
  const resumed = await localEstimator(problem);
  await resumed.restore(saved, async () => undefined);
  await resumed.add(arcs.at(-1));
  hurry();
  const { solution, residuals } = await resumed.liveStep(STREAMING, archive);
  expect(trueError(solution, before.field)).toBeLessThan(0.3 * trueError(before, truth));
  expect(Math.abs(Math.log(formalError(solution) / formalError(before)))).toBeLessThan(0.2);
  expect(residuals.filter(({ moment }) => moment === 'before').map(({ start }) => start)).toEqual([
    arcs.at(-1).time,
  ]);
});

test('after the passes of an endless run it goes on from their result, at their degree', async () => {
  const estimator = await estimatorWith(arcs.slice(0, -2));
  let [state, final] = [];
  for await (const step of estimator.refine(STREAMING, archive, { passes: 2 }))
    [state, final] = [step.state ?? state, step.solution ?? final];
  for (const arc of arcs.slice(-2)) await estimator.add(arc);
  const { solution } = (await stepsOf(estimator, state)).at(-1);
  expect(solution).toMatchObject({ field: { degree }, arcs: arcs.length });
  expect(trueError(solution, truth)).toBeLessThan(1.1 * trueError(final, truth));
  expectHonest(solution);
  expect(estimator.hasGrownSince(state)).toBe(false);
});

test('a lower live degree has errors of its own, and the final solution still has the full one', async () => {
  const estimator = await estimatorWith(arcs);
  const { solution } = await estimator.liveStep(STREAMING, archive, 8);
  expect([solution.field.degree, solution.errorDraws[0].length]).toEqual([8, 9 * 10]);
  expectHonest(solution);
  let final;
  for await (const step of estimator.refine(STREAMING, archive, { passes: 1 }))
    final = step.solution ?? final;
  expect(final.field.degree).toBe(degree);
  expectHonest(final);
});
