import { expect, test } from 'vitest';
import { flagOutliers } from '#dist/operators/flag-outliers.js';
import {
  asideLike,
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

const flag = () => flagOutliers({ steps: { range: 80, rate: 0.5, acceleration: 9e-4 }, rejectFlags: 0b10 });
const series = (changes, tags = times(0, 14)) =>
  through(
    flag(),
    tags.map((time) => ranging(time, changes(time) || {})),
  );
const breaks = (items) =>
  ofKind(items, 'ranging')
    .filter(({ flags }) => flags & 1)
    .map(({ time }) => time);

testOperatorContract(flag, ranging(0));

test('passes one record when the source ends, and other streams at once', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { a: ranging(0), o: orbit('a', 1) };
    expectObservable(cold('a-o-|', values).pipe(flag())).toBe('--o-(a|)', values);
  }));

test('judges a record once four more have come', () =>
  marbles(({ cold, expectObservable }) => {
    const [a, b, , d, e, f, g] = times(0, 7).map((time) => ranging(time));
    const values = { a, b, c: ranging(10, { rate: 3 }), d, e, f, g, x: asideLike(10, 'rate-step') };
    expectObservable(cold('abcdefg|', values).pipe(flag())).toBe('----abx(defg|)', values);
  }));

test('holds a watermark back behind its waiting records, and releases them when the stream falls silent', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { a: ranging(50), v: watermark(60), h: watermark(50), w: watermark(240) };
    expectObservable(cold('a-v-w', values).pipe(flag())).toBe('--h-(aw)', values);
  }));

test.each([
  ['range', 1081, 1079],
  ['rate', 0.51, 0.49],
  ['acceleration', -9.1e-4, -8.9e-4],
])('a lone %s blunder costs itself alone, wherever it is', (name, beyond, within) => {
  for (const at of times(0, 14)) {
    const out = series((time) => time === at && { [name]: beyond });
    expect(flagsOf(out)).toEqual([[at, `${name}-step`]]);
    expect(breaks(out)).toEqual([]);
    expect(flagsOf(series((time) => time === at && { [name]: within }))).toEqual([]);
  }
});

test('a short run of equal blunders goes, and a good record between two stays', () => {
  const out = series((time) => [20, 25, 30, 40].includes(time) && { range: 5000 });
  expect(flagsOf(out).map(([time]) => time)).toEqual([20, 25, 30, 40]);
});

test('a lasting jump loses nothing and becomes a phase break', () => {
  const out = series((time) => time >= 30 && { range: 5000 });
  expect(flagsOf(out)).toEqual([]);
  expect(breaks(out)).toEqual([30]);
});

test.each([2, 5, 10])('records across a gap are no neighbours, at a sampling of %d s', (step) => {
  const out = series(
    (time) => time > 6 * step && { range: 5000 },
    [...times(0, 6, step), ...times(7 * step, 6, step)],
  );
  expect([flagsOf(out), breaks(out)]).toEqual([[], []]);
});

test("the record's own flags reject it, and its phase break passes to the next good one", () => {
  const out = series((time) => (time === 20 ? { flags: 0b11 } : time === 40 && { flags: 0b1000_0000 }));
  expect(flagsOf(out)).toEqual([[20, 'quality-flag']]);
  expect(breaks(out)).toEqual([25]);
});
