import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orderRecords } from '#dist/operators/order-records.js';
import {
  asideLike,
  marbles,
  ofKind,
  orbit,
  ranging,
  testOperatorContract,
  through,
  watermark,
} from '../support/items.js';

const order = () => orderRecords({ allowance: 10 });
testOperatorContract(order, ranging(0));

test('gives out one record, behind a watermark, when the source ends', () =>
  marbles(({ cold, expectObservable }) =>
    expectObservable(cold('-a-|', { a: ranging(65) }).pipe(order())).toBe('---(wa|)', {
      w: watermark(60),
      a: ranging(65),
    }),
  ));

test('holds records for the allowance, and puts them in order', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { a: ranging(0), b: ranging(5), c: ranging(10), d: ranging(30), w: watermark(0) };
    expectObservable(cold('a-c-b-d------|', values).pipe(order())).toBe('------(wabc)-(d|)', values);
  }));

test('sets a record beyond the allowance aside as late', () =>
  marbles(({ cold, expectObservable }) => {
    const values = { a: ranging(30), b: ranging(19), l: asideLike(19, 'late'), w: watermark(0) };
    expectObservable(cold('a-b-|', values).pipe(order())).toBe('--l-(wa|)', values);
  }));

test('keeps the first of two records with one time, stream by stream', () => {
  const out = through(order(), [ranging(5, { rate: 1 }), orbit('a', 5), ranging(5, { rate: 2 })]);
  expect(out.slice(1)).toEqual([ranging(5, { rate: 1 }), orbit('a', 5), asideLike(5, 'duplicate')]);
});

test('accounts for every record, and never goes back behind a watermark', () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -15, max: 15 }), { maxLength: 200 }), (jitter) => {
      const out = through(
        order(),
        jitter.map((offset, i) => ranging(3 * i + offset)),
      );
      expect(out.length - ofKind(out, 'watermark').length).toBe(jitter.length);
      const booked = out.filter(({ reason }) => reason !== 'late').map(({ time }) => time);
      expect(booked).toEqual(booked.toSorted((a, b) => a - b));
    }),
    { seed: 1 },
  ));
