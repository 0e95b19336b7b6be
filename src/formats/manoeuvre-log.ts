// GRAIL's log of manoeuvres and masses, mas00: one table a spacecraft, as archived or as a spreadsheet saves it.
import { basename } from 'node:path';
import { parse } from 'csv-parse/sync';
import { InputError } from '../base/input-error.js';
import type { Manoeuvre } from '../base/manoeuvre.js';
import { convertTime, scaleNamed, type TimeScale } from '../physics/time-scales.js';
import type { Warn } from './bytes.js';
import { parseNumber, quoted } from './fields.js';
import { type DatedRow, endTimes } from './manoeuvre-dates.js';
import { type EventKind, kindOfEvent } from './manoeuvre-lengths.js';

export interface LoggedManoeuvre extends Manoeuvre {
  readonly kind: EventKind;
}

type LogRow = DatedRow & { readonly event: string; readonly mass: string };

const COLUMNS = {
  Event: /^event/i,
  Date: /^date/i,
  DOY: /^doy/i,
  'Maneuver End Time': /end.time/i,
  'Spacecraft Mass': /spacecraft.mass/i,
};
/** kg. A GRAIL spacecraft had 200 when empty and 307 at launch. */
const MASS = { least: 150, most: 350 };

export const isLogHeader = (line: string): boolean => /\bDOY\b/i.test(line) && /man\w+.end.time/i.test(line);

function cellsOf(text: string, delimiter: string | undefined): string[] {
  const cells: string[] = delimiter
    ? (parse(text, { delimiter, relax_quotes: true, record_delimiter: '\r' })[0] ?? [])
    : text.trim().split(/\s{3,}|\s*\t\s*/);
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/s, '$1'));
}

/** The cells of COLUMNS, for each row below the header. */
function tableOf(path: string, lines: readonly string[], warn: Warn): LogRow[] {
  const header = lines.findIndex(isLogHeader);
  const delimiter = /DOY[" ]*([\t;,|])/i.exec(lines[header])?.[1];
  let columns: number[] | undefined;
  const rows: LogRow[] = [];
  for (let i = header; i < lines.length; i++) {
    const line = i + 1;
    let text = lines[i];
    // A quoted cell may hold line breaks.
    while (text.split('"').length % 2 === 0) {
      if (++i === lines.length) throw InputError.at(path, line, 'a quotation mark is never closed');
      text += ` ${lines[i]}`;
    }
    const cells = cellsOf(text, delimiter);
    if (isLogHeader(text))
      columns = Object.entries(COLUMNS).map(([name, title]) => {
        const column = cells.findIndex((cell) => title.test(cell));
        if (column < 0) throw InputError.at(path, line, `the manoeuvre log has no column "${name}"`);
        return column;
      });
    else if (cells.filter(Boolean).length > 1 || /\d:\d\d/.test(text)) {
      const [event, date, dayOfYear, clock, mass] = columns!.map((column) => cells[column] ?? '');
      rows.push({ line, event, date, dayOfYear, clock, mass });
    } else if (cells.some(Boolean)) warn(`${path}:${line}: ${quoted(text)} is no event, and is passed over`);
  }
  return rows;
}

/** By the file's name, or else by the names of its burns, such as TCM-A2. */
function craftOf(path: string, rows: readonly LogRow[], warn: Warn): 0 | 1 | undefined {
  const named = /[_ -]([ab])[_ .-]/i.exec(basename(path))?.[1].toUpperCase();
  const burns = new Set(rows.flatMap(({ event }) => /^[A-Z]{3}-([AB])\d/.exec(event)?.[1] ?? []));
  const flown = burns.size === 1 ? [...burns][0] : undefined;
  if (named && flown && named !== flown)
    warn(`${path}: is named for spacecraft ${named}, which counts, but its burns are named for ${flown}`);
  const letter = named ?? flown;
  if (letter) return letter === 'A' ? 0 : 1;
  warn(`${path}: its name has no _a_ or _b_ to tell the spacecraft, so its masses are not used`);
  return undefined;
}

/** A manoeuvre for each row, in the time scale `scale`. */
export function parseManoeuvreLog(
  path: string,
  lines: readonly string[],
  scale: TimeScale,
  warn: Warn,
): LoggedManoeuvre[] {
  const rows = tableOf(path, lines, warn);
  const ends = endTimes(path, rows, warn);
  const craft = craftOf(path, rows, warn);
  // The archive's title says SCET, which is UTC.
  const title = /end.time\W{0,3}(tdb|tt|tai|gps)\b/i.exec(lines.find(isLogHeader)!);
  const own = scaleNamed(title?.[1] ?? '') ?? 'utc';
  return rows.map(({ line, event, mass: cell }, i) => {
    const mass = parseNumber(cell.replace(',', '.'));
    const hasMass = mass >= MASS.least && mass <= MASS.most;
    if (!hasMass)
      warn(`${path}:${line}: ${quoted(cell)} is no spacecraft's mass in kg, so the one before stands`);
    const { kind, seconds } = kindOfEvent(event, hasMass ? mass : MASS.most);
    if (kind === 'unknown')
      warn(
        `${path}:${line}: ${quoted(event)} is no known kind of event; ${seconds / 60} min before its end are cut`,
      );
    const end = convertTime(ends[i], own, scale);
    return {
      kind,
      start: end - seconds,
      end,
      ...(hasMass && craft !== undefined && { after: { craft, mass } }),
    };
  });
}
