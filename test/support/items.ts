import { from } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { expect, test } from 'vitest';

export const ranging = (time: number, values = {}) => ({
  kind: 'ranging',
  time,
  range: 1000,
  rate: 0,
  acceleration: 0,
  flags: 0,
  ...values,
});
/** A circle of 1800 km with a period of 6800 s; B leads A. */
export const circle = (time: number, lead = 0) => {
  const angle = (2 * Math.PI * time) / 6800 + lead;
  return [1.8e6 * Math.cos(angle), 0, 1.8e6 * Math.sin(angle)];
};
export const orbit = (craft: 'a' | 'b', time: number, values = {}) => {
  const [x, y, z] = circle(time, craft === 'a' ? 0 : 0.08);
  return { kind: `orbit-${craft}`, time, x, y, z, ...values };
};
export const epoch = (time: number, values = {}) => ({
  kind: 'epoch',
  time,
  ranging: ranging(time, values),
  positions: [circle(time), circle(time, 0.08)],
});
export const watermark = (time: number) => ({ kind: 'watermark', time });
export const asideLike = (time: number, reason: string, stream = 'ranging') =>
  expect.objectContaining({ kind: 'set-aside', time, reason, stream });

export const times = (start: number, count: number, step = 5) =>
  Array.from({ length: count }, (_, i) => start + i * step);

/** All that an operator gives for these items. */
export function through(operator, items) {
  const out = [];
  from(items)
    .pipe(operator)
    .subscribe((item) => out.push(item));
  return out;
}

export const ofKind = (items, kind: string) => items.filter((item) => item.kind === kind);
export const flagsOf = (items) => ofKind(items, 'set-aside').map(({ time, reason }) => [time, reason]);

export function marbles(body) {
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(body);
}

/** The cases that every operator shares. `held` is an item that it keeps back at first. */
export function testOperatorContract(makeOperator, held) {
  test('completes on an empty source', () =>
    marbles(({ cold, expectObservable }) => expectObservable(cold('--|').pipe(makeOperator())).toBe('--|')));

  test('passes an error on, and gives out nothing that it held', () =>
    marbles(({ cold, expectObservable }) =>
      expectObservable(cold('-a-#', { a: held }).pipe(makeOperator())).toBe('---#'),
    ));

  test('lets go of its source when it is unsubscribed', () =>
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-a---|', { a: held });
      expectObservable(source.pipe(makeOperator()), '^--!').toBe('');
      expectSubscriptions(source.subscriptions).toBe('^--!');
    }));

  test('keeps no state from one subscription to the next', () => {
    const operator = makeOperator();
    expect(through(operator, [held])).toEqual(through(operator, [held]));
  });
}
