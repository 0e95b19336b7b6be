// Vector tables of JPL's Horizons: as CSV, or as text in which a state takes several lines.
import { basename } from 'node:path';
import { ARCSECOND } from '../physics/constants.js';
import { DAY, fromJulianDate } from '../physics/time.js';
import { scaleTitle, type TimeScale } from '../physics/time-scales.js';
import { columnsOf, ruleFor } from './csv-columns.js';
import { cellsOf, type CsvLayout, DELIMITERS, isComment, parseCsvRow, timeOf } from './csv-rows.js';
import type { Heading, RecordFormat, Row } from './data-file.js';
import { craftOf, isSimulated, stateLayout, UnusableFile } from './ephemeris.js';
import { quoted, splitFields } from './fields.js';
import { horizonsHeader } from './horizons-header.js';
import { firstLines } from './lines.js';
import { zoneNamed } from './time-zones.js';

/** The description of a spacecraft above the table has some hundred. */
const MOST_HEADER_LINES = 1000;
/** Of the ecliptic of J2000, as Horizons takes it (IAU 1976). */
const OBLIQUITY = 84_381.448 * ARCSECOND;
/** Without a unit, positions below this are km: no orbit lies so near a body's centre in m. */
const MOST_KILOMETRES = 1e5;

/** One of these stands among the first lines. */
const HINT = /\bJD[TCU]|\$\$SOE|\*{20}|Horizons/i;
const NAMES = /(?:^[#"\s]*|\bColumns: *)(JD(TDB|TT|CT|UTC?)\b.*)/i;
/** As a row may give it, behind its calendar date. */
const ROW_SCALE = /A\.D\.\s+\S+\s+[\d:.]+\s+\(?([a-z][a-z\d+:-]*)/i;
const TIME_LINE = /^\s*([\d.]+)\s*=\s*(A\.D\.\s+\S+\s+\S+)/i;
/** The velocity, light time and errors that follow a position, with or without their labels. */
const FURTHER_LINE = /^\s*(?:(?!X\s*=)[A-Z_]+\s*=|[-+]?\d\.\d)/i;
const LABELLED_AXES = ['X', 'Y', 'Z'].map((axis) => new RegExp(`\\b${axis}\\s*=\\s*(\\S+)`, 'i'));
const isMark = (line: string, mark: string): boolean =>
  /^\W*\$\$([SE]OE)/i.exec(line)?.[1].toUpperCase() === mark;
const isFiller = (line: string): boolean => isComment(line.replace(/^[\s"]+/, '')) || !/[^*\s",;]/.test(line);

/** Older tables call TDB coordinate time. */
const scaleOfWord = (word: string): TimeScale | undefined => {
  const zone = /^CT$/i.test(word) ? ({ scale: 'tdb' } as const) : zoneNamed(word);
  return zone && !('offset' in zone) ? zone.scale : undefined;
};

/** The rows' own word goes before the header's. */
function scaleOf(
  path: string,
  row: string,
  inHeader: string | undefined,
): { stated?: TimeScale; doubts: string[] } {
  const word = ROW_SCALE.exec(row)?.[1];
  const [own, above] = [word, inHeader].map((one) => scaleOfWord(one ?? ''));
  if (word !== undefined && !own)
    throw new UnusableFile(path, `its times are in ${quoted(word)}: ask Horizons for TIME_TYPE=TDB`);
  const doubt =
    own &&
    above &&
    own !== above &&
    `its rows say ${scaleTitle(own)}, and its header ${scaleTitle(above)}; the rows count`;
  return { stated: own ?? above, doubts: doubt ? [doubt] : [] };
}

/** By their labels, where the line has any. */
const positionIn = (line: string): string[] =>
  line.includes('=') ? LABELLED_AXES.map((axis) => axis.exec(line)?.[1] ?? '') : splitFields(line);

/** The columns of a table with a row for each state. */
function tableLayout(header: string, row: string, base: CsvLayout): CsvLayout | undefined {
  const split = (text: string, marks: readonly string[]): string | undefined =>
    marks.find((mark) => text.includes(mark));
  const names = cellsOf(header, split(header, DELIMITERS) ?? ' ').map((name) => name.toLowerCase());
  // Columns of ranging, or of both orbits, make it a table of the user's own.
  if (
    columnsOf(names).some(
      ({ name, unit }) =>
        /^[xyz][ab]$|^ra|^acc/.test(name) || (/^[xyz]$/.test(name) && !/^(?:km)?$/.test(unit)),
    )
  )
    return undefined;
  const indices = ['x', 'y', 'z'].map((axis) =>
    names.findIndex((name) => name.replace(/\W*km\W*$/, '') === axis),
  );
  if (indices.includes(-1)) return undefined;
  const delimiter = split(row, DELIMITERS) ?? ' ';
  const cells = cellsOf(row, delimiter);
  const calendar = names.findIndex((name) => name.startsWith('calendar'));
  return {
    ...base,
    delimiter,
    decimalComma: cells.some((cell) => /^-?\d+,\d/.test(cell)),
    width: Math.max(names.findLastIndex(Boolean), cells.findLastIndex(Boolean)) + 1,
    // The calendar date has the finer digits, unless a spreadsheet has rewritten it.
    timeColumns: [/^A\.D\..*:\d\d:\d\d/i.test(cells[calendar] ?? '') ? calendar : 0],
    values: base.values.map((value, k) => ({ ...value!, index: indices[k] })),
  };
}

function rowOf({ stream, ephemeris }: Heading, line: number, cells: readonly string[]): Row {
  const { layout, isEcliptic } = ephemeris!;
  const result = parseCsvRow(stream, cells, layout);
  if (typeof result === 'string') return { line, result, tag: Number(timeOf(cells, layout)) };
  if (!isEcliptic || result.kind === 'ranging') return { line, result };
  const [cos, sin] = [Math.cos(OBLIQUITY), Math.sin(OBLIQUITY)];
  return {
    line,
    result: { ...result, y: cos * result.y - sin * result.z, z: sin * result.y + cos * result.z },
  };
}

export const horizons: RecordFormat = {
  products: ['Horizons'],

  async recognises(path, head, { columns, orbitFrame, timeScale = 'tdb' }) {
    if (ruleFor(columns, basename(path)) || !head.some((line) => HINT.test(line))) return [];
    const { lines } = await firstLines(path, MOST_HEADER_LINES, (line) => isMark(line, 'SOE'));
    const start = lines.findIndex((line) => isMark(line, 'SOE'));
    const named = lines
      .slice(0, start < 0 ? MOST_HEADER_LINES : start)
      .findLastIndex((line) => NAMES.test(line));
    if (start < 0 && named < 0) return [];
    const first = lines.findIndex(
      (line, i) => i > Math.max(start, named) && !isFiller(line) && /\d/.test(line),
    );
    const row = lines[first] ?? '';
    const [, names = '', word] = NAMES.exec(lines[named] ?? '') ?? [];
    const { stated, doubts } = scaleOf(path, row, word);
    const base = stateLayout(stated ?? timeScale, 1);
    const isText = TIME_LINE.test(row);
    const hasPosition =
      /^\s*[XYZ]\s*=/i.test(lines[first + 1] ?? '') || /^\s*X\s+Y\s+Z\s*$/i.test(lines[named + 1] ?? '');
    const table = isText ? hasPosition && base : tableLayout(names.replace(/\.\s*$/, ''), row, base);
    if (!table) {
      if (start < 0) return [];
      throw new UnusableFile(
        path,
        'is a table of Horizons without Julian dates and X, Y, Z: ask for EPHEM_TYPE=VECTORS',
      );
    }
    const above = lines.slice(0, first < 0 ? undefined : first);
    const { object, body, metres, frame = orbitFrame, isEcliptic } = horizonsHeader(path, above);
    const cells = cellsOf(row, table.delimiter);
    const isLarge =
      !isText && table.values.some((value) => Math.abs(parseFloat(cells[value!.index])) > MOST_KILOMETRES);
    const layout = {
      ...table,
      firstLine: above.length + 1,
      timeFormat: { ...table.timeFormat, epoch: fromJulianDate(0), seconds: DAY },
      values: table.values.map((value) => ({ ...value!, scale: metres ?? (isLarge ? 1 : 1000) })),
    };
    return [
      {
        path,
        stream: craftOf(path, object),
        product: 'Horizons',
        version: 0,
        frame,
        ...(body && { body }),
        simulated: isSimulated(above.join('\n')),
        timeScale: layout.timeFormat.scale,
        statesScale: stated !== undefined,
        doubts,
        ephemeris: { layout, isEcliptic, isText, isEnclosed: start >= 0 },
      },
    ];
  },

  async *read(file, text, growing) {
    const { layout, isText, isEnclosed } = file.ephemeris!;
    let hasEnded = false;
    /** Of the state whose position is the next line. */
    let time: string | undefined;
    let scaleWord: string | undefined;
    const stateOf = (line: number, cells: readonly string[]): Row =>
      scaleWord === undefined || scaleOfWord(scaleWord) === layout.timeFormat.scale
        ? rowOf(file, line, cells)
        : { line, result: `the time is in ${quoted(scaleWord)}, unlike the first rows of the file` };
    for await (const { first, lines, unterminated, isCut } of text.lines()) {
      if (growing && unterminated) return;
      const rows: Row[] = [];
      for (const [i, content] of lines.entries()) {
        const line = first + i;
        if (line < layout.firstLine || isFiller(content)) continue;
        if (hasEnded && isMark(content, 'SOE'))
          throw new UnusableFile(
            `${file.path}:${line}`,
            'a second table begins here; give each a file of its own',
          );
        hasEnded ||= isMark(content, 'EOE');
        if (hasEnded) continue;
        const stamp = isText ? TIME_LINE.exec(content)?.[2] : undefined;
        if (!isText || stamp !== undefined) scaleWord = ROW_SCALE.exec(content)?.[1];
        if (isCut || (unterminated && isEnclosed)) rows.push({ line, result: 'the last row is cut off' });
        else if (!isText) rows.push(stateOf(line, cellsOf(content, layout.delimiter)));
        else if (stamp !== undefined) {
          if (time !== undefined) rows.push({ line: line - 1, result: 'no position follows the time' });
          time = stamp;
        } else if (time !== undefined) {
          rows.push(stateOf(line, [time, ...positionIn(content)]));
          time = undefined;
        } else if (!FURTHER_LINE.test(content))
          rows.push({ line, result: `is no part of a state: ${quoted(content.trim())}` });
      }
      yield rows;
    }
  },
};
