import { expect, test } from 'vitest';
import { flagOrbitBlunders } from '#dist/operators/flag-orbit-blunders.js';
import {
  flagsOf,
  marbles,
  orbit,
  ranging,
  testOperatorContract,
  through,
  times,
  watermark,
} from '../support/items.js';

const flag = () => flagOrbitBlunders({ limit: 1000 });
testOperatorContract(flag, orbit('a', 0));

test('passes ranging at once, and a waiting position when its stream falls silent', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { a: orbit('a', 1), r: ranging(5), v: watermark(60), h: watermark(1), w: watermark(180) };
    expectObservable(cold('a-r-v-w----|', values).pipe(flag())).toBe('--r-h-(aw)-|', values);
  }));

test('a lone blunder costs itself alone, wherever it is', () => {
  const tags = times(0, 20);
  for (const at of tags) {
    const out = through(
      flag(),
      tags.map((time) => orbit('b', time, time === at ? { y: 20_000 } : {})),
    );
    expect(flagsOf(out)).toEqual([[at, 'position-step']]);
    expect(out).toHaveLength(tags.length);
  }
});

test('noise, gaps and a change of sampling cost nothing', () => {
  const tags = [
    ...times(0, 20),
    ...times(105, 20),
    ...times(260, 20),
    ...times(360, 30, 2),
    ...times(5000, 3),
  ];
  expect(
    flagsOf(
      through(
        flag(),
        tags.map((time, i) => orbit('a', time, { y: i % 2 ? 30 : -30 })),
      ),
    ),
  ).toEqual([]);
});
