import { expect, test } from 'vitest';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { arcsOf, localEstimator, problemOf, simulateMission, WHITE_NOISE } from '../support/mission.js';
import { denseNormals } from './dense-form.js';

const RANGING_KINDS = ['range', 'rate', 'acceleration'];

async function oneArc(arc, problem) {
  const estimator = await localEstimator(problem);
  const outcome = await estimator.add(arc);
  return { ...outcome, equations: await estimator.snapshot(STREAMING, (snapshot) => snapshot) };
}

test.each(RANGING_KINDS)(
  "the fast equations of the %s agree with the thesis's dense form",
  async (observable) => {
    // Exact positions in the true field, so that both forms linearise about the same orbit.
    const { truth, records } = simulateMission({
      days: 0.05,
      sampling: 10,
      degree: 8,
      noise: { ...WHITE_NOISE, position: 0 },
    });
    const [clean] = arcsOf(records, { arcMinutes: 35 });
    const sigmaRanging = WHITE_NOISE[observable];
    const arc = {
      ...clean,
      [observable]: clean[observable].map((value, i) => value + 1000 * sigmaRanging * Math.sin(i / 10)),
    };
    const problem = problemOf(truth, { degree: 8, observable, weights: 'fixed', sigmaRanging });
    const dense = denseNormals(arc, problem);
    const { equations, contribution } = await oneArc(arc, problem);

    const scale = dense.matrix.map((row, i) => Math.sqrt(row[i]));
    const matrixMiss = dense.matrix.flatMap((row, i) =>
      row
        .slice(i)
        .map((value, k) => Math.abs(equations.matrix.at(i, i + k) - value) / (scale[i] * scale[i + k])),
    );
    const sideMiss = dense.rightSide.map(
      (value, i) => Math.abs(contribution.rightSide[i] - value) / scale[i],
    );
    const signal = Math.max(...dense.rightSide.map((value, i) => Math.abs(value) / scale[i]));
    expect(Math.max(...matrixMiss)).toBeLessThan(1e-4);
    // In sigmas of each coefficient alone
    expect(signal).toBeGreaterThan(3);
    expect(Math.max(...sideMiss)).toBeLessThan(0.01 + 1e-4 * signal);
  },
);

const hour = simulateMission({ days: 0.05, degree: 40, sampling: 5 });
const [wholeArc] = arcsOf(hour.records);

function changed(observable, change) {
  return { ...wholeArc, [observable]: wholeArc[observable].map((value, i) => value + (change(i) || 0)) };
}

test.each(RANGING_KINDS)(
  'the out-of-band part gives the noise of the %s and its spikes, even from a prior of degree 2',
  async (observable) => {
    const noise = WHITE_NOISE[observable];
    const spikes = { 30: 30, 200: -1e5, 201: 40, 650: -30 };
    const { quality } = await oneArc(
      changed(observable, (i) => noise * spikes[i]),
      problemOf(degreeTwoMoon(), { degree: 40, observable }),
    );
    expect(quality.spikes.map(({ epoch }) => epoch)).toEqual([30, 200, 201, 650]);
    expect(Math.abs(quality.sigma / noise - 1)).toBeLessThan(0.1);
  },
);

test('spikes at the very ends of an arc are found once the field explains the rest', async () => {
  const { quality } = await oneArc(
    changed('rate', (i) => (i === 0 || i === 719) && 3e-5),
    problemOf(hour.truth, { degree: 40 }),
  );
  expect(quality.spikes.map(({ epoch }) => epoch)).toEqual([0, 719]);
});

test('the onset of a noisy spell is no spike', async () => {
  const { quality } = await oneArc(
    changed('rate', (i) => i > 300 && 4e-5 * Math.sin(i * i)),
    problemOf(hour.truth, { degree: 40 }),
  );
  expect(quality.spikes).toEqual([]);
});

test.each(RANGING_KINDS)(
  'a gap is bridged for the %s, though the range comes back with a new bias',
  async (observable) => {
    const kept = hour.records.filter(
      ({ kind, time }) => kind !== 'ranging' || Math.abs(time - wholeArc.time - 1000) > 25,
    );
    const [arc] = arcsOf(
      kept.map((record) =>
        record.kind === 'ranging' && record.time > wholeArc.time + 1000
          ? { ...record, range: record.range + 4321 }
          : record,
      ),
    );
    const { quality } = await oneArc(arc, problemOf(hour.truth, { degree: 40, observable }));
    expect(arc.rate).toHaveLength(720);
    expect(quality.residuals.filter(Number.isNaN)).toHaveLength(11);
    expect(Math.abs(quality.residualRms / WHITE_NOISE[observable] - 1)).toBeLessThan(0.1);
  },
);

test('an arc that no lunar orbit fits is refused with the cause, and adds nothing', async () => {
  const problem = problemOf(hour.truth, { degree: 4 });
  const inKilometres = await oneArc(
    { ...wholeArc, positions: wholeArc.positions.map((series) => series.map((value) => value / 1000)) },
    problem,
  );
  expect(inKilometres.unfit).toMatch(/inside the Moon/);
  expect(inKilometres.equations.matrix.at(0, 0)).toBe(0);
  expect((await oneArc({ ...wholeArc, step: 6 }, problem)).unfit).toMatch(/from the best orbit/);
});
