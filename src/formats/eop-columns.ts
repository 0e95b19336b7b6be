// The columns of a table of Earth orientation parameters, by its header or else in the order of the series C04.
import { ARCSECOND } from '../physics/constants.js';
import { cellsOf, CSV_DELIMITERS, titlesIn } from './csv-rows.js';
import { quoted, splitFields } from './fields.js';
import { secondsIn, splitUnit, withoutBrackets, withUnit } from './units.js';

const TITLES = {
  mjd: /^(?:mjd|modifiedjulian(?:date|day))(?:utc)?$/,
  date: /^(?:date|epoch|time)(?:utc)?$/,
  year: /^(?:year|yr|yy|yyyy)$/,
  month: /^(?:month|mon|mo|mm)$/,
  day: /^(?:day|dd|dy)$/,
  x: /^(?:x(?:p|pole|pol)?|(?:p|pm|pole|polar|polarmotion)x)$/,
  y: /^(?:y(?:p|pole|pol)?|(?:p|pm|pole|polar|polarmotion)y)$/,
  ut1LessUtc: /^(?:(?:d|delta)?ut1|ut1?(?:minus)?utc|dut)$/,
  ut1LessTai: /^ut1(?:minus)?tai$/,
} as const;
/** The hour, errors, rates, the length of day, the pole offsets and Bulletin B. None of them is needed. */
const NOT_NEEDED =
  /^(?:|hh?|hour|hr|(?:data)?type|flag|dat|taiutc|lod|d[xy]|dpsi|deps(?:ilon)?|bulb.*|notes?|comments?)$|^(?:sig(?:ma)?|err(?:or)?|std|e)(?:[xyd]|pm|ut|lod)|(?:er|err|error|sig|sigma|std|rt|rate|dot)$/;
