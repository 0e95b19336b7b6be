import { expect, test } from 'vitest';
import { mixedSamplingDoubt, samplingDoubt } from '#dist/estimator/sampling-doubt.js';
import { BODY_FACTS } from '#dist/physics/bodies/facts.js';

const doubt = (step, degree, observable, body = 'moon') =>
  samplingDoubt(step, { degree, observable }, BODY_FACTS[body]);

test("the missions' own samplings and degrees raise no doubt, nor does a low degree at a minute", () => {
  expect(doubt(5, 420, 'rate')).toBeUndefined();
  expect(doubt(2, 900, 'rate')).toBeUndefined();
  expect(doubt(5, 200, 'range')).toBeUndefined();
  expect(doubt(5, 180, 'rate', 'earth')).toBeUndefined();
  expect(doubt(60, 20, 'range')).toBeUndefined();
});

test('a sampling that cannot carry the degree is named with the degree that it can', () => {
  expect(doubt(30, 60, 'range')).toMatch(
    /30 s apart carry the range only to about degree 43.*--observable rate/,
  );
  expect(doubt(60, 60, 'range')).not.toMatch(/--observable/);
  expect(doubt(60, 60, 'rate')).toMatch(/degree 36/);
  expect(doubt(60, 30, 'rate', 'earth')).toMatch(/degree 28/);
  expect(doubt(120, 4, 'rate')).toMatch(/sparser than the 60 s/);
});

test('denser records lift the doubt only if they are most, and the others are not far too sparse', () => {
  const doubtOf = (degree, arcsAt5, arcsAt2) =>
    mixedSamplingDoubt(
      [...Array(arcsAt5).fill(5), ...Array(arcsAt2).fill(2)],
      { degree, observable: 'rate' },
      BODY_FACTS.moon,
    );
  expect([doubtOf(660, 90, 107), doubtOf(420, 90, 0)]).toEqual([undefined, undefined]);
  expect(doubtOf(660, 90, 14)).toMatch(
    /5 s apart carry the rate only to about degree 433, so a solution of degree 660/,
  );
  expect(doubtOf(900, 90, 107)).toMatch(/5 s apart .* degree 900/);
});
