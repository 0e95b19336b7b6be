import { InputError } from '../base/input-error.js';
import type { Exclusion } from '../base/intervals.js';
import type { Manoeuvre } from '../base/manoeuvre.js';
import { convertTime, scaleTitle, type TimeScale } from '../physics/time-scales.js';
import { doubt, onceEach, type Warn, warnAbout } from './bytes.js';
import { cellsOf } from './csv-rows.js';
import { PLAIN_TIMES } from './csv-time.js';
import { notUnderstood, quoted } from './fields.js';
import { refuseOtherFile } from './known-files.js';
import { readLines } from './lines.js';
import { headerOf, type ListHeader, listHeader, TIME_ROLES } from './manoeuvre-header.js';
import { isLogHeader, parseManoeuvreLog } from './manoeuvre-log.js';
import { massAfter } from './manoeuvre-masses.js';
import { cellsUnder, takeTime, withoutComment, wordsOf } from './manoeuvre-rows.js';
import {
  LEAST_LIKELY_TIME,
  LIKE_A_TIME,
  type ListDefaults,
  sidesOf,
  spanInCells,
  spanInWords,
} from './manoeuvre-table.js';
import { zoneInTitle, zoneNamed } from './time-zones.js';
import { secondsIn, withoutBrackets, withUnit } from './units.js';

export interface ListedManoeuvre extends Manoeuvre {
  /** Start and end before they were converted, if they were. A stored run knows its list by these. */
  readonly written?: readonly [number, number];
  /** What its row says of it in words, where that is asked for. */
  readonly reason?: string;
}

export interface ListScales {
  /** Of times that state none. */
  readonly unstated: TimeScale;
  readonly run: TimeScale;
}

const DURATION_UNIT = /\b(?:durations?|lengths?)(?:[\s:=]|\b(?:are|is|given|in)\b)+([a-z]+)/i;

/** Whether a line holds a time where the header has one, or without a header begins with one. */
function isRow(line: string, header: ListHeader | undefined): boolean {
  const text = withoutComment(line);
  if (!header) return takeTime(wordsOf(text), PLAIN_TIMES) !== undefined && !listHeader(text);
  const cells = cellsUnder(header, text);
  return header.columns.some(
    ({ role }, i) => TIME_ROLES.includes(role) && /\d/.test(cells[i] ?? '') && !/since|j2000/i.test(cells[i]),
  );
}

