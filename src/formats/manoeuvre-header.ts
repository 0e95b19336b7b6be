// What the titles of a plain list of manoeuvres mean.
import { SCALE_TITLE } from './csv-label-columns.js';
import { DELIMITERS, titlesIn } from './csv-rows.js';
import { PLAIN_TIMES, type TimeFormat, timeFormatOf } from './csv-time.js';
import { quoted } from './fields.js';
import { secondsIn, splitUnit } from './units.js';

/** A `time` or `date` does not say which end it is of. */
export type Role =
  | 'start'
  | 'end'
  | 'middle'
  | 'time'
  | 'date'
  | 'duration'
  | 'unit'
  | 'scale'
  | 'mass'
  | 'craft'
  | 'remark'
  | 'unknown';

export interface ListColumn {
  readonly title: string;
  readonly role: Role;
  /** Of a time. */
  readonly format: TimeFormat;
  /** What stands in brackets behind a time, and is no unit or scale that is known. */
  readonly unreadUnit?: string;
  /** In the unit of a duration, if the title gives one. */
  readonly seconds?: number;
}

export interface ListHeader {
  readonly delimiter: string;
  readonly columns: readonly ListColumn[];
}

/** The first that fits the words of a title counts. */
const ROLES: readonly (readonly [RegExp, Role])[] = [
  [/^mass(?: after)?(?: kg)?$|^(?:post \w+ )?spacecraft mass$/, 'mass'],
  [/^(?:(?:space)?craft|satellite|sat|s c)$/, 'craft'],
  [/\bunits?\b/, 'unit'],
  [/\b(?:mass|created|modified|updated|planned)\b/, 'unknown'],
  [
    /\b(?:dur(?:ation)?s?|length|len|span|elapsed|dt|delta t|(?:firing|on) time)\b|^(?:sec(?:ond)?s|min(?:ute)?s|hours)$/,
    'duration',
  ],
  [
    /\bt?(?:end|stop|finish|until|till|off|cut ?off|burn ?out)(?:s|ed|ing)?(?:time|date)?\b|^to\b|^t ?f$/,
    'end',
  ],
  [/\bt?(?:start|begin|from|ignition|onset)(?:s|ed|ning)?(?:time|date)?\b|^on$|^t ?0$/, 'start'],
  [/\b(?:mid(?:dle|point|time)?|cent(?:re|er))\b/, 'middle'],
  [/^(?:date|day)(?: \w+)?(?<! time)$/, 'date'],
  [/\b(?:(?:date)?time(?:stamp)?|date|epoch|m?jd|utc|tdb|gps|when)\b|^t(?: \d)?$/, 'time'],
  [
    /^$|\b(?:name|event|kind|type|id|no|n|index|number|label|notes?|comments?|remarks?|description|reason|man\w+|burn|thrusters?|d ?v[xyz]?|delta ?v|radial|(?:along|cross) track)\b/,
    'remark',
  ],
];
const TIME_UNIT = /(?<![a-z])(?:utc|gmt|gps|tai|tdb|tt|m?jd|dmy|mdy|unix)(?![a-z])|\b[a-z]+ since [^\])]+/gi;
export const TIME_ROLES: readonly Role[] = ['start', 'end', 'middle', 'time', 'date'];

const wordsIn = (stem: string): string =>
  stem
    .replace(/(?<=[a-z])(?=[A-Z\d])/g, ' ')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();

function roleOf(title: string): Role {
  const { stem, unit } = splitUnit(title);
  if (SCALE_TITLE.test(stem)) return 'scale';
  const words = wordsIn(stem);
  const role = ROLES.find(([pattern]) => pattern.test(words))?.[1] ?? 'unknown';
  // A time in minutes can only be a duration.
  if (role === 'time' && (secondsIn(unit) ?? 1) !== 1) return 'duration';
  return role === 'mass' && !/^(?:kg)?$/i.test(unit) ? 'unknown' : role;
}

function timeColumnOf(title: string, role: Role): ListColumn | string {
  const { stem, unit } = splitUnit(title);
  const inStem = stem.toLowerCase().match(TIME_UNIT) ?? [];
  // Spacecraft event time is UTC.
  const format = timeFormatOf([...new Set([...inStem, unit.toLowerCase().replace('scet', 'utc')])]);
  if (typeof format !== 'string') return { title, role, format };
  const byStem = timeFormatOf(inStem);
  return typeof byStem === 'string'
    ? `in ${quoted(title)}, ${byStem}`
    : { title, role, format: byStem, unreadUnit: unit };
}

function durationColumnOf(title: string): ListColumn | string {
  const { stem, unit } = splitUnit(title);
  const seconds = unit
    ? secondsIn(unit.replace(/^in /, ''))
    : wordsIn(stem).split(' ').map(secondsIn).findLast(Boolean);
  return unit && seconds === undefined && !/^(?:h+:)?m+:s+$|^h+:m+$/i.test(unit)
    ? `the unit of ${quoted(title)} must be ms, s, min, h, d, hh:mm:ss, hh:mm or mm:ss`
    : { title, role: 'duration', format: PLAIN_TIMES, seconds };
}

function columnOf(title: string): ListColumn | string {
  const role = roleOf(title);
  if (TIME_ROLES.includes(role)) return timeColumnOf(title, role);
  return role === 'duration' ? durationColumnOf(title) : { title, role, format: PLAIN_TIMES };
}

/** The index of the first column that has the role, or -1. */
export const placeOf = ({ columns }: ListHeader, role: Role): number =>
  columns.findIndex((column) => column.role === role);

/** From its titles, or why they cannot be followed. */
export function headerOf(delimiter: string, titles: readonly string[]): ListHeader | string {
  const columns = titles.map(columnOf);
  return (
    columns.find((column) => typeof column === 'string') ?? { delimiter, columns: columns as ListColumn[] }
  );
}

/** Undefined for a line that is no header. */
export function listHeader(line: string): ListHeader | string | undefined {
  const delimiter = DELIMITERS.find((mark) => line.replace(/\[.*?\]|\(.*?\)/g, '').includes(mark)) ?? ' ';
  // Between blanks, "burn start time" is one title.
  const joined = line.replace(
    /\b(?:(?:burn|man\w+) )?(?:start|begin|end|stop)(?: (?:time|date|epoch))?\b/gi,
    (words) => words.replaceAll(' ', '_'),
  );
  const titles = titlesIn(delimiter === ' ' ? joined : line, delimiter);
  const roles = titles.map(roleOf);
  const times = roles.filter((role) => TIME_ROLES.includes(role)).length;
  // A sentence may hold these words too, but has many others.
  const isSentence =
    delimiter === ' '
      ? 2 * roles.filter((role) => role === 'unknown').length > roles.length ||
        /:\s|=|\s(?:of|the|in|are|and)\s/i.test(line)
      : titles.some((title) => splitUnit(title).stem.split(' ').length > 4);
  const isStatement = titles.filter(Boolean).length === 1 && /:\s/.test(line);
  const holdsDate = /\d{4}/.test(line.replace(TIME_UNIT, '').replace(/j2000/gi, ''));
  return times === 0 || isSentence || isStatement || holdsDate ? undefined : headerOf(delimiter, titles);
}
