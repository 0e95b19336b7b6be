// The start and end of a manoeuvre, from a row under a header or from the bare words of a line.
import { DAY, toIso } from '../physics/time.js';
import { PLAIN_TIMES, type TimeFormat } from './csv-time.js';
import { quoted } from './fields.js';
import { type ListColumn, type ListHeader, placeOf, type Role } from './manoeuvre-header.js';
import { durationOf, isClock, takeTime, wordsOf, type WrittenTime } from './manoeuvre-rows.js';
import { type Zone, zoneNamed } from './time-zones.js';
import { secondsIn } from './units.js';

/** Seconds that a manoeuvre is taken to last where the list gives only one time: a long momentum dump. */
const USUAL_LENGTH = 120;
/** Seconds. No ranging is of January 2000, so a smaller number is rather a day of the month, or a count of days. */
export const LEAST_LIKELY_TIME = 3e6;
/** A date or a count of seconds, which no title or remark should hold unnoticed. */
export const LIKE_A_TIME = /\d{4}[-/]\d|\d[-/.]\d{4}|\d:\d\d|\d{8}/;

export interface Span {
  readonly start: WrittenTime;
  readonly end: WrittenTime;
  /** What may be meant otherwise than it is read. */
  readonly doubt?: string;
}

/** What the lines above the list say. */
export interface ListDefaults {
  readonly zone?: Zone;
  /** In the unit of a duration. */
  readonly seconds?: number;
}

type Reading = WrittenTime | string | undefined;

const later = (time: WrittenTime, seconds: number): WrittenTime => ({
  ...time,
  written: time.written + seconds,
});
const isLength = (seconds: number): boolean => seconds >= 0 && seconds < LEAST_LIKELY_TIME;

/** An end that is only a clock is the first such time from the start on. */
function endByClock(words: string[], start: WrittenTime, format: TimeFormat): Reading {
  words.unshift(toIso(Math.floor(start.written)).slice(0, 10));
  const end = takeTime(words, { ...format, scale: format.scale ?? start.scale });
  return typeof end === 'object' ? later(end, DAY * Math.ceil((start.written - end.written) / DAY)) : end;
}

/** A start, and perhaps an end or a duration with its unit. */
export function spanInWords(
  words: string[],
  { zone }: ListDefaults,
  titled: TimeFormat = PLAIN_TIMES,
): Span | string {
  const format = { ...titled, ...(!titled.scale && zone) };
  const start = takeTime(words, format) ?? `expected a time, found ${quoted(words[0])}`;
  if (typeof start === 'string') return start;
  if (/^(?:to|until|for|[-–])$/i.test(words[0] ?? '')) words.shift();
  const length = [2, 1].map((count) => durationOf(words.slice(0, count).join(' '), undefined)).find(isLength);
  if (length !== undefined && !isClock(words[0])) return { start, end: later(start, length) };
  if (isClock(words[0] ?? ''))
    return `${quoted(words[0])} may be an end or a duration; name the columns in a header, as in "start,end"`;
  const end = takeTime(words, format);
  if (typeof end === 'string') return end;
  if (end) return { start, end };
  const doubt = 'a time after other words is not read as an end; name the columns start and end in a header';
  return {
    start,
    end: later(start, USUAL_LENGTH),
    doubt: LIKE_A_TIME.test(words.join(' ')) ? doubt : undefined,
  };
}

/** Which columns give each time. Of the times that name no end, the first is the start and the second the end. */
export function sidesOf({
  columns,
}: ListHeader): Record<'start' | 'end' | 'middle' | 'date' | 'spare', number[]> {
  const having = (role: Role): number[] => [...columns.keys()].filter((i) => columns[i].role === role);
  const [spare, date, middle] = (['time', 'date', 'middle'] as const).map(having);
  let [start, end] = (['start', 'end'] as const).map(having);
  if (start.length + middle.length === 0) start = spare.splice(0, 1);
  if (start.length + end.length + middle.length === 0) start = date.splice(0, 1);
  const isOpen = end.length + middle.length + having('duration').length === 0;
  // The same moment may stand twice, as in `utc,mjd`, so a second time is an end only under a like title.
  const stemOf = (i: number): string => columns[i].title.replace(/[^a-z]/gi, '').toLowerCase();
  if (isOpen && spare.length > 0 && stemOf(spare[0]) === stemOf(start[0])) end = spare.splice(0, 1);
  return { start, end, middle, date: date.slice(0, 1), spare: [...spare, ...date.slice(1)] };
}

