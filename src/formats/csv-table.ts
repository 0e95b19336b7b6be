// Where the table begins in a CSV file, and the names of its columns.
import { InputError } from '../base/input-error.js';
import { type ColumnRule, columnsOf, groupsOf, scaleOf } from './csv-columns.js';
import { cellsOf, type CsvLayout, DELIMITERS, isBlank, isComment, titlesIn } from './csv-rows.js';
import { quoted } from './fields.js';
import { withoutBrackets, withUnit } from './units.js';

/** Lines of title and comment above the header. */
const MOST_TITLE_LINES = 50;
/** Or a date that begins with a word. */
const NUMBER_START =
  /^[-+\u2212]?[.,]?\d|^(?!.*since)[a-z.,]{3,10}[ -].{0,20}\d{4}.{1,9}\d:\d\d|^[a-z]{3,9}\.? \d\d?,? \d{4}$/i;

export interface Table {
  readonly delimiter: string;
  readonly names: readonly string[];
  /** The index of the first line that may hold a record. */
  readonly first: number;
  /** The titles and comments above it. */
  readonly title: readonly string[];
}

/** A row under the header in which no column that is used begins with a number. It may be a comment. */
function unitsIn(line: string, delimiter: string, names: readonly string[]): string[] | undefined {
  const cells = cellsOf(line.replace(/^\s*#\s*(?:units?\s*:\s*)?/i, ''), delimiter);
  const columns = columnsOf(names);
  const isUnitRow =
    cells.length <= names.length &&
    !isBlank(cells) &&
    columns.every(({ index }) => !NUMBER_START.test(cells[index] ?? '') && cells[index] !== names[index]);
  // A remark may have as many words or commas, and a spreadsheet leaves out empty cells at the end.
  const namesUnit = columns.some(({ name, index }) => {
    const unit = withoutBrackets(cells[index] ?? '');
    return index > 0 && unit && typeof scaleOf({ name, unit }) === 'number';
  });
  const isPlain = cells.length === names.length && delimiter !== ' ' && !isComment(line.trimStart());
  return isUnitRow && (isPlain || namesUnit) ? cells : undefined;
}

function tableByHeader(lines: readonly string[]): Table | undefined {
  for (const [i, line] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    // JSON may quote a header.
    if (!/x|ra[nt]|acc/i.test(line) || /^\s*(?:\{\s*)?"\w+"\s*:/.test(line)) continue;
    for (const delimiter of DELIMITERS) {
      const titles = titlesIn(line, delimiter);
      if (groupsOf(columnsOf(titles)).length === 0) continue;
      const nextFilled = (after: number): number =>
        lines.findIndex((other, k) => k > after && /[^\s,;]/.test(other));
      const units = unitsIn(lines[nextFilled(i)] ?? '', delimiter, titles);
      const first = (units ? nextFilled(i) : i) + 1;
      const rest = lines.slice(first);
      const row = rest.findIndex((other) => !isBlank(cellsOf(other, delimiter)));
      // A sentence may hold the words time and range too, but no row of as many numbers follows it.
      const next = cellsOf(rest[row] ?? '', delimiter);
      const isRow =
        next.length === titles.length && columnsOf(titles).every(({ index }) => /\d/.test(next[index]));
      if (delimiter === ' ' && !isRow) continue;
      const names = titles.map((name, k) => withUnit(name, units?.[k]));
      return { delimiter, names, first, title: [...lines.slice(0, i), ...rest.slice(0, Math.max(0, row))] };
    }
  }
  return undefined;
}

/** The table begins at the first row whose named columns all hold a number. */
function tableByRule(path: string, lines: readonly string[], { names }: ColumnRule): Table {
  const columns = columnsOf(names).filter(({ name }) => name !== 'month');
  for (const [first, line] of lines.entries()) {
    const delimiter = DELIMITERS.find((candidate) => {
      const cells = cellsOf(line, candidate);
      return columns.every(({ index }) => NUMBER_START.test(cells[index] ?? ''));
    });
    if (delimiter !== undefined) return { delimiter, names, first, title: lines.slice(0, first) };
  }
  throw InputError.at(
    path,
    undefined,
    `none of its first rows has numbers in the columns ${names.join(',')}`,
  );
}

/** Undefined for a file that has no header row with known columns, and no rule. */
export const findTable = (
  path: string,
  lines: readonly string[],
  rule: ColumnRule | undefined,
): Table | undefined => (rule ? tableByRule(path, lines, rule) : tableByHeader(lines));

/** Why lines that look like a table give no stream. */
export function tableFault(lines: readonly string[]): string | undefined {
  const numbers = (cells: readonly string[]): number =>
    cells.filter((cell) => NUMBER_START.test(cell)).length;
  const time = { name: 'time', index: -1, unit: '' };
  for (const [i, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const names = titlesIn(line, delimiter);
      const row = cellsOf(lines.slice(i + 1).find((other) => /\d/.test(other)) ?? '', delimiter);
      if (names.length < 2 || row.length !== names.length || 2 * numbers(row) < Math.max(row.length, 3))
        continue;
      if (2 * numbers(names) >= names.length)
        return 'is a table without a header row: name its columns with --columns';
      const columns = columnsOf(names);
      if (groupsOf(columns).length > 0)
        return `has more than ${MOST_TITLE_LINES} lines above its header, or rows that do not fit it`;
      const lack =
        groupsOf([...columns, time]).length > 0 ? 'time column' : 'column of the range, rate or x, y and z';
      return `has no ${lack} among ${quoted(names.join(','))}: rename it, or name the columns with --columns`;
    }
  }
  return undefined;
}

/** Whether a row is a header by which the rows below it would be read otherwise. */
export function isOtherHeader(cells: readonly string[], { values }: CsvLayout): boolean {
  if (cells.some((cell) => NUMBER_START.test(cell))) return false;
  const columns = columnsOf(cells);
  const differs = (value: CsvLayout['values'][number]): boolean => {
    const column = columns.find(({ name }) => name === value?.name);
    return (
      value !== null &&
      (column?.index !== value.index || (column.unit !== '' && scaleOf(column) !== value.scale))
    );
  };
  return groupsOf(columns).length > 0 && values.some(differs);
}
