import { expect, test } from 'vitest';
import { CUT_FLAG } from '#dist/base/records.js';
import { exclude } from '#dist/operators/exclude.js';
import { orbit, ranging, through, times } from '../support/items.js';

test('sets aside the ranging of intervals that nest and overlap, with their reasons, and cuts after them', () => {
  const operator = exclude([
    { start: 30, end: 30, reason: 'one' },
    { start: 5, end: 16, reason: 'long' },
    { start: 9, end: 11, reason: 'within' },
  ]);
  const out = through(operator, [orbit('a', 10), ...times(0, 9).map((time) => ranging(time))]);
  expect(out.map(({ kind, detail, flags }) => detail ?? flags ?? kind)).toEqual([
    ...['orbit-a', 0, 'long', 'long', 'long'],
    ...[CUT_FLAG, 0, 'one', CUT_FLAG, 0],
  ]);
});
