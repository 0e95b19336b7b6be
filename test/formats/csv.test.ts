import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { csvRow } from '#dist/formats/csv.js';

test('text comes back from a CSV reader as it went in', () => {
  const values = ['plain', 'a,b', 'say "x"', 'two\r\nlines', '', 'a;b'];
  expect(parse(csvRow(values))).toEqual([values]);
});

test('formulas are neutralised, and numbers left alone', () => {
  expect(csvRow(['=1+1', '@x', ' +1', '-2', -2, 1e-7])).toBe("'=1+1,'@x,' +1,'-2,-2,1e-7\n");
});
