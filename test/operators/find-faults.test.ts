// The ranging here is a sum of waves, and so owes nothing to the simulator or to the test's own models.
import { pipe } from 'rxjs';
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { CUT_FLAG } from '#dist/base/records.js';
import { median } from '#dist/base/statistics.js';
import { closeArcs } from '#dist/operators/close-arcs.js';
import { findFaults } from '#dist/operators/find-faults.js';
import { withoutOrbits } from '#dist/operators/without-orbits.js';
import {
  flagsOf,
  ofKind,
  ranging,
  testOperatorContract,
  through,
  times,
  watermark,
} from '../support/items.js';

const NOISE = 3e-8;
const operator = findFaults({ observable: 'rate' });

/** A wave for each degree, which falls off with the height as the Moon's does. */
function flight({ km = 55, step = 5, count = 1500, seed = 1, noise = () => NOISE } = {}) {
  const random = new Random(seed, 'waves');
  const waves = times(1, 720, 1).map((n) => ({
    frequency: 9.3e-4 * n,
    amplitude: n ** -1.5 * Math.exp((-n * km) / 1738) * random.normal(),
    phase: random.uniform(0, 2 * Math.PI),
  }));
  return times(0, count, step).map((time) => {
    const sum = (term) =>
      waves.reduce((total, wave) => total + term(wave, wave.frequency * time + wave.phase), 0);
    return ranging(time, {
      range:
        1e5 +
        sum(({ amplitude, frequency }, angle) => (amplitude / frequency) * Math.sin(angle)) +
        5 * NOISE * random.normal(),
      rate: sum(({ amplitude }, angle) => amplitude * Math.cos(angle)) + noise(time) * random.normal(),
    });
  });
}

const changed = (records, change) => records.map((record) => ({ ...record, ...change(record) }));
const withSpikes = (records, sizes) =>
  changed(records, ({ time, rate }) => ({ rate: rate + (sizes[time] ?? 0) }));
const findings = (items) => items.filter(({ kind }) => kind !== 'ranging' && kind !== 'noise');
const noiseOf = (items) => median(ofKind(items, 'noise').flatMap(({ sigma }) => sigma ?? []));
const usual = flight();

testOperatorContract(() => operator, ranging(0));

test.each([
  { km: 55, step: 5 },
  { km: 20, step: 2 },
  { km: 400, step: 5 },
  { km: 400, step: 30 },
])('clean records at $km km and $step s pass unchanged, and show their noise', (orbit) => {
  const records = flight({ ...orbit, count: 4000, seed: 2 });
  const out = through(operator, records);
  expect(findings(out)).toEqual([]);
  expect(ofKind(out, 'ranging')).toEqual(records);
  expect(noiseOf(out) / NOISE).toBeCloseTo(1, 0.7);
});

test.each([
  { km: 12, step: 5 },
  { km: 55, step: 60 },
])('at $km km and $step s gravity hides the noise, and is neither called noise nor a fault', (orbit) => {
  const out = through(operator, flight(orbit));
  const levels = ofKind(out, 'noise');
  expect(findings(out)).toEqual([]);
  expect(levels.filter(({ sigma }) => sigma).length).toBeLessThan(0.1 * levels.length);
  expect(median(levels.map(({ smallestSpike }) => smallestSpike))).toBeGreaterThan(100 * NOISE);
});

test('a spike is found if it is well above the smallest that is reported, and not if it is well below', () => {
  const smallest = median(ofKind(through(operator, usual), 'noise').map((level) => level.smallestSpike));
  const places = times(400, 14, 495);
  const foundAt = (factor) =>
    flagsOf(
      through(
        operator,
        withSpikes(usual, Object.fromEntries(places.map((time) => [time, factor * smallest]))),
      ),
    );
  expect(foundAt(2)).toEqual(places.map((time) => [time, 'spike']));
  expect(foundAt(0.4)).toEqual([]);
});

