import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { planSimulation, trueField } from '#dist/jobs/simulate/plan.js';
import { simulate } from '#dist/jobs/simulate/simulate.js';
import { DEGREE } from '#dist/physics/constants.js';
import { withDegree } from '#dist/physics/field.js';
import { ForceModel } from '#dist/physics/force-model.js';
import { Sky } from '#dist/physics/sky.js';
import { degreeRms } from '#dist/physics/spectrum.js';
import { DAY, fromIso } from '#dist/physics/time.js';
import { extendedField } from '#dist/simulator/extend-field.js';
import { Flight } from '#dist/simulator/flight.js';
import { formation } from '#dist/simulator/formation.js';
import { rangingOf } from '#dist/simulator/instruments.js';
import { simulateDays } from '#dist/simulator/simulation.js';
import { stepAbove, stepAtAnyHeight } from '#dist/simulator/step-size.js';
import { syntheticMoon } from '#dist/simulator/synthetic-moon.js';
import { widestGap } from '#dist/simulator/track-gap.js';
import { scratchFolder } from '../support/command.js';
import { sharedTest } from '../support/shared.js';
import { fly, least, mean, most, noWarning, optionsOf, realMoon } from './mission-flight.js';

const scratch = scratchFolder();

test('a mission sets dates and sampling, and other options win', () => {
  expect(optionsOf({ mission: 'primary' })).toMatchObject({
    start: fromIso('2012-03-01'),
    days: 90,
    sampling: 5,
  });
  expect(optionsOf({ mission: 'extended' })).toMatchObject({
    start: fromIso('2012-08-30'),
    days: 107,
    sampling: 2,
  });
  expect(optionsOf({ mission: 'primary', start: '2012-05-20' }).days).toBe(10);
  expect(optionsOf({ mission: 'primary', start: '2013-01-01' }).days).toBe(90);
  expect(optionsOf({ mission: 'extended', days: 3, sampling: 10 })).toMatchObject({ days: 3, sampling: 10 });
  expect(optionsOf({})).toMatchObject({ start: fromIso('2012-03-01'), days: 14, sampling: 5 });
  expect(() => optionsOf({ mission: 'third' })).toThrow('--mission must be one of primary, extended');
  expect(optionsOf({ config: 'full-resolution-days' })).toMatchObject({ days: 90, extendDegree: 720 });
  expect(optionsOf({ config: 'full-resolution-month-days' })).toMatchObject({ days: 28, extendDegree: 480 });
});

test('the widest gap may span the prime meridian', () => {
  const gapOf = (degrees: number[]) => widestGap(degrees.map((angle) => angle * DEGREE)) / DEGREE;
  expect(gapOf([100, -160, 260])).toBeCloseTo(200);
  expect(gapOf([0, 10, -90])).toBeCloseTo(260);
});

test('the last day of the primary mission is low and wide in the synthetic Moon too', async () => {
  const { heights, distances } = await fly({ mission: 'primary', degree: 12, start: '2012-05-29' });
  expect(least(heights)).toBeGreaterThan(9);
  expect(least(heights)).toBeLessThan(30);
  expect(Math.abs(mean(distances) - 214)).toBeLessThan(6);
});

sharedTest('weekly burns keep the extended mission up and together, and lower it in November', async () => {
  const { heights, distances } = await fly({
    mission: 'extended',
    truth: realMoon(),
    degree: 30,
    start: '2012-11-10',
    days: 19,
  });
  const day = DAY / 40;
  expect(Math.abs(mean(heights.slice(0, 12 * day)) - 23)).toBeLessThan(0.5);
  expect(Math.abs(mean(heights.slice(13 * day)) - 20)).toBeLessThan(0.5);
  expect(least(heights)).toBeGreaterThan(5);
  expect(most(distances.map((distance) => Math.abs(distance - 60)))).toBeLessThan(5);
});

sharedTest('one burn a week does so too, among dumps and trims', async () => {
  const flags = { mission: 'extended', truth: realMoon(), degree: 30, start: '2012-11-14', days: 15 };
  const { heights, distances } = await fly({ ...flags, disturbances: 'all', faults: 'none', sampling: 20 });
  const day = DAY / 20;
  expect(Math.abs(mean(heights.slice(0, 8 * day)) - 23)).toBeLessThan(0.5);
  expect(Math.abs(mean(heights.slice(9 * day)) - 20)).toBeLessThan(0.5);
  expect(least(heights)).toBeGreaterThan(5);
  expect(most(distances.map((distance) => Math.abs(distance - 60)))).toBeLessThan(5);
});

