// From a line of CSV to a record.
import { parse } from 'csv-parse/sync';
import type { StreamName } from '../base/records.js';
import { DAY } from '../physics/time.js';
import { scaleTitle } from '../physics/time-scales.js';
import { scaleOf } from './csv-columns.js';
import { calendarTime, countedTime, isLeapStamp, type TimeFormat } from './csv-time.js';
import { parseNumber, quoted, splitFields } from './fields.js';
import { recordOf, type RowResult } from './level1b-rows.js';
import { zoneNamed } from './time-zones.js';
import { quantityOf } from './units.js';

/** In the order in which they are tried. The comma is last, because it may be a decimal mark. */
export const CSV_DELIMITERS = [';', '\t', '|', ','] as const;
/** A blank stands for any run of them. */
export const DELIMITERS = [...CSV_DELIMITERS, ' '] as const;

/** 20120301, or 20120301000005: too large for a count of seconds. */
const DIGITS_OF_DATE = /^(?:19|20)\d{6}(?:\d{6}(?:\.\d+)?)?$/;

export interface ValueColumn {
  readonly name: string;
  readonly index: number;
  /** To SI, for a cell that has no unit of its own. */
  readonly scale: number;
  /** Gives the unit in each row. */
  readonly unitColumn?: number;
}

/** Where one stream stands in a CSV file. Columns count from 0. */
export interface CsvLayout {
  readonly delimiter: string;
  readonly decimalComma: boolean;
  /** The number of the first line that may hold a record. */
  readonly firstLine: number;
  /** The cells of a row, up to its last that may hold something. */
  readonly width: number;
  /** One column, or the parts of a date and clock. */
  readonly timeColumns: readonly number[];
  /** Of seconds of the day, which are added. */
  readonly secondsColumn?: number;
  /** Names the time scale or zone in each row. */
  readonly scaleColumn?: number;
  readonly timeFormat: TimeFormat;
  /** Three; null for what the file lacks. */
  readonly values: readonly (ValueColumn | null)[];
  readonly flagsColumn?: number;
}

/** Undefined where a quote is left open, or runs on into the next line. */
function parseLines(lines: readonly string[], delimiter: string): string[][] | undefined {
  try {
    const rows = parse(`${lines.join('\n')}\n`, {
      delimiter,
      record_delimiter: '\n',
      relax_quotes: true,
      relax_column_count: true,
      trim: lines.some((line) => line.includes('"')) && delimiter !== '\t',
    });
    return rows.length === lines.length ? rows.map((cells) => cells.map((cell) => cell.trim())) : undefined;
  } catch {
    return undefined;
  }
}

/** A stray quote stays in its cell, which is then no number. */
export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return splitFields(line);
  const rows = line.includes('"') ? parseLines([line], delimiter) : undefined;
  return rows?.[0] ?? line.split(delimiter).map((cell) => cell.trim());
}

