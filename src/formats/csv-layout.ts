// Works out from a CSV file's first lines how it is written and which streams it holds.
import { basename } from 'node:path';
import { InputError } from '../base/input-error.js';
import { RANGING_KINDS, type StreamName } from '../base/records.js';
import { median } from '../base/statistics.js';
import { scaleTitle, type TimeScale } from '../physics/time-scales.js';
import { absentAxis, columnsOf, groupsOf, ruleFor, scaleOf } from './csv-columns.js';
import { scaleColumnOf, unitColumnOf, unknownTitles } from './csv-label-columns.js';
import { cellsOf, type CsvLayout, isBlank, timeText, type ValueColumn } from './csv-rows.js';
import { findTable, type Table } from './csv-table.js';
import { scaleOfStamp, timeFormatOf } from './csv-time.js';
import { type Column, epochDoubt, timeColumnsOf } from './csv-time-columns.js';
import { epochInTitle, type TitleUnits, unitsInTitle } from './csv-title.js';
import type { CsvOptions, Heading } from './data-file.js';
import { isSimulated } from './ephemeris.js';
import { notUnderstood, parseNumber, quoted } from './fields.js';
import { craftInFileName } from './spacecraft-names.js';
import { zoneInTitle, zoneNamed } from './time-zones.js';

/** A column of such a title may change what the others mean. */
const QUALIFIER = /unit|scale|frame|corr|bias|offset/i;

type Rows = readonly (readonly string[])[];

function craftByName(path: string): StreamName {
  const stream = craftInFileName(path);
  if (stream) return stream;
  const cause =
    "neither the columns nor the file's name tell the spacecraft: name the columns x_a, y_a, z_a or x_b, y_b, z_b";
  throw InputError.at(path, undefined, cause);
}

interface Times {
  readonly layout: Pick<CsvLayout, 'timeColumns' | 'secondsColumn' | 'scaleColumn' | 'timeFormat'>;
  readonly statesScale: boolean;
  readonly stampScale?: TimeScale;
  readonly doubts: string[];
}

/** How the times are written, or why that cannot be told. */
function timesOf(
  { names, title }: Table,
  columns: readonly Column[],
  rows: Rows,
  assumed: TimeScale,
): Times | string {
  const [row = []] = rows;
  const { stamp, seconds } = timeColumnsOf(columns, row)!;
  const timeColumns = stamp.map(({ index }) => index);
  const count = parseNumber(timeText(row, timeColumns).replace(',', '.'));
  const units = [...stamp, ...(seconds ? [seconds] : [])].map(({ unit }) => unit);
  const namesEpoch = (): boolean => /since|past|from|jd|unix/.test(units.join());
  if (!namesEpoch() && !Number.isNaN(count)) units.push(epochInTitle(title) ?? '');
  const format = timeFormatOf(units);
  if (typeof format === 'string') return format;

  const scaleColumn = scaleColumnOf(names, row);
  const stampScale =
    (Number.isNaN(count)
      ? rows.map((cells) => scaleOfStamp(timeText(cells, timeColumns))).find(Boolean)
      : undefined) ?? zoneNamed(row[scaleColumn ?? -1] ?? '')?.scale;
  const { zone, unread } = zoneInTitle(title, assumed);
  const inHeader = format.scale ? { scale: format.scale } : zone;
  const scale = inHeader?.scale ?? stampScale ?? assumed;
  const statesScale = (inHeader ?? stampScale) !== undefined;
  const doubts = [
    namesEpoch() ? undefined : epochDoubt(count),
    format.scale && zone && zone.scale !== scale
      ? `its title says ${scaleTitle(zone.scale)}, but its time column ${scaleTitle(scale)}; the column counts`
      : undefined,
    unread !== undefined && !statesScale
      ? `the line ${unread} is not understood, and the times are read as ${scaleTitle(scale)}; name their scale as in "time [UTC]"`
      : undefined,
  ];
  const timeFormat = { ...format, ...inHeader, scale, headerStates: inHeader !== undefined };
  return {
    layout: { timeColumns, secondsColumn: seconds?.index, scaleColumn, timeFormat },
    statesScale,
    stampScale,
    doubts: doubts.filter((doubt) => doubt !== undefined),
  };
}

