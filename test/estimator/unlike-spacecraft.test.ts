// The simulator's boxes against the estimator's sphere.
import { arcsOf, simulate } from 'ebbflow';
import { expect, test } from 'vitest';
import { rms } from '#dist/base/statistics.js';
import { arcResiduals } from '#dist/estimator/arc/fit.js';
import { ArcContext } from '#dist/estimator/arc/context.js';
import { linearise } from '#dist/estimator/problem.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { problemOf } from '../support/mission.js';

const MODEL = { degree: 4, forces: ['earth', 'radiation', 'relativity'], mass: 220 };

test('each kind of empirical acceleration takes up more of a box, and all together leave the noise', async () => {
  const mission = await simulate({
    ...MODEL,
    mission: 'primary',
    days: 0.125,
    elements: '1793000,0.005,90,110,0,0',
    faults: 'none',
    dumpDays: 0,
    timeBias: 0,
  });
  const arcs = [];
  for await (const arc of arcsOf(mission)) arcs.push(arc);
  const misfit = (empirical) => {
    const settings = { ...MODEL, empirical, sigmaEmpirical: 1e-9, sigmaRanging: 3e-8, sigmaPosition: 3 };
    const context = new ArcContext(linearise(problemOf(mission.truth, settings)), chooseAlgebra('auto'));
    return rms(arcs.map((arc) => arcResiduals(context, arc).residualRms));
  };
  const kinds = ['radiation-each', 'moonlight', 'sunlit', 'wander'];
  const misfits = [0, 1, 2, 3, 4].map((count) => misfit(kinds.slice(0, count)));
  expect(misfits).toEqual(misfits.toSorted((a, b) => b - a));
  expect(new Set(misfits).size).toBe(5);
  expect(misfits[0]).toBeGreaterThan(1e-7);
  expect(misfits[4] / 3e-8).toBeCloseTo(1, 1);
});
