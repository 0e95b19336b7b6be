import { expect, test } from 'vitest';
import { closeArcs } from '#dist/operators/close-arcs.js';
import {
  asideLike,
  circle,
  epoch,
  flagsOf,
  marbles,
  ofKind,
  testOperatorContract,
  through,
  times,
  watermark,
} from '../support/items.js';

const close = () => closeArcs({ length: 600, bridge: 30 });
const shapes = (items) => ofKind(items, 'arc').map(({ time, step, rate }) => [time, step, rate.length]);
const cut = (tags, changes = () => ({})) =>
  through(
    close(),
    tags.map((time) => epoch(time, changes(time))),
  );

testOperatorContract(close, epoch(0));

test('one epoch is too few', () =>
  marbles(({ cold, expectObservable }) =>
    expectObservable(cold('a-|', { a: epoch(0) }).pipe(close())).toBe('--(x|)', {
      x: asideLike(0, 'short-arc'),
    }),
  ));

test('closes an arc the moment the next one begins, and the last when the source ends', () =>
  marbles(({ cold, expectObservable }) => {
    const [a, b, c, d] = times(0, 4).map((time) => epoch(time));
    const [x, y] = [0, 10].map((time) => expect.objectContaining({ kind: 'arc', time }));
    const arcs = cold('a-b-c-----d-|', { a, b, c, d }).pipe(
      closeArcs({ length: 10, bridge: 0, minEpochs: 2 }),
    );
    expectObservable(arcs).toBe('----(xw)----(y|)', { x, y, w: watermark(10) });
  }));

test('a watermark closes the arc when the stream falls silent', () =>
  marbles(({ cold, expectObservable }) => {
    const values = {
      a: epoch(0),
      b: epoch(5),
      v: watermark(60),
      h: watermark(0),
      w: watermark(180),
      x: expect.objectContaining({ kind: 'arc' }),
    };
    expectObservable(cold('ab-v-w', values).pipe(closeArcs({ length: 600, bridge: 0, minEpochs: 2 }))).toBe(
      '---h-(xw)',
      values,
    );
  }));

test.each([1, 2, 5, 10])('closes by length, at a sampling of %d s taken from the data', (step) => {
  expect(shapes(cut(times(7, 1500 / step, step)))).toEqual([
    [7, step, 600 / step],
    [607, step, 600 / step],
    [1207, step, 300 / step],
  ]);
});

test('closes at a phase break', () => {
  expect(shapes(cut(times(0, 60), (time) => ({ flags: time === 100 ? 1 : 0 })))).toEqual([
    [0, 5, 20],
    [100, 5, 40],
  ]);
});

test('bridges a short gap with NaN, and closes at a longer one', () => {
  const out = cut([0, ...times(10, 18), ...times(130, 20), ...times(265, 20)], (time) => ({ rate: time }));
  expect(shapes(out)).toEqual([
    [0, 5, 46],
    [265, 5, 20],
  ]);
  const [arc] = ofKind(out, 'arc');
  expect([...arc.rate.subarray(18, 27)]).toEqual([90, 95, NaN, NaN, NaN, NaN, NaN, NaN, 130]);
  expect([...arc.positions[1].subarray(78, 81)]).toEqual(circle(130, 0.08));
});

test('closes where the sampling changes, and loses nothing', () => {
  const out = cut([...times(0, 40), ...times(200, 50, 2), ...times(300, 40)]);
  expect(flagsOf(out)).toEqual([]);
  expect(shapes(out)).toEqual([
    [0, 5, 41],
    [202, 2, 50],
    [305, 5, 39],
  ]);
});

test('a record off the grid costs itself alone', () => {
  const out = cut(times(0, 40).map((time) => (time === 100 ? 101.5 : time)));
  expect([shapes(out), flagsOf(out)]).toEqual([[[0, 5, 40]], [[101.5, 'off-grid']]]);
});
