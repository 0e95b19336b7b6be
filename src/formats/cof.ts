// GMAT's .cof format: fixed width, and fields touch.
import { parseNumber, quoted, splitFields } from './fields.js';
import type { ModelFormat } from './model-format.js';

const COLUMNS = [
  [8, 11],
  [11, 14],
  [17, 38],
  [38, 59],
] as const;

export const COF: ModelFormat = {
  mark: 'POTFIELD (.cof)',
  hasFixedColumns: true,
  recognises: (line) => /^\s*POTFIELD[\s\d]/i.test(line),

  header(lines) {
    const line = lines.at(-1)!.trimStart();
    const [degree, order] = COLUMNS.map(([from, to]) => parseNumber(line.slice(from, to).trim()));
    const [, gm = NaN, radius = NaN] = splitFields(line.slice(COLUMNS[1][1])).map(parseNumber);
    return { gm, radius, unit: 1, degree, order, normalised: true };
  },

  row(padded) {
    const line = padded.replace('\x1a', '').trim();
    if (/^(?:$|C|END|#)/i.test(line)) return [];
    if (!/^RECOEF/i.test(line)) return `a row must begin with RECOEF, not ${quoted(line)}`;
    // Numbers end at their column's edge. One that does not is cut off or shifted, and would be misread.
    if (line.length !== COLUMNS[2][1] && line.length !== COLUMNS[3][1])
      return `a RECOEF row has ${COLUMNS[2][1]} or ${COLUMNS[3][1]} characters, not ${line.length}`;
    const [n, m, c, s] = COLUMNS.map(([from, to]) => line.slice(from, to).trim());
    return [n, m, c, s === '' && m === '0' ? '0' : s];
  },
};
