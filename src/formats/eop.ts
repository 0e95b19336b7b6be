// The IERS's daily Earth orientation parameters: the series C04, the rapid finals2000A, or a table with a header.
import { basename } from 'node:path';
import { InputError } from '../base/input-error.js';
import { sharedCopy } from '../base/tasks.js';
import type { EopTable } from '../physics/bodies/body.js';
import { ARCSECOND } from '../physics/constants.js';
import { scaleOffset } from '../physics/time-scales.js';
import { DAY, fromIso, fromModifiedJulianDate, toIso } from '../physics/time.js';
import { doubt, type Warn } from './bytes.js';
import { calendarTime, PLAIN_TIMES } from './csv-time.js';
import {
  cellsIn,
  columnsByHeader,
  delimiterOf,
  type EopColumns,
  type EopName,
  factorOf,
  usualColumns,
} from './eop-columns.js';
import { notUnderstood, parseNumber, quoted } from './fields.js';
import { refuseOtherFile } from './known-files.js';
import { readLines } from './lines.js';
import { quantityOf } from './units.js';

interface Day {
  readonly mjd: number;
  /** Arcseconds. */
  readonly x: number;
  readonly y: number;
  /** Seconds. */
  readonly ut1LessUtc: number;
}

/** Arcseconds and seconds: neither has ever been this large. */
const LARGEST = 1;
/** Seconds. UT1 has never moved by a tenth of this in a day. */
const LARGEST_DAILY_CHANGE = 0.05;
/** Before 1972 UTC was stepped by fractions of a second. */
const FIRST_MJD_OF_LEAPS = 41_317;
/** Fixed width: the date, the MJD, then a flag for measured or predicted before the pole and before UT1. */
const FINALS = /^[ \d]{6} (\d{5}\.00)(?:\s*$| [IP] (.{9}).{10}(.{9}).{11}[IP](.{10}))/;
const EXPECTED = 'expected year, month, day, MJD, the pole x and y in arcseconds, and UT1-UTC in seconds';

const dateOf = (mjd: number): string => toIso(fromModifiedJulianDate(mjd)).slice(0, 10);
const mjdOf = (time: number): number => (time - fromModifiedJulianDate(0)) / DAY;
const taiLessUtc = (mjd: number): number => scaleOffset(fromModifiedJulianDate(mjd), 'utc', 'tai');

/** Most of its cells begin with a number. */
function isRow(line: string): boolean {
  const cells = cellsIn(line, delimiterOf(line)).filter(Boolean);
  return (
    !line.startsWith('#') &&
    cells.length > 1 &&
    2 * cells.filter((cell) => /^[-+]?\.?\d[^()]*$/.test(cell)).length > cells.length
  );
}

/** Undefined for a day that has no values yet; a string for a row that is wrong. */
function dayIn(line: string, { delimiter, places }: EopColumns): Day | string | undefined {
  const cells = cellsIn(line, delimiter);
  const cell = (name: EopName): string => cells[places[name]?.index ?? -1] ?? '';
  const ut1 = places.ut1LessUtc ? 'ut1LessUtc' : 'ut1LessTai';
  if (delimiter !== ' ' && cells.length > places[ut1]!.index && cell(ut1) === '') return undefined;
  const [x, y, ut1Given] = (['x', 'y', ut1] as const).map((name) => {
    const { value, unit } = quantityOf(cell(name));
    return value * (factorOf(name, unit || places[name]!.unit) ?? NaN);
  });
  const written = places.year
    ? fromIso(
        [cell('year'), ...(['month', 'day'] as const).map((part) => cell(part).padStart(2, '0'))].join('-'),
      )
    : calendarTime(cell('date'), PLAIN_TIMES);
  const byDate = typeof written === 'number' ? mjdOf(written) : undefined;
  const mjd = places.mjd ? parseNumber(cell('mjd')) : (byDate ?? NaN);
  if (!(Number.isInteger(mjd) && mjd >= 0 && mjd <= 99_999)) return EXPECTED;
  if (byDate !== undefined && byDate !== mjd)
    return `the MJD is that of ${dateOf(mjd)}, unlike the row's date`;
  return { mjd, x, y, ut1LessUtc: ut1Given + (ut1 === 'ut1LessTai' ? taiLessUtc(mjd) : 0) };
}

function finalsDay([, ...fields]: RegExpExecArray): Day | undefined {
  if (fields[1] === undefined) return undefined;
  const [mjd, x, y, ut1LessUtc] = fields.map((text) => parseNumber(text.trim()));
  return { mjd, x, y, ut1LessUtc };
}

