// The words, times and durations in a line of a plain list of manoeuvres.
import type { TimeScale } from '../physics/time-scales.js';
import { HOUR } from '../physics/time.js';
import { cellsOf, isComment } from './csv-rows.js';
import { AMBIGUOUS_DATE, calendarTime, countedTime, scaleOfStamp, type TimeFormat } from './csv-time.js';
import { parseNumber, quoted } from './fields.js';
import { isPlausibleTime } from './level1b-rows.js';
import { type ListHeader, TIME_ROLES } from './manoeuvre-header.js';
import { zoneNamed } from './time-zones.js';
import { secondsIn } from './units.js';

export interface WrittenTime {
  readonly written: number;
  readonly scale?: TimeScale;
}

/** As in "Thu, 1 March 2012 12:00:00 AM UTC". */
const MOST_WORDS = 7;

export const isClock = (text: string): boolean => /^\d\d?:\d\d/.test(text);
export const withoutComment = (line: string): string =>
  line.replace(/#.*/, (rest) => (isComment(rest) ? '' : rest));

/** The words between commas, semicolons, tabs and blanks. Between semicolons or tabs a comma is a decimal mark. */
export function wordsOf(text: string, hasDecimalComma: boolean = /[;\t][^;\t]/.test(text.trim())): string[] {
  const plain = hasDecimalComma ? text.replace(/(?<=(?:^|[\s;:"])\d+),(?=\d{1,6}(?:$|[\s;"Z]))/g, '.') : text;
  return plain.split(/[\s,;|"]+/).filter(Boolean);
}

/** Takes the longest time that the words begin with off them. Undefined if they begin with a word without digits. */
export function takeTime(words: string[], format: TimeFormat): WrittenTime | string | undefined {
  for (let count = Math.min(words.length, MOST_WORDS); count > 0; count--) {
    const text = words.slice(0, count).join(' ');
    // Bare numbers side by side are several times, not the parts of one.
    if (/^[\d. ]+$/.test(text) && !/^\d\d?\.\d\d?\.\d{4}$/.test(text)) continue;
    const scale = scaleOfStamp(text) ?? format.scale;
    const written = calendarTime(text, { ...format, scale });
    if (written === AMBIGUOUS_DATE) return `${quoted(text)} ${written}`;
    // A date must not be parted from a clock that cannot be read.
    const losesClock = !text.includes(':') && /^\d\d?:/.test(words[count] ?? '');
    if (typeof written === 'string' || !isPlausibleTime(written) || losesClock) continue;
    words.splice(0, count);
    return { written, scale };
  }
  if (!/\d/.test(words[0] ?? '')) return undefined;
  const written = countedTime(parseNumber(words[0].replace(/(?<=\d)Z$/, '')), format);
  if (!isPlausibleTime(written))
    return `${quoted(words.slice(0, /^\d\d?:/.test(words[1] ?? '') ? 2 : 1).join(' '))} is neither a date and time nor seconds past J2000`;
  const isUtc = words.shift()!.endsWith('Z');
  const own = /^[a-z]/i.test(words[0] ?? '') ? zoneNamed(words[0]) : undefined;
  if (own) words.shift();
  return { written: written - (own?.offset ?? 0), scale: isUtc ? 'utc' : (own?.scale ?? format.scale) };
}

/** Seconds, from `20 min`, `1h 30m`, `PT20M` or `00:20:00`; NaN for anything else. A bare number is in `unit`. */
export function durationOf(text: string, unit: number | undefined, title: string = ''): number {
  const plain = text.trim().replace(',', '.');
  if (/^\d+(?::[0-5]\d){1,2}(?:\.\d+)?$/.test(plain)) {
    // Of two parts, only the title can tell whether the first are hours.
    const parts = plain.split(':').map(Number);
    const first = parts.length === 3 || /h+:m/i.test(title) ? HOUR : /m+:s/i.test(title) ? 60 : NaN;
    return parts.reduce((sum, part, i) => sum + (part * first) / 60 ** i, 0);
  }
  if (!Number.isNaN(parseNumber(plain))) return parseNumber(plain) * (unit ?? NaN);
  const term = /([\d.]+)\s*([a-z]+\.?)\s*/gi;
  const terms = plain.replace(/^PT/i, '');
  return terms === '' || terms.replace(term, '') !== ''
    ? NaN
    : [...terms.matchAll(term)].reduce(
        (sum, [, value, word]) => sum + parseNumber(value) * (secondsIn(word) ?? NaN),
        0,
      );
}

/** A cell for each title, and any further ones. Between blanks a time or a duration may take several words. */
export function cellsUnder({ delimiter, columns }: ListHeader, line: string): string[] {
  if (delimiter !== ' ' && line.includes(delimiter)) return cellsOf(line, delimiter);
  const words = wordsOf(line);
  const cells = columns.map(({ role, format }, i) => {
    const next = columns[i + 1]?.role;
    let count = 1;
    if (role === 'duration' && next !== 'unit' && secondsIn(words[1] ?? '')) count = 2;
    // A date leaves the clock behind it to the next title, if that has a use for one.
    const leavesClock =
      role === 'date' || (role === next && TIME_ROLES.includes(role) && /date/i.test(columns[i].title));
    const rest = words.slice(0, leavesClock ? Math.max(0, words.findIndex(isClock)) || undefined : undefined);
    const before = rest.length;
    if (TIME_ROLES.includes(role) && typeof takeTime(rest, format) === 'object') count = before - rest.length;
    else if (isClock(words[0] ?? '') && /^[AP]M$/i.test(words[1] ?? '')) count = 2;
    return words.splice(0, count).join(' ');
  });
  return [...cells.slice(0, cells.findLastIndex(Boolean) + 1), ...words];
}
