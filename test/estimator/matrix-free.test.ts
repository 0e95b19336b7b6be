// The matrix-free system by itself, on three simulated arcs.
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { localKeeper } from '#dist/estimator/system/matrix-free/arc-keeper.js';
import { MatrixFreeSystem } from '#dist/estimator/system/matrix-free/matrix-free-system.js';
import { NormalOperator } from '#dist/estimator/system/matrix-free/normal-operator.js';
import { Twins } from '#dist/estimator/system/matrix-free/twins.js';
import { Unknowns } from '#dist/estimator/unknowns.js';
import { dot } from '#dist/linalg/matrix.js';
import { archiveOf, arcsOf, localTasks, problemOf, simulateMission } from '../support/mission.js';

test('the product with the normal matrix is symmetric, with a filter, a gap and a parameter too', async () => {
  const { truth, records } = simulateMission({ days: 0.15, degree: 6, sampling: 30 });
  const holed = arcsOf(records)
    .slice(0, 3)
    .map((arc) => {
      const [range, rate, acceleration] = [arc.range, arc.rate, arc.acceleration].map((series) =>
        series.with(40, NaN),
      );
      return { ...arc, range, rate, acceleration };
    });
  const pool = { tasks: localTasks(), threads: 1, arcsAhead: 2 };
  const problem = problemOf(truth, { degree: 6, observable: 'acceleration', estimate: ['k2'] });
  const unknowns = new Unknowns(6, ['k2']);
  const [operator, twins] = [new NormalOperator(unknowns, 6, truth, pool), new Twins(problem, unknowns, 1)];
  const system = new MatrixFreeSystem(problem, {
    pool,
    unknowns,
    twins: () => twins,
    arcs: () => ({ starts: holed.map(({ time }) => time), epochs: 360 }),
    keeper: { ...localKeeper(problem, pool), operatorOf: () => operator },
  });
  const noise = [{ step: 30, power: Float64Array.from({ length: 17 }, (_, band) => 4 / (1 + band)) }];
  const correction = new Float64Array(unknowns.size);
  const request = { correction, passesSolved: 1, variances: { noise, redundancyRatio: 1 } };
  for await (const { outcome } of system.linearise(request, archiveOf(holed)))
    expect(outcome.unfit).toBeUndefined();
  expect(system.arcs.size).toBe(3);
  const random = new Random(1, 'vectors');
  const [x, y] = [0, 1].map(() => correction.map(() => random.normal()));
  expect(dot(await operator.times(x), y) / dot(x, await operator.times(y))).toBeCloseTo(1, 9);
});