/** With the unit that its name gives, or else a column of units, or else the title. */
function valueColumnOf(
  column: Column,
  names: readonly string[],
  inTitle: TitleUnits,
  [row = []]: Rows,
  doubts: string[],
): ValueColumn | string {
  const { name, index } = column;
  const unitColumn = unitColumnOf(column, names, row);
  const unit = column.unit || row[unitColumn ?? -1] || inTitle.unitOf(name);
  const unclear = unit ? undefined : inTitle.unclearFor(name);
  if (unclear !== undefined)
    doubts.push(
      `the line ${quoted(unclear.trim())} does not say clearly which columns its unit is for; those that name none are read as SI`,
    );
  const scale = scaleOf({ name, unit: unit ?? '' });
  return typeof scale === 'string' ? scale : { name, index, scale, unitColumn };
}

/** Empty for a file that has no header row with known columns, and no rule. */
export function headingsOf(path: string, lines: readonly string[], options: CsvOptions): Heading[] {
  const rule = ruleFor(options.columns, basename(path));
  const table = findTable(path, lines, rule);
  if (!table) return [];
  const { delimiter, names, first, title } = table;
  function checked<T>(result: T | string): T {
    if (typeof result === 'string') throw InputError.at(path, rule ? undefined : first, result);
    return result;
  }
  const columns = columnsOf(names);
  const column = (wanted: string): Column | undefined => {
    const [found, again] = columns.filter(({ name }) => name === wanted);
    return checked<Column | undefined>(
      again ? `columns ${found.index + 1} and ${again.index + 1} are both the ${wanted}` : found,
    );
  };
  const absent = absentAxis(columns);
  if (absent !== undefined) checked(`an orbit lacks its column ${absent}`);
  const rows = lines
    .slice(first)
    .map((line) => cellsOf(line, delimiter))
    .filter((cells) => !isBlank(cells));
  const used = rows.flatMap((cells) => columns.map(({ index }) => cells[index] ?? ''));
  const count = (pattern: RegExp): number => used.filter((cell) => pattern.test(cell)).length;
  for (const name of ['date', 'time']) column(name);
  const { layout, statesScale, stampScale, doubts } = checked(
    timesOf(table, columns, rows, options.timeScale ?? 'tdb'),
  );
  const common = {
    delimiter,
    decimalComma: count(/^[^.,:]*,[^.,:]*$/) > count(/^[^.,:]*\.[^.,:]*$/),
    firstLine: first + 1,
    // A rule need not name the columns after the last one that is used.
    width: Math.max(names.length, rule ? median(rows.map((cells) => cells.length)) : 0),
    ...layout,
    flagsColumn: column('flags')?.index,
  };
  const inTitle = unitsInTitle(title);
  const streams = groupsOf(columns).map((group) => ({
    stream: group.stream ?? craftByName(path),
    values: group.names
      .map(column)
      .map((found) => (found ? checked(valueColumnOf(found, names, inTitle, rows, doubts)) : null)),
  }));
  const unitColumns = streams.flatMap(({ values }) => values.map((value) => value?.unitColumn));
  const unknown = unknownTitles(names, [layout.scaleColumn, ...unitColumns]);
  const remarks: string[] = [];
  if (unknown.length > 0)
    (unknown.some((title) => QUALIFIER.test(title)) ? doubts : remarks).push(notUnderstood(unknown));
  return streams.map(({ stream, values }) => ({
    path,
    stream,
    product: 'CSV',
    version: 0,
    frame: stream === 'ranging' ? undefined : options.orbitFrame,
    simulated: isSimulated(title.join('\n')),
    timeScale: layout.timeFormat.scale,
    statesScale,
    stampScale,
    doubts,
    remarks,
    lacks: RANGING_KINDS.filter((_, k) => !values[k]),
    csv: { ...common, values },
  }));
}
