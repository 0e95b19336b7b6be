// The mass in a row of a plain list of manoeuvres.
import type { Manoeuvre } from '../base/manoeuvre.js';
import { quoted } from './fields.js';
import { type ListHeader, placeOf } from './manoeuvre-header.js';
import { quantityOf } from './units.js';

/** Undefined where the row gives none; a string where it gives one that cannot be used. */
export function massAfter(cells: readonly string[], header: ListHeader): Manoeuvre['after'] | string {
  if (placeOf(header, 'mass') < 0) return undefined;
  if (cells.slice(header.columns.length).some(Boolean))
    return 'the line has more cells than the header, so its mass is not used';
  const [written, craft] = (['mass', 'craft'] as const).map((role) => cells[placeOf(header, role)] ?? '');
  if (written === '') return undefined;
  const { value: mass, unit } = quantityOf(written);
  if (!(mass > 0 && /^(?:kg)?$/i.test(unit)))
    return `${quoted(written)} is no mass in kg, so the one before stands`;
  const letter = /^(?:grail[\W_]?)?([ab])$/i.exec(craft)?.[1].toUpperCase();
  if (!letter) return 'a mass is not used without A or B in a column named spacecraft';
  return { craft: letter === 'A' ? 0 : 1, mass };
}
