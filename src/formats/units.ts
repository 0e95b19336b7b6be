// Units as they stand in titles and cells.
import { DAY, HOUR } from '../physics/time.js';
import { parseNumber } from './fields.js';

export const METRES: ReadonlyMap<string, number> = new Map([
  ['km', 1e3],
  ['m', 1],
  ['dm', 0.1],
  ['cm', 0.01],
  ['mm', 1e-3],
  ['um', 1e-6],
  ['nm', 1e-9],
]);
const PREFIXES: Readonly<Record<string, string>> = {
  kilo: 'k',
  deci: 'd',
  centi: 'c',
  milli: 'm',
  micro: 'u',
  nano: 'n',
};

/** Such as `km/s2`, from `Kilometres per second^2`. */
export const plainUnit = (unit: string): string =>
  unit
    .trim()
    .toLowerCase()
    .replace(/[µμ]/, 'u')
    .replace(/^microns?/, 'um')
    .replace(
      /^(kilo|deci|centi|milli|micro|nano)?met(?:er|re)s?/,
      (_, prefix = '') => `${PREFIXES[prefix] ?? ''}m`,
    )
    .replace(/(?:[_ ]per[_ ]|_| ?\/ ?)s(?:ec(?:ond)?)?/, '/s')
    .replace(/ s\^?-1$/, '/s')
    .replace(/ s\^?-2$|\/s(?:\^2|\*\*2|²|\/s)$/, '/s2');

const SECONDS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|msecs?|milliseconds?)$/i, 1e-3],
  [/^(?:s|secs?|seconds?)\.?$/i, 1],
  [/^(?:m|mins?|minutes?)\.?$/i, 60],
  [/^(?:h|hrs?|hours?)\.?$/i, HOUR],
  [/^(?:d|days?)$/i, DAY],
];

/** In one of a unit of time. */
export const secondsIn = (unit: string): number | undefined =>
  SECONDS.find(([pattern]) => pattern.test(unit.trim()))?.[1];

/** From `20 min` or `1,5km`. The value is NaN for a cell that does not begin with a number. */
export function quantityOf(cell: string): { value: number; unit: string } {
  const [, digits = '', unit = ''] =
    /^([-+\u2212]?[\d.,]+(?:[ed][-+]?\d+)?)\s*(.*)$/is.exec(cell.trim()) ?? [];
  return { value: parseNumber(digits.replace('\u2212', '-').replace(',', '.')), unit };
}

/** From `x [km]` or `x (km)`. The unit is empty where the title has none. */
export function splitUnit(title: string): { stem: string; unit: string } {
  const [, stem = title, unit = ''] = /^([^[(]*)[[(](.*)[\])]\s*$/s.exec(title) ?? [];
  return { stem: stem.trim(), unit: unit.trim() };
}

/** A cell in a row of units may be `[km]` or `(km)`. */
export const withoutBrackets = (cell: string): string => cell.replace(/^[[(]|[\])]$/g, '');

/** A title with the cell under it, in a row of units. */
export function withUnit(title: string, cell: string = ''): string {
  const unit = withoutBrackets(cell);
  const own = splitUnit(title);
  if (/^-*$/.test(unit) || plainUnit(own.unit) === plainUnit(unit)) return title;
  return `${own.stem}[${`${own.unit} ${unit}`.trim()}]`;
}
