// What is foretold of the iterative solver, against runs on simulated data.
import { afterEach, expect, test, vi } from 'vitest';
import { forecast, solvesToGo } from '#dist/estimator/driver/forecast.js';
import { Rules } from '#dist/estimator/driver/rules.js';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { arcsOf, estimateFrom, problemOf, simulateMission } from '../support/mission.js';

const DAY = 86_400;

afterEach(() => vi.restoreAllMocks());

const REAL_MODEL = {
  estimate: ['gm', 'k2', 'time-bias'],
  empirical: ['wander', 'radiation-each', 'moonlight', 'sunlit'],
};
const epochsAt5s = (days) => (days * DAY) / 5;

// On two cores: docs/high-degree.md, docs/rehearsal.md and docs/scaling.md. Nothing was fitted to the first two.
test.each([
  ['full-resolution', 8.8, epochsAt5s(90), { degree: 420 }],
  ['thesis-200', 3, epochsAt5s(90), { degree: 200, weights: 'fixed' }, 1],
  ['full-resolution-month', 1.7, epochsAt5s(28), { degree: 210 }],
  ['dress-rehearsal-run', 10.6, epochsAt5s(90), { degree: 420, ...REAL_MODEL }],
  ['both-missions-run', 44, 6.2e6, { degree: 660, ...REAL_MODEL }],
])(
  'the forecast of %s is within a factor of 1.5 of its measured %d minutes',
  (_, minutes, epochs, settings, passes) => {
    const { seconds } = forecast({ solver: 'iterative', estimate: [], ...settings }, epochs, 2, passes);
    expect(Math.abs(Math.log(seconds / 60 / minutes))).toBeLessThan(Math.log(1.5));
  },
);

test("the plan has a run's kinds of solve, and the time left follows the time that the run then takes", async () => {
  const { records } = simulateMission({ days: 12, degree: 5, sampling: 60 });
  const arcs = arcsOf(records).filter((_, i) => i % 16 === 0);
  const settings = { degree: 5, solver: 'iterative', streamingDegree: 2, errorDraws: 1, estimate: ['k2'] };
  const problem = problemOf(degreeTwoMoon(), settings);
  // On this clock a pass takes ten seconds, and an iteration one.
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => 1000 * now);
  const guesses = [];
  const solves = new Map();
  await estimateFrom(arcs, problem, 2, ({ state, ladder }) => {
    if (ladder?.iteration > 0)
      solves.set(`${state.pass} ${ladder.solvesFor}`, { followsPass: ladder.solvesFor === 'field' });
    if (ladder) guesses.push({ ...ladder, now });
    now += state.phase === 'linearising' ? 10 : 1;
  });
  expect(solvesToGo(new Rules(problem.settings, 3), 1e3, STREAMING)).toMatchObject([...solves.values()]);
  expect(guesses[0].secondsLeft).toBeUndefined();
  for (const fraction of [0.2, 0.4, 0.6]) {
    const guess = guesses.find((one) => one.now >= fraction * now);
    expect(Math.abs(Math.log2(guess.secondsLeft / (now - guess.now)))).toBeLessThan(1);
  }
});
