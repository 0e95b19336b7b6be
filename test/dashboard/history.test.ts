import { expect, test, vi } from 'vitest';
import { BINS, SeriesReader } from '#dist/dashboard/series.js';
import { Trend, trendPointOf } from '#dist/dashboard/trend.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { coefficientIndex, withDegree, zeroCoefficients } from '#dist/physics/field.js';
import { FakeRun } from './fake-run.js';

function storeArc(run: FakeRun, index: number, spike = 0) {
  const flat = () => new Float64Array(720);
  const orbit = (x: number) => new Float64Array(3 * 720).map((_, i) => (i % 3 === 0 ? x : 0));
  const positions = [orbit(1_793_000), orbit(1_693_000)] as const;
  const residuals = new Float32Array(720).fill(spike, 333, 334);
  const arc = {
    kind: 'arc',
    time: 3600 * index,
    step: 5,
    range: flat(),
    rate: flat(),
    acceleration: flat(),
    positions,
  } as const;
  run.records.set(index, { arc, residuals });
  run.store(index, 0, [
    {
      kind: 'set-aside',
      time: arc.time + 7,
      stream: 'ranging',
      reason: 'rate-step',
      detail: '',
      values: [0, index, 0],
    },
  ]);
}

test.each([20, 300])('thinning %d arcs hides no spike, and follows a revision', async (arcs) => {
  const run = new FakeRun();
  const reader = new SeriesReader(run);
  for (let i = 0; i < arcs; i++) storeArc(run, i, i === 11 ? -8 : 0);
  const read = () => reader.read({ first: 0, last: arcs - 1, from: 0, until: 3600 * arcs });
  const { time, used, flagged } = await read();
  expect(time).toHaveLength(BINS);
  expect(Math.abs(time[used.residual.min.indexOf(-8)] - (11 * 3600 + 333 * 5))).toBeLessThan(3600);
  expect(flagged.rate.max).toContain(arcs - 1);
  expect([used.altitude.max[0], used.separation.min[0]]).toEqual([55_000, 100_000]);

  storeArc(run, 11, 2);
  const { residual } = (await read()).used;
  expect([Math.min(...residual.min), Math.max(...residual.max)]).toEqual([0, 2]);
});

test('viewers that ask at once share one reading of each iteration', async () => {
  const run = new FakeRun();
  for (const iteration of [1, 2]) run.solve(withDegree(degreeTwoMoon(), 5 * iteration), { iteration });
  const reads = vi.spyOn(run.history, 'solution');
  const trend = new Trend(run);
  for (const points of await Promise.all([trend.from(0), trend.from(0)]))
    expect(points).toMatchObject([
      { iteration: 1, degree: 5 },
      { iteration: 2, degree: 10 },
    ]);
  expect(reads).toHaveBeenCalledTimes(2);
});

test('the resolved degree counts those whose signal is above their error, so one weak degree costs just one', () => {
  const reference = withDegree(degreeTwoMoon(), 6);
  const field = { ...withDegree(reference, 6), errors: zeroCoefficients(6) };
  for (const n of [3, 4, 6]) field.c[coefficientIndex(n, 1)] = 2e-6;
  for (const n of [2, 3, 5, 6]) field.errors.s[coefficientIndex(n, 1)] = 1e-6;
  const solution = {
    time: 0,
    pass: 1,
    arcs: 1,
    field,
    errorDraws: [],
    sigma0: 1,
    constrained: false,
    parameters: {},
  };
  const point = trendPointOf(solution, 0, reference);
  expect(point.resolvedDegree).toBe(5);
  expect(point.selenoidError).toBeCloseTo(2e-6 * field.radius, 9);
  expect(point.selenoidDifference).toBeCloseTo(Math.sqrt(3) * 2e-6 * field.radius, 9);
});