/** The span of a row, or what is wrong with it. */
export function spanInCells(
  cells: readonly string[],
  header: ListHeader,
  defaults: ListDefaults,
): Span | string {
  const { columns } = header;
  const sides = sidesOf(header);
  const cellOf = (role: Role): string => cells[placeOf(header, role)] ?? '';
  const surplus = cells.slice(columns.length).find((cell) => LIKE_A_TIME.test(cell));
  if (surplus !== undefined && columns.length > 1) return `the header has no title for ${quoted(surplus)}`;
  const zone = cellOf('scale') === '' ? defaults.zone : zoneNamed(cellOf('scale'));
  if (cellOf('scale') !== '' && !zone) return `${quoted(cellOf('scale'))} is no time scale that is known`;
  /** What one title says holds for the others too, unless they say otherwise. */
  function formatOf(own: readonly ListColumn[]): TimeFormat {
    const formats = [...own, ...columns].map(({ format }) => format);
    const counting = formats.find(({ epoch, seconds }) => epoch !== 0 || seconds !== 1) ?? formats[0];
    const scale = formats.find((format) => format.scale)?.scale;
    const order = formats.find((format) => format.order)?.order;
    return { epoch: counting.epoch, seconds: counting.seconds, order, ...(scale ? { scale } : zone) };
  }
  function timeIn(places: readonly number[], start?: Reading): Reading {
    const texts = places.map((i) => cells[i] ?? '').filter(Boolean);
    if (texts.length === 0) return undefined;
    const [clock, whole] = [texts.find(isClock), texts.find((text) => !isClock(text))];
    const day = whole ?? cells[sides.date[0]];
    const text = clock !== undefined && day && !day.includes(':') ? `${day} ${clock}` : (whole ?? clock!);
    const [words, format] = [wordsOf(text, true), formatOf(places.map((i) => columns[i]))];
    const time =
      whole === undefined && typeof start === 'object'
        ? endByClock(wordsOf(clock!), start, format)
        : takeTime(words, format);
    if (typeof time === 'object' && whole !== undefined && words.length > 0)
      return `${quoted(words.join(' '))} behind a time is not understood`;
    return time ?? `expected a time, found ${quoted(text)}`;
  }
  const start = timeIn(sides.start);
  const [end, middle] = [timeIn(sides.end, start), timeIn(sides.middle)];
  if (typeof start === 'string') return start;
  if (typeof end === 'string') return end;
  if (typeof middle === 'string') return middle;

  const { title, seconds } = columns[placeOf(header, 'duration')] ?? {};
  const unit = cellOf('unit') === '' ? (seconds ?? defaults.seconds ?? 1) : secondsIn(cellOf('unit'));
  const written = cellOf('duration');
  const length = written === '' ? USUAL_LENGTH : durationOf(written, unit, title);
  if (start && end) {
    const isAtOdds =
      written !== '' && start.scale === end.scale && !(Math.abs(end.written - start.written - length) < 60);
    return {
      start,
      end,
      doubt: isAtOdds ? 'the duration is not the time from start to end, and is not used' : undefined,
    };
  }
  if (!isLength(length))
    return `${quoted(`${written} ${cellOf('unit')}`.trim())} is no duration, such as 90, 20 min or 00:20:00`;
  const isLeftOpen =
    written === '' &&
    [...sides.start, ...sides.end, placeOf(header, 'duration')].some((i) => cells[i] === '');
  const doubt = isLeftOpen ? `the row has only one time, so ${USUAL_LENGTH} s are cut` : undefined;
  if (start) return { start, end: later(start, length), doubt };
  if (end) return { start: later(end, -length), end, doubt };
  return middle
    ? { start: later(middle, -length / 2), end: later(middle, length / 2), doubt }
    : 'the row has no time';
}