/** The titles with the line under them, if that gives their units. */
function titlesWithUnits({ delimiter, columns }: ListHeader, line: string): string[] | undefined {
  const cells = cellsOf(line.replace(/^\s*#\s*/, ''), delimiter);
  const isUnit = (cell: string): boolean =>
    /^(?:kg|m?jd|unix|dmy|mdy)$|since|m+:s+|h+:m+/i.test(cell) ||
    (secondsIn(cell) ?? zoneNamed(cell)) !== undefined;
  // Between blanks, an empty cell leaves no trace.
  const fits = delimiter === ' ' ? cells.length === columns.length : cells.length <= columns.length;
  return fits && cells.some((cell) => isUnit(withoutBrackets(cell)))
    ? columns.map(({ title }, i) => withUnit(title, cells[i]))
    : undefined;
}

/** The header that a line begins, or completes with its units. Undefined for a line that does neither. */
function headerWith(
  line: string,
  header: ListHeader | undefined,
  unstated: TimeScale,
): ListHeader | string | undefined {
  const titles = header && titlesWithUnits(header, line);
  if (titles) return headerOf(header.delimiter, titles);
  const isRemark = /^\s*#/.test(line) && (header?.columns.length ?? 0) > 1;
  // "Time zone: UTC" has the words of a header too.
  const namesScale = zoneInTitle([line], unstated).zone !== undefined && !/start|end|dur|[[(_]/i.test(line);
  return isRemark || namesScale ? undefined : listHeader(line);
}

/** Goes through the lines above the first row. */
function readHead(
  path: string,
  lines: readonly string[],
  unstated: TimeScale,
  warn: Warn,
): { header?: ListHeader; defaults: ListDefaults; first: number } {
  const title: string[] = [];
  let header: ListHeader | undefined;
  let first = 0;
  for (; first < lines.length && !isRow(lines[first], header); first++) {
    const line = lines[first];
    const found = headerWith(line, header, unstated);
    if (typeof found === 'string') throw InputError.at(path, first + 1, found);
    const isUnderHeader = header !== undefined && /[^\s,;"|]/.test(withoutComment(line));
    if (found) header = found;
    else title.push(line);
    if (!found && (LIKE_A_TIME.test(withoutComment(line)) || isUnderHeader))
      doubt(
        warn,
        `${path}:${first + 1}: does not begin with a time, and is taken for a title: ${quoted(line.trim())}`,
      );
  }
  const { zone, unread } = zoneInTitle(title, unstated);
  if (unread !== undefined && !header?.columns.some(({ format, role }) => format.scale ?? role === 'scale'))
    doubt(
      warn,
      `${path}: the line ${unread} is not understood, and times that name no scale are read as ${scaleTitle(unstated)}`,
    );
  const unused =
    header?.columns.filter(({ role }, i) => role === 'unknown' || sidesOf(header).spare.includes(i)) ?? [];
  if (unused.length > 0) warn(`${path}: ${notUnderstood(unused.map((column) => column.title))}`);
  for (const { title: name, unreadUnit } of header?.columns ?? [])
    if (unreadUnit !== undefined)
      doubt(warn, `${path}: ${quoted(unreadUnit)} in the title ${quoted(name)} is not understood`);
  const seconds = title.map((line) => secondsIn(DURATION_UNIT.exec(line)?.[1] ?? '')).find(Boolean);
  return { header, defaults: { zone, seconds }, first };
}

/** The column `reason`, or else the first remark. */
function reasonIn(line: string, header: ListHeader | undefined): string {
  if (!header) return /[^\d\s,;|"](?<!\d[TZ]|[-+:./]).*/.exec(line)?.[0].replace(/^#\s*|"$/g, '') ?? '';
  const { columns, delimiter } = header;
  const titled = columns.findIndex(({ title }) => /reason/i.test(title));
  const place =
    titled < 0 ? columns.findIndex(({ role, title }) => role === 'remark' && title !== '') : titled;
  // A last column may hold the delimiter without quotes, and a # that starts no comment.
  const cells = cellsUnder(header, line.trimEnd()).slice(
    place,
    place === columns.length - 1 ? undefined : place + 1,
  );
  const text = place < 0 ? '' : cells.filter(Boolean).join(delimiter === ' ' ? ' ' : `${delimiter} `);
  // The apostrophe with which a result file keeps it from being a formula
  return text.replace(/^'(?=\s*[=+\-@])/, '');
}

/** A line is a start and perhaps an end, unless a header says what its cells are. */
function parseList(
  path: string,
  lines: readonly string[],
  scales: ListScales,
  warn: Warn,
  withReasons: boolean = false,
): ListedManoeuvre[] {
  const said = new Set<string>();
  const { header, defaults, first } = readHead(path, lines, scales.unstated, warn);
  return lines.slice(first).flatMap((line, i): ListedManoeuvre[] => {
    const [text, place] = [withoutComment(line), `${path}:${first + i + 1}`];
    if (wordsOf(text).length === 0) return [];
    const cells = header && cellsUnder(header, text.trimEnd());
    // A lone title says nothing of what may follow its time.
    const isBare =
      !header ||
      (header.columns.length === 1 &&
        header.columns[0].role !== 'end' &&
        cells!.some((cell, k) => k > 0 && cell));
    const span = isBare
      ? spanInWords(wordsOf(text), defaults, header?.columns[0].format)
      : spanInCells(cells!, header, defaults);
    if (typeof span === 'string') throw InputError.at(place, undefined, span);
    if (span.doubt !== undefined) doubt(onceEach(warnAbout(place, warn), said), span.doubt);
    const written = [span.start.written, span.end.written] as const;
    const [start, end] = [span.start, span.end].map((time) =>
      convertTime(time.written, time.scale ?? scales.unstated, scales.run),
    );
    // A small second number is a duration, or the decimals of a time written with a comma.
    if (!(end >= start))
      throw InputError.at(
        place,
        undefined,
        'the end lies before the start: the second column must be the time at which it ends, unless a header calls it duration',
      );
    const after = header && massAfter(cells!, header);
    if (typeof after === 'string') onceEach(warnAbout(place, warn), said)(after);
    const isConverted = written[0] !== start || written[1] !== end;
    if (withReasons) return [{ start, end, reason: reasonIn(line, header) }];
    return [{ start, end, ...(typeof after === 'object' && { after }), ...(isConverted && { written }) }];
  });
}

/** A spreadsheet's cell may hold line breaks. Its lines are joined, and leave empty ones, so that the later keep their numbers. */
function withCellsJoined(lines: readonly string[]): string[] {
  const oneLine = (cell: string): string => cell.replaceAll('\n', ' ');
  return lines
    .join('\n')
    .replace(
      /(?<=[,;\t])("(?:[^"]|"")*")(?=[,;\t\n]|$)(.*)/g,
      (_, cell: string, rest: string) => `${oneLine(cell)}${rest}${cell.replace(/[^\n]/g, '')}`,
    )
    .split('\n');
}

async function linesOf(path: string, option: string, warn: Warn): Promise<string[]> {
  await refuseOtherFile(path, option);
  const batches: (readonly string[])[] = [];
  for await (const batch of readLines(path, warn)) batches.push(batch.lines);
  return withCellsJoined(batches.flat());
}

function warnOfEarlyTimes(path: string, listed: readonly Manoeuvre[], warn: Warn): void {
  if (listed.some(({ start }) => Math.abs(start) < LEAST_LIKELY_TIME))
    doubt(
      warn,
      `${path}: has times around January 2000. A number is read as seconds past J2000; write a date as 2012-03-01`,
    );
}

/** A plain list or GRAIL's log, told apart by the log's header. */
export async function readManoeuvreList(
  path: string,
  warn: Warn,
  scales: ListScales = { unstated: 'tdb', run: 'tdb' },
): Promise<ListedManoeuvre[]> {
  const lines = await linesOf(path, '--manoeuvres', warn);
  const manoeuvres = lines.some(isLogHeader)
    ? parseManoeuvreLog(path, lines, scales.run, warn)
    : parseList(path, lines, scales, warn);
  warnOfEarlyTimes(path, manoeuvres, warn);
  if (manoeuvres.length === 0) warn(`${path}: lists no manoeuvre`);
  return manoeuvres;
}

/** They are written as a plain list of manoeuvres is. */
export async function readExclusions(path: string, warn: Warn, scales: ListScales): Promise<Exclusion[]> {
  const listed = parseList(path, await linesOf(path, '--exclude', warn), scales, warn, true);
  warnOfEarlyTimes(path, listed, warn);
  return listed.map(({ start, end, reason = '' }) => ({ start, end, reason }));
}
