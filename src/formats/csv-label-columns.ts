// The columns beside the values: those that give a scale or a unit in each row, and those that are not used.
import { isKnownName, scaleOf } from './csv-columns.js';
import { splitUnit } from './units.js';
import { zoneNamed } from './time-zones.js';

export const SCALE_TITLE = /^(?:time)?[\W_]?(?:scale|system|sys|zone|standard)$|^tz$|^utc[\W_]?offset$/i;
const UNIT_TITLE = /^(?:(.*?)[\W_]+)?units?$|^units?[\W_]+(?:of[\W_]+)?(.*)$/i;
/** Velocities, errors, counters and remarks. They change nothing, so they need no word. */
const HARMLESS =
  /^(?:v(?:el)?[\W_]?[xyz]|[xyz][\W_]?(?:vel|dot))(?:[\W_]?[ab])?(?:[\W_].*)?$|(?:^|[\W_])(?:sig(?:ma)?|std|err(?:or)?|snr)(?:$|[\W_])|^(?:|#|i|n|no\.?|id|index|row|unnamed.*|notes?|comments?|remarks?)$/i;

/** By its title, or by cells that name a scale. */
export const scaleColumnOf = (names: readonly string[], row: readonly string[]): number | undefined =>
  [...names.keys()].find((i) => {
    const cell = row[i] ?? '';
    return (
      zoneNamed(cell) &&
      (SCALE_TITLE.test(names[i]) || (/^[a-z]{2}/i.test(cell) && !/source|method/i.test(names[i])))
    );
  });

/** The column whose cells give the unit of a value: the next one after it that can, or else the first. */
export function unitColumnOf(
  { name, index }: { readonly name: string; readonly index: number },
  names: readonly string[],
  row: readonly string[],
): number | undefined {
  const fitting = [...names.keys()].filter((i) => {
    const match = UNIT_TITLE.exec(names[i]);
    const subject = (match?.[1] ?? match?.[2] ?? '').toLowerCase();
    const isOther = /^[xyz]/.test(name) ? /rang|rate|acc/.test(subject) : /pos|orbit|^[xyz]/.test(subject);
    return match && !isOther && row[i] && typeof scaleOf({ name, unit: row[i] }) === 'number';
  });
  return fitting.find((i) => i > index) ?? fitting[0];
}

/** The titles that mean nothing here. `taken` are the columns of scales and units that are read. */
export const unknownTitles = (names: readonly string[], taken: readonly (number | undefined)[]): string[] =>
  names.filter((name, i) => !taken.includes(i) && !isKnownName(name) && !HARMLESS.test(splitUnit(name).stem));