function faultOf({ mjd, x, y, ut1LessUtc }: Day, before: Day | undefined): string | undefined {
  if (![x, y, ut1LessUtc].every((value) => Math.abs(value) < LARGEST)) return EXPECTED;
  return before && mjd !== before.mjd + 1
    ? `${dateOf(mjd)} follows ${dateOf(before.mjd)}, but every day must be there once`
    : undefined;
}

/** Without a header that is understood, the order is that of C04. */
function columnsOf(path: string, above: readonly string[], row: string, warn: Warn): EopColumns {
  const columns = columnsByHeader(above, row);
  if (typeof columns === 'string') throw InputError.at(path, undefined, columns);
  if (columns?.unknown.length) warn(`${path}: ${notUnderstood(columns.unknown)}`);
  if (columns) return columns;
  const usual = usualColumns(row);
  const count = (line: string): number =>
    cellsIn(line.replace(/^\s*#/, ''), usual.delimiter).filter(Boolean).length;
  const header = above.findLast((line) => line.trim() !== '');
  if (header !== undefined && count(header) === count(row))
    doubt(
      warn,
      `${path}: the header ${quoted(header.trim())} is not understood, so the columns are read as year, month, day, MJD, x, y and UT1-UTC`,
    );
  return usual;
}

async function readDays(path: string, warn: Warn): Promise<Day[]> {
  const days: Day[] = [];
  const above: string[] = [];
  let columns: EopColumns | undefined;
  for await (const { first, lines, isCut } of readLines(path, warn)) {
    if (isCut) break;
    for (const [i, line] of lines.entries()) {
      const finals = FINALS.exec(line);
      if (!finals && !isRow(line)) {
        if (days.length === 0) above.push(line);
        else if (/[^\s,;]/.test(line) && !line.startsWith('#'))
          warn(`${path}:${first + i}: is no day of the series, and is passed over: ${quoted(line.trim())}`);
        continue;
      }
      const day = finals ? finalsDay(finals) : dayIn(line, (columns ??= columnsOf(path, above, line, warn)));
      const fault = typeof day === 'object' ? faultOf(day, days.at(-1)) : day;
      if (fault !== undefined) throw InputError.at(path, first + i, `${fault}; found ${quoted(line.trim())}`);
      if (typeof day === 'object') days.push(day);
    }
  }
  return days;
}

/** UT1 − TAI has no jumps. One of a second shows a leap second that the built-in table lacks, and is taken out. */
function ut1LessTaiOf(path: string, days: readonly Day[], warn: Warn): number[] {
  const given = days.map(({ mjd, ut1LessUtc }) => ut1LessUtc - taiLessUtc(mjd));
  const odd: string[] = [];
  let unknownLeaps = 0;
  const series = given.map((value, i) => {
    const { mjd } = days[i];
    const jump = i > 0 && mjd > FIRST_MJD_OF_LEAPS ? value - given[i - 1] : 0;
    const isLeap = Math.abs(Math.abs(jump) - 1) < LARGEST_DAILY_CHANGE && dateOf(mjd).endsWith('-01');
    if (isLeap && taiLessUtc(mjd) === taiLessUtc(mjd - 1)) {
      unknownLeaps += Math.round(jump);
      doubt(
        warn,
        `${path}: UT1-UTC jumps by ${jump.toFixed(2)} s at the start of ${dateOf(mjd)}, which shows a leap second that this version of ebbflow does not know. The Earth's rotation allows for it, but later times that are given in UTC are read ${Math.abs(unknownLeaps)} s off: give them in GPS time or TAI`,
      );
    } else if (Math.abs(jump) > LARGEST_DAILY_CHANGE) odd.push(`by ${jump.toFixed(2)} s on ${dateOf(mjd)}`);
    return value - unknownLeaps;
  });
  if (odd.length > 0)
    doubt(
      warn,
      `${path}: UT1 jumps ${odd[0]}${odd.length > 1 ? `, and on ${odd.length - 1} more days` : ''}, which the Earth's rotation cannot: a value is wrong, or the file and ebbflow disagree on a leap second`,
    );
  return series;
}

export async function readEop(path: string, warn: Warn): Promise<EopTable> {
  await refuseOtherFile(path, '--eop');
  const days = await readDays(path, warn);
  if (days.length === 0)
    throw InputError.at(
      path,
      undefined,
      'holds no Earth orientation parameters; give an IERS C04 or finals2000A file',
    );
  return {
    source: basename(path),
    start: fromModifiedJulianDate(days[0].mjd),
    x: sharedCopy(days.map(({ x }) => x * ARCSECOND)),
    y: sharedCopy(days.map(({ y }) => y * ARCSECOND)),
    ut1LessTai: sharedCopy(ut1LessTaiOf(path, days, warn)),
  };
}
