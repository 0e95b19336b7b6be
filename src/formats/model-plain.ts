// Plain text, as GSFC and SHTOOLS write it: a line with GM and radius, then rows of n, m, C, S and perhaps sigmas.
import { columnTitles } from './coefficient-columns.js';
import { parseNumber } from './fields.js';
import { modelFields } from './model-fields.js';
import type { ModelFormat } from './model-format.js';
import { normalisationIn, tideSystemIn } from './model-keywords.js';
import { bodyWithScale, scaleOf } from './model-scale.js';

/** Comments and column names between the header and the rows. */
const MOST_LINES_BETWEEN = 50;

const isWhole = (field: string): boolean => /^\d+$/.test(field);

export function isRow(line: string): boolean {
  const [n, m, c, s] = modelFields(line).map(parseNumber);
  return Number.isInteger(n) && Number.isInteger(m) && m <= n && Math.abs(c) <= 1 && Math.abs(s) <= 1;
}

/** Without the names, units and addresses that may stand among them. */
const numbersIn = (line: string): string[] =>
  modelFields(line.replace(/^\s*[#%!]+|[=:]/g, ' '))
    .flatMap((field) => field.split(' '))
    .filter((field) => Number.isFinite(parseNumber(field)));

export const PLAIN: ModelFormat = {
  mark: 'line with GM and radius above the rows (plain text)',

  recognises(line, index, lines) {
    const [gm, radius] = numbersIn(line).map(parseNumber);
    if (!(gm > 0 && radius > 0) || isRow(line)) return false;
    // A title may hold two numbers as well.
    const isBare = modelFields(line).slice(0, 2).map(parseNumber).filter(Number.isFinite).length === 2;
    if (!isBare && !bodyWithScale(scaleOf({ gm, radius }))) return false;
    const next = lines
      .slice(index + 1, index + MOST_LINES_BETWEEN)
      .findIndex((one) => /^[\s"]*[-+]?\.?\d/.test(one));
    if (next < 0) return false;
    // Under titles the numbers may stand in any order.
    const row = lines[index + 1 + next];
    return (
      isRow(row) ||
      (lines.slice(Math.max(0, index - 1), index + 1 + next).some(columnTitles) &&
        modelFields(row).length >= 4 &&
        numbersIn(row).some((field) => Math.abs(Number(field)) < 1))
    );
  },

  header(lines, warn) {
    const numbers = numbersIn(lines.at(-1)!);
    const [gm, radius] = numbers.map(parseNumber);
    // SHTOOLS puts the rate of rotation before the degree, and gives no order.
    const [degree = NaN, order = degree] = numbers.slice(2, 5).filter(isWhole).map(Number).filter(Boolean);
    const normalised = normalisationIn(lines, true, warn);
    return { gm, radius, degree, order, normalised, tideSystem: tideSystemIn(lines, warn) };
  },

  row: modelFields,
};
