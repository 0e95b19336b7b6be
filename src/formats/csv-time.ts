// Times in CSV: a count from an epoch, or a calendar date and clock.
import { DAY, fromIso, fromJulianDate, fromModifiedJulianDate, HOUR } from '../physics/time.js';
import { UNIX_EPOCH } from './csv-time-columns.js';
import { plainStamp } from './date-spellings.js';
import { quoted } from './fields.js';
import {
  endsLeapSecond,
  scaleNamed,
  scaleTitle,
  TIME_SCALES,
  type TimeScale,
} from '../physics/time-scales.js';

export interface TimeFormat {
  /** A number n means `epoch + n * seconds`. */
  readonly epoch: number;
  readonly seconds: number;
  /** Of a date such as 1/3/2012. */
  readonly order?: 'dmy' | 'mdy';
  readonly scale?: TimeScale;
  /** Seconds by which times that name no zone are ahead of UTC. */
  readonly offset?: number;
  /** Whether the header names the scale, which then holds whatever a row's time ends in. */
  readonly headerStates?: boolean;
}

/** Where no header says more: a date, or seconds past J2000. */
export const PLAIN_TIMES: TimeFormat = { epoch: 0, seconds: 1 };

export const AMBIGUOUS_DATE =
  'could have the day or the month first; give its column the unit [dmy] or [mdy]';

const SECONDS = new Map([
  ...['s', 'sec', 'secs', 'seconds'].map((unit) => [unit, 1] as const),
  ...['min', 'minutes'].map((unit) => [unit, 60] as const),
  ...['h', 'hours'].map((unit) => [unit, HOUR] as const),
  ...['d', 'days'].map((unit) => [unit, DAY] as const),
]);
/** Units that say no more than the cells do. */
const PLAIN_UNIT =
  /^(?:s|secs?|seconds|iso(?:[ -]?8601)?|time|(?:yyyy\W?(?:mm\W?dd|ddd))?[ t]?(?:hh:mm(?::ss[.sf]*)?)?)$/;
const MONTHS = 12;
const MOMENT =
  /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?:[T ] *(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([AP]M)? ?(?:(Z|UTC|GMT|GPS|TAI|TT|TDB)|(?:UTC|GMT)?([+-])(\d\d)(?::?(\d\d))?)?)?$/i;
const SCALE_IN_UNIT = /(?:^|[\s,;_]+)(utc|gmt|gps|tai|tt|tdb)[gt]?(?:[\s,;_]+|$)|(?<=\d)(z)$/;

/** From the units of the time and date columns, or why they make none. */
export function timeFormatOf(units: readonly string[]): TimeFormat | string {
  let format = PLAIN_TIMES;
  for (const whole of units) {
    const [, word, zone] = SCALE_IN_UNIT.exec(whole) ?? [];
    const scale = scaleNamed(word ?? zone ?? '');
    const unit = whole.replace(SCALE_IN_UNIT, ' ').trim();
    const other = format.scale ?? scale;
    if (scale && (other !== scale || SCALE_IN_UNIT.test(unit)))
      return `the header gives the time two scales: ${quoted(units.join(' '))}`;
    if (scale) format = { ...format, scale, headerStates: true };
    const [, count, since] = /^([a-z]+) (?:since|past|from) (.+)$/.exec(unit) ?? [];
    const epoch = !SECONDS.has(count) ? undefined : since === 'j2000' ? 0 : fromIso(since.toUpperCase());
    if (epoch !== undefined) format = { ...format, epoch, seconds: SECONDS.get(count)! };
    else if (unit === 'unix') format = { scale: 'utc', headerStates: true, ...format, epoch: UNIX_EPOCH };
    else if (unit === 'jd') format = { ...format, epoch: fromJulianDate(0), seconds: DAY };
    else if (unit === 'mjd') format = { ...format, epoch: fromModifiedJulianDate(0), seconds: DAY };
    else if (unit === 'dmy' || unit === 'mdy') format = { ...format, order: unit };
    else if (/^(?:dd\Wmm|mm\Wdd)\Wyyyy/.test(unit))
      format = { ...format, order: unit[0] === 'd' ? 'dmy' : 'mdy' };
    else if (!PLAIN_UNIT.test(unit))
      return `the unit of a time must be s, jd, mjd, unix, "s since DATE", "d since DATE", dmy, mdy or a scale (${TIME_SCALES.join(', ')}), not ${quoted(whole)}`;
  }
  return format;
}

/** A count of days is rounded to the millisecond: a double holds a Julian date only to 40 µs. */
export function countedTime(count: number, { epoch, seconds, offset = 0 }: TimeFormat): number {
  const time = epoch + count * seconds - offset;
  return seconds === DAY ? Math.round(time * 1000) / 1000 : time;
}

/** Most times are written plainly, and rewriting them would take as long as reading their row. */
const momentOf = (text: string): RegExpExecArray | null => MOMENT.exec(text) ?? MOMENT.exec(plainStamp(text));

/** The scale that a date and clock ends in. An offset from Greenwich means UTC. */
export function scaleOfStamp(text: string): TimeScale | undefined {
  const [word, sign] = momentOf(text)?.slice(9) ?? [];
  return sign ? 'utc' : scaleNamed(word ?? '');
}

export const isLeapStamp = (text: string): boolean => /:\d\d:60/.test(text);

/** The time, or what is wrong with the text. A leap second has the number of the second after it. */
export function calendarTime(
  text: string,
  { order, scale, offset = 0, headerStates }: TimeFormat,
): number | string {
  const match = momentOf(text);
  if (!match) return 'is neither a number nor a date such as 2012-03-01T00:00:05';
  const [
    ,
    first,
    mark,
    middle,
    last,
    hour = '0',
    minute = '00',
    second = '0',
    half,
    word,
    sign,
    zoneHour,
    zoneMinute = '0',
  ] = match;
  const own = sign ? 'utc' : scaleNamed(word ?? '');
  if (own && scale && own !== scale && !headerStates)
    return `is in ${scaleTitle(own)}, unlike the first rows of the file, which are read as ${scaleTitle(scale)}`;
  let parts = [first, middle, last];
  if (first.length < 4) {
    if (last.length < 4) return 'has no year of four digits';
    const dayFirst = order ? order === 'dmy' : mark === '.' || Number(first) > MONTHS;
    if (!order && !dayFirst && Number(middle) <= MONTHS && Number(first) !== Number(middle))
      return AMBIGUOUS_DATE;
    parts = dayFirst ? [last, middle, first] : [last, first, middle];
  }
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const two = (part: string | number): string => String(part).padStart(2, '0');
  const time = fromIso(`${parts.map(two).join('-')}T${two(hours)}:${minute}`);
  const seconds = Number(second.replace(',', '.'));
  if (time === undefined || seconds >= 61) return 'is not in the calendar';
  const zone = sign
    ? Number(`${sign}1`) * (Number(zoneHour) * HOUR + Number(zoneMinute) * 60)
    : word
      ? 0
      : offset;
  if (seconds >= 60 && !(scale === 'utc' && endsLeapSecond(time - zone + 60)))
    return 'is not in the calendar: only a leap second of UTC has the number 60';
  return time + seconds - zone;
}
