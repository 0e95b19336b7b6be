import { expect, test } from 'vitest';
import { setAside } from '#dist/base/records.js';
import { collectSegments } from '#dist/operators/collect-segments.js';
import { marbles, orbit, ranging, testOperatorContract, through, watermark } from '../support/items.js';

const arc = (time, rates) => ({
  kind: 'arc',
  time,
  step: 5,
  range: Float64Array.from(rates),
  rate: Float64Array.from(rates),
});
const segment = (values) => expect.objectContaining(values);

testOperatorContract(collectSegments, orbit('a', 0));

test('closes a segment at the first watermark past its arc, and leaves later records to the next', () =>
  marbles(({ cold, expectObservable }) => {
    const values = {
      a: orbit('a', 1),
      b: orbit('b', 21),
      c: arc(0, [1, NaN, 1]),
      v: watermark(0),
      w: watermark(20),
    };
    expectObservable(cold('abvc-w-|', values).pipe(collectSegments())).toBe('-----x-(y|)', {
      x: segment({ from: 0, until: 20, arc: values.c, used: { ranging: 2, 'orbit-a': 1, 'orbit-b': 0 } }),
      y: segment({ from: 20, arc: undefined, used: { ranging: 0, 'orbit-a': 0, 'orbit-b': 1 } }),
    });
  }));

test('closes a segment every hour where there are no arcs', () => {
  const items = [0, 1, 2].flatMap((hour) => [
    watermark(3600 * hour),
    setAside(ranging(3600 * hour), 'no-orbit'),
  ]);
  expect(through(collectSegments(), items).map(({ from, setAside: flags }) => [from, flags.length])).toEqual([
    [0, 1],
    [3600, 1],
    [7200, 1],
  ]);
});

test('books a late record where it was noticed, and passes over what is booked before the start', () => {
  const late = { ...setAside(ranging(5), 'late'), noticedAt: 150 };
  const [only] = through(collectSegments(100), [
    orbit('a', 99),
    setAside(ranging(95), 'duplicate'),
    late,
    orbit('a', 100),
  ]);
  expect(only).toMatchObject({ from: 100, used: { 'orbit-a': 1 }, setAside: [late] });
});