test("a mission's dumps keep to its separation, which they leave if they push by chance", async () => {
  const flags = {
    mission: 'primary',
    degree: 2,
    start: '2012-04-10',
    days: 12,
    dumpDays: 0.1,
    faults: 'none',
  };
  const options = optionsOf({ ...flags, disturbances: 'all', forces: 'none', sampling: 60 });
  const simulation = { ...(await planSimulation(options, noWarning)), longestStep: 60 };
  const [steered, free] = [simulation.spacing, undefined].map((spacing) => {
    const { range } = [...simulateDays({ ...simulation, spacing })].at(-1).ranging.at(-1);
    const [first] = simulateDays(simulation).next().value.ranging;
    return Math.abs(range - first.range - simulation.spacing.drift * 12 * DAY);
  });
  expect(steered).toBeLessThan(2000);
  expect(free).toBeGreaterThan(10_000);
});

test('a start outside the phase moves it, with a warning, and a given separation holds', async () => {
  const warnings: string[] = [];
  const flags = { mission: 'extended', degree: 8, start: '2013-01-01', days: 0.2, separation: 90_000 };
  const { heights, distances } = await fly(flags, (message) => warnings.push(message) as never);
  expect(warnings).toEqual([expect.stringContaining('the extended mission is moved')]);
  expect(Math.abs(mean(heights) - 23)).toBeLessThan(2);
  expect(Math.abs(mean(distances) - 90)).toBeLessThan(2);
});

test('manoeuvres.csv lists each burn with its size, also one that comes after the first day', async () => {
  const out = join(scratch(), 'burns');
  const options = optionsOf({ mission: 'extended', degree: 8, start: '2012-09-05T23:30:00', days: 0.1, out });
  await simulate(options, { say() {}, warn: noWarning, progress() {} } as never);
  const path = join(out, 'manoeuvres.csv');
  const listed = await readManoeuvreList(path, noWarning);
  expect(listed[0]).toEqual({ start: fromIso('2012-09-06'), end: fromIso('2012-09-06T00:01:00') });
  const rows = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
  expect(rows.map((row) => row[2])).toEqual(['B', 'A', 'B', 'A']);
  for (const row of rows) expect(60 * Math.hypot(Number(row[3]), Number(row[4]))).toBeGreaterThan(0.1);
});

test('continued degrees have the stated power, follow the seed, and leave the given ones alone', async () => {
  const given = syntheticMoon(20, 1);
  const field = await trueField(optionsOf({ degree: 20, extendDegree: 150 }), noWarning);
  expect(withDegree(field, 20).c).toEqual(given.c);
  const scaled = [...degreeRms(field)].map((rms, n) => (rms * n * n) / 3.2e-4).slice(21);
  expect(mean(scaled)).toBeCloseTo(1, 1);
  expect(extendedField(withDegree(field, 40), 60, 1).s).toEqual(withDegree(field, 60).s);
  expect(extendedField(given, 60, 2).s).not.toEqual(withDegree(field, 60).s);

  const warnings: string[] = [];
  expect(await trueField(optionsOf({ degree: 20, extendDegree: 10 }), (text) => warnings.push(text))).toEqual(
    given,
  );
  expect(warnings).toEqual([expect.stringContaining('--extend-degree 10 adds nothing')]);
});

function lowPair(degree: number) {
  const field = extendedField(syntheticMoon(10, 1), degree, 1);
  const model = new ForceModel(field, new Sky(), { forces: [], k2: 0, k3: 0 });
  const start = fromIso('2012-03-01')!;
  const orbit = {
    semiMajorAxis: field.radius + 15_000,
    eccentricity: 0,
    inclination: 90 * DEGREE,
    node: 1,
    periapsis: 0,
    meanAnomaly: 0,
  };
  return { field, model, start, state: formation(model, start, orbit, 60_000) };
}

function ratesOf(flight: Flight, count: number) {
  return Array.from({ length: count }, () => {
    flight.advance();
    return rangingOf(flight.integrator)[1];
  });
}

test('halving the step chosen for 15 km changes the range rate by far less than the noise', () => {
  const { field, model, start, state } = lowPair(200);
  const step = stepAbove(field, 15_000);
  const [chosen, halved, coarse] = [1, 0.5, 3].map((share) =>
    ratesOf(new Flight(model, start, state, 30, share * step), 20),
  );
  const errorOf = (rates: number[]) => most(rates.map((rate, i) => Math.abs(rate - halved[i])));
  expect(errorOf(chosen)).toBeLessThan(1e-9);
  expect(errorOf(coarse)).toBeGreaterThan(3e-8);
  expect(stepAbove(field, 55_000)).toBeGreaterThan(stepAtAnyHeight(field));
});

test('after a burn and a restart, a flight goes on as one that begins there', () => {
  const { model, start, state } = lowPair(20);
  const flight = new Flight(model, start, state, 2);
  for (let i = 0; i < 30; i++) flight.advance(Float64Array.of(0.1, 0, 0, 0, 0, 0.1));
  flight.integrator.restart();
  const fresh = ratesOf(new Flight(model, start + 60, flight.integrator, 2), 30);
  ratesOf(flight, 30).forEach((rate, i) => expect(Math.abs(rate - fresh[i])).toBeLessThan(1e-10));
});
