// From a line of CSV to a record.
import { parse } from 'csv-parse/sync';
import type { StreamName } from '../base/records.js';
import { calendarTime, countedTime, type TimeFormat } from './csv-time.js';
import { parseNumber, quoted, splitFields } from './fields.js';
import { recordOf, type RowResult } from './level1b-rows.js';

/** In the order in which they are tried: a comma may be a decimal mark, and a blank stands for any run of them. */
export const DELIMITERS = [';', '\t', '|', ',', ' '] as const;

/** Where one stream stands in a CSV file. Columns count from 0. */
export interface CsvLayout {
  readonly delimiter: string;
  readonly decimalComma: boolean;
  /** The number of the first line that may hold a record. */
  readonly firstLine: number;
  /** The cells of a row, up to its last that may hold something. */
  readonly width: number;
  /** One column, or the date's and the clock's. */
  readonly timeColumns: readonly number[];
  readonly timeFormat: TimeFormat;
  /** Three; null for what the file lacks. */
  readonly values: readonly ({
    readonly name: string;
    readonly index: number;
    readonly scale: number;
  } | null)[];
  readonly flagsColumn?: number;
}

/** Each line is parsed by itself, so that a stray quote costs one row. */
export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return splitFields(line);
  let cells = line.split(delimiter);
  try {
    if (line.includes('"')) [cells = []] = parse(line, { delimiter, relax_quotes: true, trim: true });
  } catch {
    // The quote stays in its cell, which is then no number.
  }
  return cells.map((cell) => cell.trim());
}

/** Whether the cells are a comment, or hold nothing. */
export const isBlank = (cells: readonly string[]): boolean =>
  cells.every((cell) => cell === '') || cells[0].startsWith('#');

function numberOf(cell: string, { decimalComma }: CsvLayout): number {
  const text = cell.replace('\u2212', '-');
  if (!decimalComma) return parseNumber(text);
  return text.includes('.') ? NaN : parseNumber(text.replace(',', '.'));
}

/** The row's time, or the cause why it has none. */
export function timeOf(cells: readonly string[], layout: CsvLayout): number | string {
  const text = layout.timeColumns.map((index) => cells[index] ?? '').join(' ');
  const count = numberOf(text, layout);
  const time = Number.isNaN(count)
    ? calendarTime(text, layout.timeFormat)
    : countedTime(count, layout.timeFormat);
  return typeof time === 'string' ? `the time ${quoted(text)} ${time}` : time;
}

export function parseCsvRow(stream: StreamName, cells: readonly string[], layout: CsvLayout): RowResult {
  const time = timeOf(cells, layout);
  if (typeof time === 'string') return time;
  // An unquoted decimal comma makes a cell too many, and would shift or cut the values.
  if (cells.findLastIndex((cell) => cell !== '') >= layout.width)
    return `expected ${layout.width} columns, found ${cells.length}`;
  const numbers = [time];
  for (const column of layout.values) {
    const value = column ? column.scale * numberOf(cells[column.index] ?? '', layout) : 0;
    if (column && Number.isNaN(value))
      return `the ${column.name} (column ${column.index + 1}) is not a number: ${quoted(cells[column.index] ?? '')}`;
    numbers.push(value);
  }
  if (stream === 'ranging') {
    // A spreadsheet drops the leading zeros.
    const flags = (layout.flagsColumn === undefined ? undefined : cells[layout.flagsColumn]) ?? '';
    if (!/^[01]{0,8}$/.test(flags)) return `the flags are not up to eight binary digits: ${quoted(flags)}`;
    numbers.push(parseInt(`0${flags}`, 2));
  }
  return recordOf(stream, numbers);
}
