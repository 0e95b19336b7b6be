// The names and units of CSV columns, as a header row or --columns gives them.
import { RANGING_KINDS, type StreamName } from '../base/records.js';
import { type Column, timeColumnsOf } from './csv-time-columns.js';
import { quoted } from './fields.js';
import { METRES, plainUnit } from './units.js';

/** Names the columns of the files whose name fits a pattern, in which * stands for anything. */
export interface ColumnRule {
  readonly pattern: string;
  readonly names: readonly string[];
}

/** A longer cell is no name, and the patterns below would be slow on it. */
const LONGEST_NAME = 200;
const AXES = ['x', 'y', 'z'];
const ALIASES: Readonly<Record<string, readonly string[]>> = {
  time: ['t', 'epoch', 'datetime', 'timestamp'],
  date: [],
  range: ['biasedrange'],
  rate: ['rangerate'],
  acceleration: ['rangeacceleration', 'rangeaccel'],
  flags: ['qualflg'],
  ...Object.fromEntries(AXES.flatMap((axis) => ['', 'a', 'b'].map((craft) => [axis + craft, []]))),
};
/** Names that give the time only in a table that has no column of the names above, with the unit that they imply. */
const OTHER_TIMES: readonly (readonly [RegExp, string])[] = [
  [
    /^(?:calendar(?:date)?|iso(?:time|date|8601)?|timeiso|gregorian(?:date)?|dateandtime|date\/time|datetimestr)$/,
    '',
  ],
  [
    /^(?:timetag|obstime|rcvtime|t(?:ime)?(?:sec|secs|seconds)|j2000(?:sec|secs|seconds)?|sec(?:ond)?s(?:past|since)j2000)$/,
    '',
  ],
  [/^(?:et|ephemeristime)$/, 'tdb'],
  [/^(?:julian(?:date|day)|(?:datetime|epoch)jd)$/, 'jd'],
  [/^jdut$/, 'jd utc'],
  [/^mod(?:ified)?julian(?:date|day)$/, 'mjd'],
  [/^(?:(?:unix|posix)(?:time|timestamp|seconds|epoch)?|timeunix)$/, 'unix'],
];
/** The parts of a time that is spread over several columns. */
const PARTS: Readonly<Record<string, RegExp>> = {
  year: /^(?:year|yr|yyyy)$/,
  month: /^(?:month|mon|mo)$/,
  day: /^(?:day|dd|dom)$/,
  doy: /^(?:doy|dayofyear|ddd)$/,
  hour: /^(?:hours?|hr|hh)$/,
  minute: /^(?:minutes?|min|mi)$/,
  second: /^(?:seconds?|secs?|ss)$/,
  sod: /^(?:sod|sec(?:ond)?s?ofday)$/,
};
const PER_TIME: Readonly<Record<string, string>> = { rate: '/s', acceleration: '/s2' };

const bareOf = (text: string): string => text.replace(/[\s_-]/g, '');

function nameOf(text: string): string | undefined {
  const bare = bareOf(text);
  return Object.keys(ALIASES).find((name) => name === bare || ALIASES[name].includes(bare));
}