/** The cells of a header row, which may be a comment. A unit in brackets stays with its name. */
export const titlesIn = (line: string, delimiter: string): string[] =>
  cellsOf(line.replace(/^\s*#\s*/, '').replace(/(?<! ) +(?=[[(])/g, ''), delimiter);

/** The cells of each line. A stray quote costs only its own row. */
export const cellsOfLines = (lines: readonly string[], delimiter: string): string[][] =>
  (delimiter === ' ' ? undefined : parseLines(lines, delimiter)) ??
  lines.map((line) => cellsOf(line, delimiter));

/** A spreadsheet's errors begin with # too, and stand for a value that is lost. */
export const isComment = (text: string): boolean => /^#(?!N\/A\b|NV\b|[A-Z/0]{3,7}[!?])/.test(text);

/** Whether the cells are a comment, or hold nothing. */
export const isBlank = (cells: readonly string[]): boolean =>
  cells.every((cell) => cell === '') || isComment(cells[0]);

function numberOf(cell: string, { decimalComma }: CsvLayout): number {
  const text = cell.replace('\u2212', '-');
  if (!decimalComma) return parseNumber(text);
  return text.includes('.') ? NaN : parseNumber(text.replace(',', '.'));
}

/** In SI; NaN for a cell that is no number, or has a unit that does not fit. */
function valueOf(cells: readonly string[], column: ValueColumn, layout: CsvLayout): number {
  const cell = cells[column.index] ?? '';
  const bare = numberOf(cell, layout);
  if (!Number.isNaN(bare) && column.unitColumn === undefined) return column.scale * bare;
  const own = Number.isNaN(bare) ? quantityOf(cell).unit : '';
  const unit = own || cells[column.unitColumn ?? -1];
  const scale = unit ? scaleOf({ name: column.name, unit }) : column.scale;
  return typeof scale === 'string'
    ? NaN
    : scale * numberOf(cell.slice(0, cell.length - own.length).trim(), layout);
}

/** With the zone that the row names, or why that does not go with the file. */
function timeFormatIn(cells: readonly string[], { timeFormat, scaleColumn }: CsvLayout): TimeFormat | string {
  const cell = scaleColumn === undefined ? '' : (cells[scaleColumn] ?? '');
  if (cell === '') return timeFormat;
  const zone = zoneNamed(cell);
  if (zone?.scale === timeFormat.scale) return { ...timeFormat, offset: zone!.offset };
  return zone && timeFormat.headerStates
    ? timeFormat
    : `the time is in ${quoted(cell)}, unlike the first rows of the file, which are read as ${scaleTitle(timeFormat.scale!)}`;
}

export const timeText = (cells: readonly string[], timeColumns: readonly number[]): string =>
  timeColumns.map((index) => cells[index] ?? '').join(' ');

/** The row's time, or the cause why it has none. */
export function timeOf(cells: readonly string[], layout: CsvLayout): number | string {
  const text = timeText(cells, layout.timeColumns);
  const { secondsColumn } = layout;
  const timeFormat = timeFormatIn(cells, layout);
  if (typeof timeFormat === 'string') return timeFormat;
  const count =
    DIGITS_OF_DATE.test(text) && (secondsColumn !== undefined || text.length > 8) && timeFormat.epoch === 0
      ? NaN
      : numberOf(text, layout);
  const time = Number.isNaN(count) ? calendarTime(text, timeFormat) : countedTime(count, timeFormat);
  if (typeof time === 'string') return `the time ${quoted(text)} ${time}`;
  if (secondsColumn === undefined) return time;
  const cell = cells[secondsColumn] ?? '';
  const seconds = numberOf(cell, layout);
  return seconds >= 0 && seconds <= DAY + 1 ? time + seconds : `${quoted(cell)} is no second of a day`;
}

export function parseCsvRow(stream: StreamName, cells: readonly string[], layout: CsvLayout): RowResult {
  const time = timeOf(cells, layout);
  if (typeof time === 'string') return time;
  // An unquoted decimal comma makes a cell too many, and would shift or cut the values.
  if (cells.findLastIndex((cell) => cell !== '') >= layout.width)
    return `expected ${layout.width} columns, found ${cells.length}`;
  const numbers = [time];
  for (const column of layout.values) {
    const value = column ? valueOf(cells, column, layout) : 0;
    if (column && Number.isNaN(value))
      return `the ${column.name} (column ${column.index + 1}) is not a number: ${quoted(`${cells[column.index] ?? ''} ${cells[column.unitColumn ?? -1] ?? ''}`.trim())}`;
    numbers.push(value);
  }
  if (stream === 'ranging') {
    // A spreadsheet drops the leading zeros.
    const flags = (layout.flagsColumn === undefined ? undefined : cells[layout.flagsColumn]) ?? '';
    if (!/^[01]{0,8}$/.test(flags)) return `the flags are not up to eight binary digits: ${quoted(flags)}`;
    numbers.push(parseInt(`0${flags}`, 2));
  }
  const record = recordOf(stream, numbers);
  const isLeap = layout.timeFormat.scale === 'utc' && isLeapStamp(timeText(cells, layout.timeColumns));
  return isLeap && typeof record !== 'string' ? { ...record, time: time - 1, tag: time } : record;
}
