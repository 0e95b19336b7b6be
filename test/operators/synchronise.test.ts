import { expect, test } from 'vitest';
import { synchronise } from '#dist/operators/synchronise.js';
import { withoutOrbits } from '#dist/operators/without-orbits.js';
import {
  asideLike,
  circle,
  flagsOf,
  marbles,
  ofKind,
  orbit,
  ranging,
  testOperatorContract,
  through,
  times,
  watermark,
} from '../support/items.js';

testOperatorContract(synchronise, ranging(0));

function merged(rangingTimes, aTimes, bTimes = aTimes) {
  const items = [
    ...rangingTimes.map((time) => ranging(time)),
    ...aTimes.map((time) => orbit('a', time)),
    ...bTimes.map((time) => orbit('b', time)),
  ];
  return items.sort((a, b) => a.time - b.time);
}

test('makes an epoch of one record whose orbits have its own time', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { r: ranging(5), a: orbit('a', 5), b: orbit('b', 5) };
    const e = { kind: 'epoch', time: 5, ranging: values.r, positions: [circle(5), circle(5, 0.08)] };
    expectObservable(cold('rab-|', values).pipe(synchronise())).toBe('-ab-(e|)', { ...values, e });
  }));

test('gives up on a missing orbit once the watermark has passed', () =>
  marbles(({ cold, expectObservable }) => {
    const values = {
      r: ranging(5),
      v: watermark(60),
      h: watermark(5),
      w: watermark(180),
      x: asideLike(5, 'no-orbit'),
    };
    expectObservable(cold('r-v-w', values).pipe(synchronise())).toBe('--h-(xw)', values);
  }));

test('interpolates to well under a millimetre, up to the ends but not beyond them', () => {
  const out = through(synchronise(), merged(times(0, 41), times(1, 40)));
  expect(flagsOf(out)).toEqual([
    [0, 'no-orbit'],
    [200, 'no-orbit'],
  ]);
  for (const { time, positions } of ofKind(out, 'epoch')) {
    [circle(time), circle(time, 0.08)].forEach((truth, craft) =>
      expect(Math.hypot(...truth.map((value, k) => value - positions[craft][k]))).toBeLessThan(1e-6),
    );
  }
});

test('is exact for a polynomial of degree 7, and not of degree 8', () => {
  const miss = (degree) => {
    const items = merged([50], times(1, 20)).map((item) => ({
      ...item,
      x: ((item.time - 40) / 5) ** degree,
    }));
    return Math.abs(ofKind(through(synchronise(), items), 'epoch')[0].positions[0][0] - 2 ** degree);
  };
  expect(miss(7)).toBeLessThan(1e-9);
  expect(miss(8)).toBeGreaterThan(1);
});

test('never interpolates across a gap, even of one record', () => {
  const whole = times(1, 40);
  const items = merged(
    times(5, 38),
    whole,
    whole.filter((time) => time !== 101),
  );
  // Had a window reached over the gap, this step would show.
  const out = through(
    synchronise(),
    items.map((item) => (item.kind === 'orbit-b' && item.time > 101 ? { ...item, y: 1000 } : item)),
  );
  expect(flagsOf(out)).toEqual([
    [100, 'no-orbit'],
    [105, 'no-orbit'],
  ]);
  for (const { time, positions } of ofKind(out, 'epoch'))
    expect(positions[1][1]).toBeCloseTo(time > 101 ? 1000 : 0, 6);
});

test('gives the same epochs however the streams interleave', () => {
  const items = merged(times(5, 38), times(1, 40));
  const byStream = items.toSorted((a, b) => a.kind.localeCompare(b.kind));
  const epochs = (list) => ofKind(through(synchronise(), list), 'epoch');
  expect(epochs(byStream)).toEqual(epochs(items));
});

test('without orbits, each record becomes an epoch at once', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { r: ranging(5), w: watermark(60), e: { kind: 'epoch', time: 5, ranging: ranging(5) } };
    expectObservable(cold('r-w-|', values).pipe(withoutOrbits())).toBe('e-w-|', values);
  }));