test('spikes are found side by side, in a burst, at the ends, and beside a hole', () => {
  const sizes = { 0: 1e-4, 1000: 3e-6, 1005: -2e-6, 3995: 1e-5, 7495: 1e-4 };
  for (const time of times(2000, 6, 25)) sizes[time] = time % 2 ? 3e-6 : -3e-6;
  const records = withSpikes(usual, sizes).filter(({ time }) => time < 4000 || time > 4020);
  const out = through(operator, records);
  expect(findings(out).map(({ time, reason }) => [time, reason])).toEqual(
    Object.keys(sizes).map((time) => [Number(time), 'spike']),
  );
  expect(ofKind(out, 'set-aside')[1].detail).toMatch(
    /^the rate is off by 0\.00000[23]\d* m\/s, which is \d+ sigmas$/,
  );
});

test.each([0, 1])(
  'a jump of the rate cuts the arc and costs no record, whether or not the range follows (%d)',
  (follows) => {
    const size = 2e-6;
    const out = through(
      operator,
      changed(
        usual,
        ({ time, rate, range }) =>
          time >= 3000 && { rate: rate + size, range: range + follows * size * (time - 3000) },
      ),
    );
    expect(findings(out)).toEqual([{ kind: 'jump', time: 3000, size: expect.closeTo(size, 6.5) }]);
    expect(out.filter(({ flags }) => flags)).toMatchObject([{ time: 3000, flags: CUT_FLAG }]);
  },
);

test('a phase break is found with its size, flagged or not, but a new bias after a hole is none', () => {
  const steps = { 1000: 1e-4, 3000: -700, 5025: 30 };
  const records = changed(usual, ({ time, range }) => ({
    range: Object.entries(steps).reduce(
      (sum, [from, size]) => sum + (time >= Number(from) ? size : 0),
      range,
    ),
    flags: Number(time === 3000),
  })).filter(({ time }) => time < 5000 || time > 5020);
  expect(findings(through(operator, records))).toEqual([
    { kind: 'phase-break', time: 1000, size: expect.closeTo(1e-4, 5) },
    { kind: 'phase-break', time: 3000, size: expect.closeTo(-700, 5), isFlagged: true },
  ]);
});

test("a thruster's push is cut out with its margins, even across an arc's end, and the edge of a shadow is not", () => {
  const pushed = (acceleration) =>
    changed(usual, ({ time, rate, range }) => {
      const seconds = Math.max(0, Math.min(90, time - 3552));
      return {
        rate: rate + acceleration * seconds,
        range: range + acceleration * seconds * (time - 3552 - seconds / 2),
      };
    });
  const arcs = closeArcs({ length: 3600, bridge: 60, manoeuvres: { listed: [], search: true } });
  const flagsFor = (acceleration) =>
    flagsOf(through(pipe(operator, withoutOrbits(), arcs), pushed(acceleration)));
  const flags = flagsFor(1e-5);
  expect(new Set(flags.map(([, reason]) => reason))).toEqual(new Set(['manoeuvre']));
  expect(flags[0][0]).toBeCloseTo(3552 - 10, -1.3);
  expect(flags.at(-1)[0]).toBeCloseTo(3642 + 10, -1.3);
  expect(flagsFor(2e-7)).toEqual([]);
});

test('a noisy spell costs no record, and the levels change within a minute of its ends', () => {
  const out = through(operator, flight({ noise: (time) => (time >= 2010 && time < 5100 ? 30 : 1) * NOISE }));
  const loud = ofKind(out, 'noise').filter(({ sigma }) => sigma > 8 * NOISE);
  expect(findings(out)).toEqual([]);
  expect(Math.abs(loud[0].time - 2010)).toBeLessThan(60);
  expect(Math.abs(loud.at(-1).end - 5100)).toBeLessThan(60);
});

test('a run that resumes finds the same, wherever it begins, and watermarks stay behind what it holds', () => {
  const records = withSpikes(usual, { 4000: 3e-6, 6000: 1e-6 });
  const later = (items) =>
    items.filter(({ time }) => time >= 3600).sort((a, b) => a.time - b.time || a.kind.localeCompare(b.kind));
  const whole = later(through(operator, records));
  for (const first of [1, 77, 300]) expect(later(through(operator, records.slice(first)))).toEqual(whole);

  const marked = through(
    operator,
    records.flatMap((record) => [watermark(record.time), record]),
  );
  expect(later(marked.filter(({ kind }) => kind !== 'watermark'))).toEqual(whole);
  let promised = -Infinity;
  const broken = marked.filter(({ kind, time }) =>
    kind === 'watermark' ? void (promised = time) : time < promised,
  );
  expect(broken).toEqual([]);
});
