// What the lines above a CSV table say of its units, as in "# positions in km" or "# time: s since 2012-03-01".
import { scaleOf } from './csv-columns.js';

const UNIT = String.raw`(?:[kdcmunµμ]?m|(?:kilo|centi|milli|micro|nano)?met(?:er|re)s?|microns?)(?:(?:\/| per )s(?:ec(?:ond)?)?(?:\^?2|²)?)?`;
/** The words before a unit, and the unit. One behind a number is that number's. */
const STATEMENT = new RegExp(String.raw`(.*?)(?<![\w/]|\d )(${UNIT})(?![\w/])`, 'gi');
const FILLER = /\b(?:the|all|are|is|given|expressed|in|of|and)\b|[^a-z]/g;
const POSITIONS = /^[xyz]/;
/** The words for a kind of column, and the names of such columns. The longer words come first. */
const SUBJECTS: readonly (readonly [RegExp, RegExp])[] = [
  [/\b(?:range[ _-]?)?accel(?:erations?)?\b/g, /^acceleration/],
  [/\b(?:range[ _-]?)?rates?\b/g, /^rate/],
  [/\b(?:biased[ _])?ranges?\b|\branging\b/g, /^range/],
  [/\b(?:positions?|coordinates?|orbits?|xyz|[xyz](?:_?[ab])?)\b/g, POSITIONS],
  [/\b(?:lengths?|distances?)\b/g, /^range|^[xyz]/],
];
const ANY_COLUMN = /\b(?:units?|values|data)\b/g;

/** The columns that the words are about. Undefined if they are about something else too. */
function subjectsOf(words: string): RegExp[] | undefined {
  let rest = words.toLowerCase();
  const subjects = SUBJECTS.flatMap(([pattern, columns]) => {
    const before = rest;
    rest = rest.replace(pattern, ' ');
    return rest === before ? [] : columns;
  });
  if (rest.replace(ANY_COLUMN, ' ').replace(FILLER, '') !== '') return undefined;
  return subjects.length > 0 || rest.search(ANY_COLUMN) < 0 ? subjects : [/^/];
}

export interface TitleUnits {
  /** That of a column, by its name. */
  unitOf(name: string): string | undefined;
  /** A line with a unit other than SI's that may hold for a column, but does not say so. */
  unclearFor(name: string): string | undefined;
}

const fits = (name: string, unit: string): boolean => typeof scaleOf({ name, unit }) === 'number';
const isSi = (unit: string): boolean => /^m(?:et|\/|$)/i.test(unit);

export function unitsInTitle(lines: readonly string[]): TitleUnits {
  const stated: { columns: RegExp; unit: string }[] = [];
  const unclear: { line: string; columns: RegExp }[] = [];
  for (const line of lines) {
    let subjects: RegExp[] = [];
    for (const [, before, unit] of line.matchAll(STATEMENT)) {
      // "Units: km, km/s" goes on with the subject before.
      const clause = before
        .split(/[,;.](?=.*[a-z])/i)
        .at(-1)!
        .replace(/.*:(?=.*[a-z])/i, '');
      const own = subjectsOf(clause);
      subjects = own?.length === 0 ? subjects : (own ?? []);
      stated.push(...subjects.map((columns) => ({ columns, unit })));
      if (isSi(unit)) continue;
      const named = SUBJECTS.flatMap(([words, columns]) =>
        clause.toLowerCase().search(words) < 0 ? [] : columns,
      );
      unclear.push(...(own ? (named.length > 0 ? [] : [/^/]) : named).map((columns) => ({ line, columns })));
    }
  }
  // What is said of a column by name goes before what is said of all.
  stated.sort((a, b) => Number(a.columns.test('')) - Number(b.columns.test('')));
  return {
    unitOf: (name) => stated.find(({ columns, unit }) => columns.test(name) && fits(name, unit))?.unit,
    unclearFor: (name) => unclear.find(({ columns }) => columns.test(name))?.line,
  };
}

const EPOCH =
  /(?<![\d.] ?|[a-z])(s|secs?|seconds|min|minutes|h|hours|d|days) (?:since|past|after) (\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?)(Z| (?:UTC|GPS|TAI|TDB|TT)\b)?/i;

/** As the unit of a time column. */
export function epochInTitle(lines: readonly string[]): string | undefined {
  const [, unit, date, scale = ''] = lines.map((line) => EPOCH.exec(line)).find(Boolean) ?? [];
  return unit && `${unit} since ${date}${scale}`.toLowerCase();
}