/** Takes `x_a [km]`, `x_a (km)` and `x_a_km`. Undefined for a column that is not used. */
function columnOf(cell: string, index: number): Column | undefined {
  const text = cell.toLowerCase().replace(/^#/, '').trim();
  const [, stem = text, unit = ''] =
    /^([^[(]*)[[(](.*)[\])]$/.exec(text) ??
    /^(.*?)(?:[_ ]in)?[_ ]([kdcmunµμ]?m(?:(?:[_/]|_per_)s\^?[2²]?)?|s|m?jd)$/.exec(text) ??
    [];
  if (/^m?jd *$/.test(stem))
    return { name: 'time', index, unit: `${stem.trim()} ${unit.replace(/^d(?:ays?)?$/, '')}`.trim() };
  const name = nameOf(stem);
  return name === undefined ? undefined : { name, index, unit: unit.trim() };
}

/** A time by one of its rarer names, or a part of one. */
function otherTimeOf(cell: string, index: number): Column | undefined {
  const [, stem, unit = ''] = /^#?([^[(]*)(?:[[(](.*)[\])])?/.exec(cell.toLowerCase().trim())!;
  const bare = bareOf(stem);
  const implied = OTHER_TIMES.find(([pattern]) => pattern.test(bare))?.[1];
  if (implied !== undefined)
    return {
      name: 'time',
      index,
      unit: `${implied} ${implied ? unit.replace(/^(?:s|d|days?)$/, '') : unit}`.trim(),
    };
  const name = Object.keys(PARTS).find((part) => PARTS[part].test(bare));
  return name === undefined
    ? undefined
    : { name, index, unit: /^(?:utc|gps|tai|tdb|tt)$/.test(unit) ? unit : '' };
}

const SCALE_IN_NAME =
  /^(utc|gps|tai|tdb|tt)(.*)$|^([^[(]*?)[\s_-]*(utc|gps|tai|tdb|tt)((?:_\w+|\s*[[(].*)?)$/;

/** Takes `time_gps`, `GPS time [s]`, `mjd_utc` and, as the last choice, a bare `utc`. The scale joins the unit. */
function scaledTimeOf(cell: string, index: number): (Column & { readonly isBare: boolean })[] {
  const match = SCALE_IN_NAME.exec(cell.toLowerCase().replace(/^#/, '').trim());
  if (!match) return [];
  const rest = (match[2] ?? match[3] + match[5]).replace(/^[\s_-]+/, '');
  const isBare = /^(?:$|[[(])/.test(rest);
  const column =
    columnOf(isBare ? `time${rest}` : rest.replace(/^(?:s|secs?|seconds)$/, 'time'), index) ??
    otherTimeOf(rest, index);
  if (!column || !['time', 'date', 'sod'].includes(column.name)) return [];
  return [{ ...column, unit: `${column.unit} ${match[1] ?? match[4]}`.trim(), isBare }];
}

/** Whether a title means something, though the column may not be needed. */
export const isKnownName = (cell: string): boolean => columnsOf([cell]).length > 0;

/** Of several times, one whose name holds no scale serves, or else the first. */
export function columnsOf(given: readonly string[]): Column[] {
  const cells = given.map((cell) => (cell.length > LONGEST_NAME ? '' : cell));
  const columns = cells.flatMap((cell, i) => columnOf(cell, i) ?? []);
  const scaled = cells.flatMap(scaledTimeOf).sort((a, b) => Number(a.isBare) - Number(b.isBare));
  const others = cells.flatMap((cell, i) => otherTimeOf(cell, i) ?? []);
  const hasTime = columns.some(({ name }) => name === 'time');
  for (const { name, index, unit } of hasTime ? others : [...scaled, ...others])
    if (!columns.some((column) => column.name === name)) columns.push({ name, index, unit });
  // Without hours and minutes, seconds count from the day's start, or with no day from the epoch.
  const has = (wanted: RegExp): boolean => columns.some(({ name }) => wanted.test(name));
  const i = has(/^(?:hour|minute|sod)$/) ? -1 : columns.findIndex(({ name }) => name === 'second');
  if (i >= 0) columns[i] = { ...columns[i], name: has(/^(?:time|date|year)$/) ? 'sod' : 'time' };
  return columns;
}

/** What turns the column's values into SI, or why nothing does. */
export function scaleOf({ name, unit }: Pick<Column, 'name' | 'unit'>): number | string {
  if (unit === '') return 1;
  const plain = plainUnit(unit);
  const suffix = PER_TIME[name] ?? '';
  const scale = plain.endsWith(suffix) ? METRES.get(plain.slice(0, plain.length - suffix.length)) : undefined;
  const known = [...METRES.keys()].map((length) => length + suffix).join(', ');
  return scale ?? `the unit of ${name} must be one of ${known}, not ${quoted(unit)}`;
}

/** A stream's three value columns. An orbit whose columns do not name the spacecraft has no stream. */
export interface ColumnGroup {
  readonly stream: StreamName | undefined;
  readonly names: readonly string[];
}

const GROUPS: readonly ColumnGroup[] = [
  { stream: 'ranging', names: RANGING_KINDS },
  { stream: 'orbit-a', names: AXES.map((axis) => `${axis}a`) },
  { stream: 'orbit-b', names: AXES.map((axis) => `${axis}b`) },
  { stream: undefined, names: AXES },
];

/** Ranging needs one of its columns, an orbit all three, and each a time. */
export function groupsOf(columns: readonly Column[]): ColumnGroup[] {
  const has = (wanted: string): boolean => columns.some(({ name }) => name === wanted);
  if (!timeColumnsOf(columns)) return [];
  return GROUPS.filter(({ stream, names }) => (stream === 'ranging' ? names.some(has) : names.every(has)));
}

/** The third column of an orbit that has only two. */
export function absentAxis(columns: readonly Column[]): string | undefined {
  return GROUPS.filter(({ stream }) => stream !== 'ranging')
    .map(({ names }) => names.filter((wanted) => !columns.some(({ name }) => name === wanted)))
    .find((absent) => absent.length === 1)?.[0];
}

/** From `PATTERN=NAMES` or `NAMES`. Undefined if the names make no stream. */
export function parseColumnRule(text: string): ColumnRule | undefined {
  const at = text.lastIndexOf('=');
  const names = text.slice(at + 1).split(',');
  return groupsOf(columnsOf(names)).length === 0
    ? undefined
    : { pattern: at < 0 ? '*.csv*' : text.slice(0, at), names };
}

export function ruleFor(rules: readonly ColumnRule[], fileName: string): ColumnRule | undefined {
  const literal = (part: string): string => part.replace(/[^\w]/g, '\\$&');
  return rules.find(({ pattern }) =>
    new RegExp(`^${pattern.split('*').map(literal).join('.*')}$`, 'i').test(fileName),
  );
}
