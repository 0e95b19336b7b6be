import { basename } from 'node:path';
import { InputError } from '../base/input-error.js';
import type { SourceItem } from '../base/records.js';
import type { Warn } from './bytes.js';
import { parseNumber, splitFields } from './fields.js';
import { isHeaderEnd, type Level1bHeader, parseHeader } from './level1b-header.js';
import { isPlausibleTime, parseRow } from './level1b-rows.js';
import { LIMITS } from './limits.js';
import { LineTooLong, readLines } from './lines.js';

export interface Level1bFile extends Level1bHeader {
  path: string;
  /** The lower of the header's first time and the times of the first readable rows. */
  start: number;
}

/** A file without one readable row among this many is refused. */
const HEAD_ROWS = 200;

interface Head {
  header: string[];
  /** The first rows that are not blank. Undefined if the header does not end. */
  rows?: { line: number; fields: string[] }[];
  /** Why reading stopped early. */
  failure?: string;
}

async function readHead(path: string): Promise<Head> {
  const head: Head = { header: [] };
  try {
    for await (const { first, lines } of readLines(path, (message) => (head.failure = message))) {
      for (const [i, line] of lines.entries()) {
        if (head.rows) {
          const fields = splitFields(line);
          if (fields.length > 0 && head.rows.push({ line: first + i, fields }) === HEAD_ROWS) return head;
        } else if (isHeaderEnd(line)) head.rows = [];
        else if (head.header.push(line) > LIMITS.headerLines) return head;
      }
    }
  } catch (error) {
    // Binary clutter has no line ends either, so only the header can tell whether this matters.
    if (!(error instanceof LineTooLong) || parseHeader(path, head.header)) throw error;
  }
  return head;
}

/** Tells a ranging or orbit file by its head. Undefined for labels, other products and clutter. */
export async function inspectLevel1b(path: string): Promise<Level1bFile | undefined> {
  const head = await readHead(path);
  const header = parseHeader(path, head.header);
  if (!header) {
    if (head.failure !== undefined && head.header.length === 0)
      throw InputError.at(path, undefined, 'the gzip data is cut short or damaged, and nothing can be read');
    return undefined;
  }
  if (!head.rows) {
    const within = Math.min(head.header.length, LIMITS.headerLines);
    throw InputError.at(path, undefined, `no END OF HEADER line in the first ${within} lines`);
  }
  const rows = head.rows.map(({ fields }) => parseRow(header.stream, fields));
  const times = rows.flatMap((row) => (typeof row === 'string' ? [] : row.time));
  // A single unreadable row is that of a file cut off early, not a sign of another layout.
  if (times.length === 0 && rows.length > 1)
    throw InputError.at(
      path,
      head.rows[0].line,
      `${rows[0] as string}; the rows after it are unreadable too`,
    );
  const start = Math.min(header.start ?? Infinity, ...times);
  if (start === Infinity) throw InputError.at(path, undefined, 'holds no records, and its header no time');
  return { path, ...header, start };
}

/**
 * The file's rows in their own order, pulled in batches. A row that cannot be read is set aside, unless the file
 * is `growing` and the row may be half written.
 */
export async function* readLevel1b(
  file: Level1bFile,
  warn: Warn,
  growing: boolean = false,
): AsyncIterable<SourceItem[]> {
  const { path, stream, declaredRecords } = file;
  let inHeader = true;
  let time = file.start;
  let count = 0;
  for await (const { first, lines, unterminated } of readLines(path, warn)) {
    const items: SourceItem[] = [];
    for (let i = 0; i < lines.length; i++) {
      if (inHeader) {
        inHeader = !isHeaderEnd(lines[i]);
        continue;
      }
      const fields = splitFields(lines[i]);
      if (fields.length === 0) continue;
      const row = parseRow(stream, fields);
      if (typeof row !== 'string') {
        time = row.time;
        items.push(row);
        continue;
      }
      if (growing && unterminated) continue;
      // A lone field may be a time that is cut off.
      const tag = fields.length > 1 ? parseNumber(fields[0]) : NaN;
      if (isPlausibleTime(tag) && tag >= file.start && tag <= (file.end ?? Infinity)) time = tag;
      const detail = `${basename(path)}:${first + i}: ${unterminated ? 'the last row is cut off: ' : ''}${row}`;
      items.push({ kind: 'set-aside', time, stream, reason: 'malformed', detail });
    }
    count += items.length;
    if (items.length > 0) yield items;
  }
  if (declaredRecords !== undefined && count !== declaredRecords)
    warn(`${path}: holds ${count} records, but its header says ${declaredRecords}; what is there is used`);
}
