import { afterEach, expect, test, vi } from 'vitest';
import { forecast } from '#dist/estimator/iterative/forecast.js';
import { solvesToGo } from '#dist/estimator/iterative/plan.js';
import { TimeLeft } from '#dist/estimator/iterative/time-left.js';

const DAY = 86_400;
const COURSE = { rungs: [140, 280, 420], mostPasses: 8, draws: 2, columns: 3 };

const forecastOf = ({ degree = 420, epochs = 1e6, days = 90, threads = 2, errorDraws = undefined }) =>
  forecast({ degree, estimate: [], errorDraws }, { epochs, seconds: days * DAY }, threads);

afterEach(() => vi.restoreAllMocks());

test("a run's forecast grows with its data and degree, and shrinks with its threads and draws", () => {
  const usual = forecastOf({});
  for (const larger of [forecastOf({ degree: 660 }), forecastOf({ epochs: 4e6 })]) {
    expect(larger.seconds).toBeGreaterThan(usual.seconds);
    expect(larger.diskBytes).toBeGreaterThan(usual.diskBytes);
  }
  expect(forecastOf({ threads: 1 }).seconds).toBe(2 * usual.seconds);
  expect(forecastOf({ errorDraws: 0 }).seconds).toBeLessThan(usual.seconds);
});

test('the same epochs take longer when they lie on too few tracks for the degree', () => {
  expect(forecastOf({ days: 14 }).seconds).toBeGreaterThan(1.5 * forecastOf({}).seconds);
  expect(forecastOf({ days: 14, degree: 140 })).toEqual(forecastOf({ degree: 140 }));
});

test('the plan shortens as the ladder climbs, and always holds the solve under way', () => {
  const passesFrom = (place, course = COURSE) =>
    solvesToGo(course, place)
      .filter(({ followsPass }) => followsPass)
      .map(({ degree }) => degree);
  expect(passesFrom(undefined)).toEqual([140, 140, 280, 420, 420, 420]);
  expect(passesFrom(undefined, { ...COURSE, mostPasses: 1 })).toEqual([140, 280, 420]);
  expect(passesFrom({ rung: 2, passesOnRung: 1 })).toEqual([420, 420]);
  expect(passesFrom({ rung: 2, passesOnRung: 6 })).toEqual([420]);
  expect(solvesToGo(COURSE, { rung: 2, passesOnRung: 3, probes: 4 })).toMatchObject([{ followsPass: false }]);
});

test('the time left is the plan at the pace so far, and grows when solves outlast the plan', () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const timeLeft = new TimeLeft();
  const toGo = [true, true, false].map((followsPass) => ({ degree: 420, iterations: 50, followsPass }));
  clock.mockReturnValue(60_000);
  timeLeft.note('pass');
  expect(timeLeft.seconds(0, toGo)).toBeUndefined();
  clock.mockReturnValue(62_000);
  timeLeft.note('iteration');
  expect(timeLeft.seconds(10, toGo)).toBeCloseTo(60 + 2 * 140);
  timeLeft.solved(400, 50);
  expect(timeLeft.seconds(10, toGo)).toBeGreaterThan(3 * 2 * 140);
});
