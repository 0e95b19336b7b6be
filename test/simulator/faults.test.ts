import { expect, test } from 'vitest';
import { PHASE_BREAK_FLAG, STREAMS } from '#dist/base/records.js';
import { rms } from '#dist/base/statistics.js';
import { orbitInjector, rangingInjector } from '#dist/simulator/fault-injector.js';
import { FAULT_KINDS, planFaults } from '#dist/simulator/fault-plan.js';

const RATES = { blunder: 9, spike: 24, gap: 6, 'phase-break': 2, duplicate: 6, 'noisy-spell': 0.3 };
const MISSION = { epochs: 2 * 8640, sampling: 10, seed: 1 };
const NOISE = { position: 10, range: 1, rate: 2, acceleration: 3 };
const ZERO = { kind: 'ranging', range: 0, rate: 0, acceleration: 0, flags: 0 };

const fault = (kind, first, size, more = {}) => ({
  kind,
  stream: 'ranging',
  first,
  last: first,
  size,
  ...more,
});
const injected = (faults, count) =>
  Array.from({ length: count }, (_, time) => ({ ...ZERO, time })).flatMap(rangingInjector(faults, 1, NOISE));

test('the plan follows the seed, and has no faults unless asked', () => {
  expect(planFaults(RATES, MISSION)).toEqual(planFaults(RATES, MISSION));
  expect(planFaults(RATES, { ...MISSION, seed: 2 })).not.toEqual(planFaults(RATES, MISSION));
  expect(planFaults({}, MISSION)).toEqual([]);
  expect(planFaults({ spike: 0 }, MISSION)).toEqual([]);
  expect(planFaults({ spike: 50 }, MISSION)).toHaveLength(100);
});

test.each([1, 2, 3])(
  'the first day has every kind, and short and long gaps in each stream (seed %i)',
  (seed) => {
    const faults = planFaults({ ...RATES, jump: 2 }, { ...MISSION, seed }).filter(
      ({ first }) => first < 8640,
    );
    expect(new Set(faults.map(({ kind }) => kind))).toEqual(new Set(FAULT_KINDS));
    const gaps = faults
      .filter(({ kind }) => kind === 'gap')
      .map(({ stream, size }) => `${stream} ${10 * size > 60}`);
    expect(new Set(gaps).size).toBe(2 * STREAMS.length);
  },
);

test.each([1, 20, 5000])('crowded faults stay within %i records and never hide each other', (epochs) => {
  const rates = {
    blunder: 1000,
    spike: 1000,
    gap: 100,
    'phase-break': 100,
    duplicate: 1000,
    'noisy-spell': 8,
  };
  const faults = planFaults(rates, { epochs, sampling: 60, seed: 1 });
  expect(faults.filter(({ first, last }) => first < 0 || last < first || last >= epochs)).toEqual([]);
  const touched = faults
    .filter(({ kind }) => kind !== 'noisy-spell' && kind !== 'phase-break')
    .flatMap(({ stream, first, last }) =>
      Array.from({ length: last - first + 1 }, (_, i) => `${stream} ${first + i}`),
    );
  expect(new Set(touched).size).toBe(touched.length);
});

test('each ranging fault does what its kind says, and nothing else', () => {
  const faults = [
    fault('spike', 1, -30),
    fault('blunder', 2, 7, { quantity: 'rate' }),
    fault('duplicate', 3, 1),
    fault('phase-break', 4, 5),
    fault('gap', 6, 2, { last: 7 }),
  ];
  const records = injected(faults, 10);
  const bias = records.at(-1).range;
  expect(Math.abs(bias - 5)).toBeGreaterThanOrEqual(1);
  expect(records).toEqual(
    [
      { time: 0 },
      { time: 1, range: -30, rate: -60, acceleration: -90 },
      { time: 2, rate: 7 },
      { time: 3 },
      { time: 3 },
      { time: 4, range: 5, flags: PHASE_BREAK_FLAG },
      { time: 5, range: 5 },
      { time: 8, range: bias },
      { time: 9, range: bias },
    ].map((changes) => ({ ...ZERO, ...changes })),
  );
});

test('a spell is 30 times as noisy, and a spike in it counts in those sigmas', () => {
  const records = injected([fault('noisy-spell', 0, 30, { last: 4000 }), fault('spike', 4000, 100)], 4002);
  expect(rms(records.slice(0, 4000).map(({ rate }) => rate / NOISE.rate)) / 30).toBeCloseTo(1, 1);
  expect(records[4000].rate / (30 * NOISE.rate)).toBeCloseTo(100, -1);
  expect(records[4001].rate).toBe(0);
});

test("an orbit takes its own stream's faults only", () => {
  const own = { stream: 'orbit-b' };
  const faults = [
    fault('gap', 0, 1),
    fault('blunder', 1, 9, { ...own, quantity: 'y' }),
    fault('gap', 2, 1, own),
    fault('duplicate', 3, 1, own),
  ];
  const records = [0, 1, 2, 3]
    .map((time) => ({ time, x: 0, y: 0, z: 0 }))
    .flatMap(orbitInjector(faults, 'orbit-b'));
  expect(records.map(({ time, x, y, z }) => [time, x, y, z].join())).toEqual([
    '0,0,0,0',
    '1,0,9,0',
    '3,0,0,0',
    '3,0,0,0',
  ]);
});
