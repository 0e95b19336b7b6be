// The driver's state: where it leads, and that a run goes on from any snapshot of it. The data are simulated.
import { expect, test } from 'vitest';
import { pack, unpack } from '#dist/base/packing.js';
import { constraintFor } from '#dist/estimator/driver/kaula.js';
import { Rules } from '#dist/estimator/driver/rules.js';
import { isIterative } from '#dist/estimator/driver/schedule.js';
import { Unknowns } from '#dist/estimator/unknowns.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import {
  archiveOf,
  arcsOf,
  errorsOf,
  estimateFrom,
  formalError,
  localEstimator,
  problemOf,
  simulateMission,
} from '../support/mission.js';

const { records } = simulateMission({ days: 12, degree: 4, sampling: 60 });
const arcs = arcsOf(records).filter((_, i) => i % 16 === 0);
const MODEL = { degree: 4, weights: 'height', estimate: ['k2'] };

/** A whole run, and for each of the states that `isWanted`, its snapshot as it would be stored. */
async function runWithSnapshots(problem, isWanted) {
  const [states, snapshots] = [[], []];
  const whole = await estimateFrom(arcs, problem, undefined, async (step, estimator) => {
    states.push({ state: step.state, packed: pack(step.state) });
    if (!isWanted(step)) return;
    await estimator.snapshot(step.state, ({ matrix, ...saved }) =>
      snapshots.push({ saved: pack(saved), arrays: matrix.arrays.map((array) => array.slice()) }),
    );
  });
  // No state was changed after it was given out.
  expect(states.every(({ state, packed }) => Buffer.compare(pack(state), packed) === 0)).toBe(true);
  const phases = states.map(({ state }) => state.phase);
  return { whole, snapshots, phases: phases.filter((phase, i) => phase !== phases[i - 1]).join(', ') };
}

async function resumedFrom({ saved, arrays }, problem) {
  const estimator = await localEstimator(problem);
  const restored = unpack(saved);
  await estimator.restore(restored, async (targets) => targets.forEach((target, k) => target.set(arrays[k])));
  const solutions = [];
  for await (const step of estimator.refine(restored.state, archiveOf(arcs)))
    if (step.origin === 'pass') solutions.push(step.solution);
  return solutions;
}

test('a dense run goes on from the snapshot of each of its states, to the same digits', async () => {
  const problem = problemOf(degreeTwoMoon(), MODEL);
  const { whole, snapshots, phases } = await runWithSnapshots(problem, () => true);
  expect(phases).toMatch(/^solving(, linearising, solving){2,}, done$/);
  for (const snapshot of snapshots) {
    const solutions = await resumedFrom(snapshot, problem);
    expect(solutions).toEqual(whole.passes.slice(-solutions.length));
  }
});

test('an iterative run goes on from the middle of its last live solve, of a pass, and of its errors', async () => {
  const problem = problemOf(degreeTwoMoon(), {
    ...MODEL,
    solver: 'iterative',
    streamingDegree: 2,
    errorDraws: 2,
  });
  const seen = new Set();
  const isFirstOfItsPhase = ({ ladder, state: { phase } }) =>
    ladder?.iteration === 1 && !seen.has(phase) && seen.add(phase);
  const { whole, snapshots, phases } = await runWithSnapshots(problem, isFirstOfItsPhase);
  expect(phases).toMatch(/^streaming, (linearising, solving, ){2,}errors, done$/);
  expect([whole.converged, snapshots.length]).toEqual([true, 3]);
  for (const snapshot of snapshots) {
    const solutions = await resumedFrom(snapshot, problem);
    expect(errorsOf(solutions.at(-1).field, whole.solution.field).sigmasRms).toBeLessThan(0.1);
    expect(formalError(solutions.at(-1)) / formalError(whole.solution)).toBeCloseTo(1, 1);
  }
});

test.each([
  ['converged', 0, 'converged'],
  ['iteration-limit', 0, 'iteration-limit'],
  ['breakdown', 1e6, 'breakdown'],
  ['converged', 1e6, 'pass-limit'],
  ['levelled', 1e6, 'converged', 0.2],
  ['levelled', 1e6, 'pass-limit', 2],
])(
  'a last solve that ends as %s with a gain of %d ends the passes as %s',
  (stop, gain, ending, stepInErrors) => {
    const rules = new Rules(
      problemOf(undefined, { degree: 2, weights: 'fixed', solver: 'iterative' }).settings,
      1,
    );
    const correction = new Float64Array(5);
    const state = { phase: 'solving', pass: 2, passesSolved: 0, correction };
    const pass = { arcs: new Map(), noise: [], spectra: [], squares: 1e7 };
    const next = rules.afterSolve(state, pass, {
      correction,
      sigma0: 1,
      gain,
      gainToGo: 0,
      stop,
      stepInErrors,
    });
    expect(next).toMatchObject({ phase: 'errors', ending });
  },
);

test.each([
  ['matrix-free', 100, 0.8, 200, 'errors'],
  ['matrix-free', 100, 1.2, 200, 'linearising'],
  ['matrix-free', 100, 0.8, 5, 'linearising'],
  ['matrix-free', 100, 0.8, undefined, 'linearising'],
  ['matrix-free', 100, 0.2, undefined, 'errors'],
  ['matrix-free', 60, 0.8, 200, 'linearising'],
  ['dense', 100, 0.8, 200, 'linearising'],
])(
  'a %s pass at degree %d that moves %d sigmas, after %s, leads to %s',
  (form, degree, step, lastStep, phase) => {
    const rules = new Rules(problemOf(undefined, { degree: 2, weights: 'fixed' }).settings);
    const correction = new Float64Array(Unknowns.count(degree, []));
    const state = { phase: 'solving', pass: 3, passesSolved: 1, correction, lastStep };
    const pass = { form, arcs: new Map(), noise: [], spectra: [], squares: 1e7 };
    const solved = {
      correction,
      sigma0: 1,
      gain: step ** 2 * correction.length,
      gainToGo: 0,
      stop: 'converged',
    };
    expect(rules.afterSolve(state, pass, solved).phase).toBe(phase);
    // A solve that is far from its end is never the last.
    expect(rules.afterSolve(state, pass, { ...solved, gainToGo: solved.gain }).phase).toBe('linearising');
  },
);

test('auto is dense to degree 120', () => {
  expect([120, 121].map((degree) => isIterative({ solver: 'auto', degree }))).toEqual([false, true]);
});

test.each([
  [0.09, false],
  [0.11, true],
])(
  "with an error of %d of Kaula's rule at one degree, --kaula auto keeps the rule: %s",
  async (fraction, isKept) => {
    const unknowns = new Unknowns(5);
    const errors = Float64Array.from(
      unknowns.coefficients,
      ({ n }) => ((n === 4 ? fraction : 0.01) * 2.5e-4) / n ** 2,
    );
    const solver = { unknowns, freeErrors: async () => errors, expectedSigma0: async () => 1 };
    expect((await constraintFor(solver, { kaula: 'auto' })) !== undefined).toBe(isKept);
  },
);