const UNIT_ENDING = /[\W_](arc ?sec(?:ond)?s?|m?as|[uµμ]as|rad|deg|m?s|sec|us)$/i;
const ARCSECONDS: readonly (readonly [RegExp, number])[] = [
  [/^(?:|["″]|''|as|arc[ -]?sec(?:ond)?s?|sec(?:ond)?s? of arc)\.?$/i, 1],
  [/^(?:mas|milli-?arc ?sec(?:ond)?s?)$/i, 1e-3],
  [/^[uµμ]as$/i, 1e-6],
  [/^rad(?:ians?)?$/i, 1 / ARCSECOND],
  [/^(?:deg(?:rees?)?|°)$/i, 3600],
];

export type EopName = keyof typeof TITLES;

const VALUES: readonly EopName[] = ['x', 'y', 'ut1LessUtc', 'ut1LessTai'];
const isValue = (name: EopName | undefined): boolean => VALUES.includes(name!);

export interface EopColumns {
  readonly delimiter: string;
  readonly places: Partial<Record<EopName, { readonly index: number; readonly unit: string }>>;
  readonly unknown: readonly string[];
}

/** To arcseconds for the pole, and to seconds for UT1. */
export const factorOf = (name: EopName, unit: string): number | undefined =>
  name === 'x' || name === 'y'
    ? ARCSECONDS.find(([pattern]) => pattern.test(unit))?.[1]
    : unit === ''
      ? 1
      : /^[uµμ]s$/.test(unit)
        ? 1e-6
        : secondsIn(unit);

/** One that comes only after several values belongs to a remark, or is a decimal comma. */
export const delimiterOf = (line: string): string =>
  CSV_DELIMITERS.find((mark) => line.includes(mark) && splitFields(line.split(mark)[0]).length < 4) ?? ' ';

/** A spreadsheet may have padded, or quoted, a line whose values blanks part. */
export function cellsIn(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return splitFields(line.replace(/^\s*"(.*)"\s*$/, '$1'));
  return cellsOf(line, delimiter).map((cell) => cell.replace(/(?<=\d),(?=\d)/, '.'));
}

function meaningOf(title: string): { name?: EopName; unit: string; isKnown: boolean } {
  const { stem, unit } = splitUnit(title);
  const ending = UNIT_ENDING.exec(stem)?.[1] ?? '';
  const bare = stem
    .slice(0, stem.length - ending.length)
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
  const name = (Object.keys(TITLES) as EopName[]).find((one) => TITLES[one].test(bare));
  return { name, unit: unit || ending, isKnown: name !== undefined || NOT_NEEDED.test(bare) };
}

/** Between blanks, `x Err` is one title, and `Date` may stand above year, month and day. */
function titlesOver(line: string, delimiter: string, row: readonly string[]): string[] {
  const joined =
    delimiter === ' '
      ? line.replace(/\s(er|err|error|rate)\b/gi, '_$1').replace(/\b(sigma|sig) (?=[xyu])/gi, '$1_')
      : line;
  const titles = titlesIn(joined.replace(/\("\)/g, '(″)'), delimiter);
  const date = titles.findIndex((title) => meaningOf(title).name === 'date');
  const isInParts = date >= 0 && /^\d{1,4}$/.test(row[date] ?? '') && titles.length !== row.length;
  return isInParts ? titles.toSpliced(date, 1, 'year', 'month', 'day') : titles;
}

/** The row of units under a header. The series C04 leaves those of the date out. */
function unitsUnder(lines: readonly string[], delimiter: string, titles: readonly string[]): string[] {
  const first = titles.findIndex((title) => isValue(meaningOf(title).name));
  const isUnit = (cell: string): boolean =>
    cell !== '' && (factorOf('x', cell) ?? factorOf('ut1LessUtc', cell)) !== undefined;
  for (const line of lines) {
    const cells = line
      .replace(/^\s*#/, '')
      .trim()
      .split(delimiter === ' ' ? /\s+/ : delimiter)
      .map((cell) => withoutBrackets(cell.trim().replace(/^"(.+)"$/, '$1')).replace('""', '"'));
    if (cells.filter(isUnit).length < 2) continue;
    const missing = delimiter === ' ' && cells.length < titles.length ? first - cells.findIndex(isUnit) : 0;
    return [...Array.from({ length: Math.max(0, missing) }, () => ''), ...cells];
  }
  return [];
}

/** Undefined where no line above the first row names the pole or UT1; a string where the header will not do. */
export function columnsByHeader(above: readonly string[], firstRow: string): EopColumns | string | undefined {
  const delimiter = delimiterOf(firstRow);
  const row = cellsIn(firstRow, delimiter);
  for (let i = above.length - 1; i >= 0; i--) {
    const plain = titlesOver(above[i], delimiter, row);
    const known = plain.map(meaningOf).filter(({ isKnown }) => isKnown);
    const names = known.map(({ name }) => name);
    // A sentence may name the pole too.
    if (!names.some(isValue) || names.filter(Boolean).length < 3) continue;
    if (2 * known.length <= plain.length && plain.length !== row.length) continue;
    const units = unitsUnder(above.slice(i + 1), delimiter, plain);
    const meanings = plain.map((title, k) => meaningOf(withUnit(title, units[k])));
    const places: EopColumns['places'] = {};
    for (const [index, { name, unit }] of meanings.entries()) if (name) places[name] ??= { index, unit };
    const unknown = plain.filter((_, k) => !meanings[k].isKnown);
    // A header may stop before the row does. It then holds as far as it goes.
    if (
      !places.ut1LessUtc &&
      !places.ut1LessTai &&
      places.y?.index === plain.length - 1 &&
      unknown.length === 0
    )
      places.ut1LessUtc = { index: plain.length, unit: '' };
    const lack = [
      !(places.mjd ?? places.date ?? (places.year && places.month && places.day)) && 'the date or MJD',
      !places.x && "the pole's x",
      !places.y && "the pole's y",
      !(places.ut1LessUtc ?? places.ut1LessTai) && 'UT1-UTC',
    ].find(Boolean);
    if (lack)
      return `the header has no column of ${lack}${unknown.length > 0 ? `; ${unknown.map(quoted).join(', ')} ${unknown.length > 1 ? 'are' : 'is'} not understood` : ''}`;
    for (const name of VALUES)
      if (factorOf(name, places[name]?.unit ?? '') === undefined)
        return `the unit ${quoted(places[name]!.unit)} of ${quoted(plain[places[name]!.index])} is not understood`;
    return { delimiter, places, unknown };
  }
  return undefined;
}

/** Year, month, day, MJD, x, y and UT1 − UTC. Series 20 has the hour before the MJD. */
export function usualColumns(firstRow: string): EopColumns {
  const delimiter = delimiterOf(firstRow);
  const hour = Number(cellsIn(firstRow, delimiter)[3]) === 0 ? 1 : 0;
  const names = ['year', 'month', 'day', 'mjd', 'x', 'y', 'ut1LessUtc'];
  const places = names.map((name, k) => [name, { index: k < 3 ? k : k + hour, unit: '' }]);
  return { delimiter, places: Object.fromEntries(places) as EopColumns['places'], unknown: [] };
}
