// The one place where text becomes numbers.

const SPACE = 0x20;
const NO_BREAK_SPACE = 0xa0;
const QUOTED_LENGTH = 40;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[EeDd][+-]?\d+)?$/;

const isSignPointOrDigit = (code: number): boolean => code >= 0x2b && code <= 0x39;

/** Rules out what `Number` takes beyond decimals (blanks, 0x, Infinity), faster than the pattern does. */
const isPlain = (text: string): boolean =>
  isSignPointOrDigit(text.charCodeAt(0)) &&
  isSignPointOrDigit(text.charCodeAt(text.length - 1)) &&
  (text.length === 1 || isSignPointOrDigit(text.charCodeAt(1)));

/** A decimal number, with an E or a Fortran D exponent. Anything else, an overflow too, gives NaN. */
export function parseNumber(text: string): number {
  if (!isPlain(text) && !DECIMAL.test(text)) return NaN;
  let value = Number(text);
  if (Number.isNaN(value) && DECIMAL.test(text)) value = Number(text.replace(/d/i, 'e'));
  return Number.isFinite(value) ? value : NaN;
}

/** The fields between runs of white space. A scan, because it is faster than splitting at a pattern. */
export function splitFields(line: string): string[] {
  const fields: string[] = [];
  let start = 0;
  for (let i = 0; i < line.length; i++) {
    const code = line.charCodeAt(i);
    if (code > SPACE && code !== NO_BREAK_SPACE) continue;
    if (i > start) fields.push(line.slice(start, i));
    start = i + 1;
  }
  if (start < line.length) fields.push(line.slice(start));
  return fields;
}

/** Text from a file, short enough for a message. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);

export const notANumber = (text: string): string =>
  `not a number: ${quoted(text)}${/\d,\d/.test(text) ? '; write a decimal point, and no comma' : ''}`;

const MOST_NAMED = 8;

/** For a warning about the columns of a table. */
export function notUnderstood(titles: readonly string[]): string {
  const more = titles.length > MOST_NAMED ? ` and ${titles.length - MOST_NAMED} more` : '';
  const named = titles.slice(0, MOST_NAMED).map(quoted).join(', ') + more;
  return titles.length === 1
    ? `the column ${named} is not understood, and is not used`
    : `the columns ${named} are not understood, and are not used`;
}
