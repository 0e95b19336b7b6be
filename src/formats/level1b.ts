// The ranging and orbit products of GRAIL, GRACE and GRACE-FO.
import { InputError } from '../base/input-error.js';
import type { Heading, RecordFormat, Row } from './data-file.js';
import { parseNumber, splitFields } from './fields.js';
import { looksBinary, readBinary } from './level1b-binary.js';
import { isHeaderEnd, parseHeader, PRODUCTS } from './level1b-header.js';
import { isPlausibleTime, parseRow } from './level1b-rows.js';
import { LIMITS } from './limits.js';
import { firstLines, lastLines } from './lines.js';

/** What the third column of an orbit may say of its frame. */
const FRAME_LETTERS = new Map<string | undefined, Partial<Heading>>([
  ['I', { product: 'GNI1B', frame: 'inertial' }],
  ['E', { product: 'GNV1B', frame: 'body-fixed' }],
  ['M', { product: 'GNV1B', frame: 'body-fixed' }],
]);

/** A binary record has fewer bytes that pass for line ends. */
const LINES_OF_A_RECORD = 20;

export const level1b: RecordFormat = {
  products: Object.keys(PRODUCTS),

  async recognises(path, start) {
    const isWhole = start
      .slice(
        0,
        start.findLastIndex((line) => line.trim() !== ''),
      )
      .some(isHeaderEnd);
    const { lines, overlong } = isWhole
      ? { lines: start }
      : await firstLines(path, LIMITS.headerLines, isHeaderEnd);
    const end = lines.slice(0, LIMITS.headerLines + 1).findIndex(isHeaderEnd);
    const header = lines.slice(0, end < 0 ? LIMITS.headerLines : end);
    const heading = parseHeader(path, header);
    if (!heading) return [];
    // Binary clutter has no line ends either, so only the header can tell whether an overlong line matters.
    if (end < 0)
      throw (
        overlong ??
        InputError.at(path, undefined, `no END OF HEADER line in the first ${header.length} lines`)
      );
    const body = lines.slice(end + 1);
    if (looksBinary(body.slice(0, LINES_OF_A_RECORD).join('\n'))) return [{ ...heading, isBinary: true }];
    const row = splitFields(body.find((line) => line.trim() !== '') ?? '');
    return [{ ...heading, ...(heading.guessesFrame && FRAME_LETTERS.get(row[2])) }];
  },

  async lastTime({ path, stream, isBinary }) {
    const row = isBinary ? undefined : (await lastLines(path)).findLast((line) => line.trim() !== '');
    const result = row === undefined ? '' : parseRow(stream, splitFields(row));
    return typeof result === 'string' ? undefined : result.time;
  },

  async *read(file, content, growing) {
    if (file.isBinary) return yield* readBinary(file, content.bytes(), growing);
    const { stream } = file;
    let inHeader = true;
    for await (const { first, lines, unterminated } of content.lines()) {
      const rows: Row[] = [];
      for (let i = 0; i < lines.length; i++) {
        const fields = inHeader ? [] : splitFields(lines[i]);
        inHeader &&= !isHeaderEnd(lines[i]);
        if (fields.length === 0) continue;
        const [line, result] = [first + i, parseRow(stream, fields)];
        if (typeof result !== 'string') rows.push({ line, result });
        else if (!(growing && unterminated)) {
          // A lone field may be a time that is cut off.
          const time = fields.length > 1 ? parseNumber(fields[0]) : NaN;
          const cause = unterminated ? `the last row is cut off: ${result}` : result;
          rows.push({ line, result: cause, tag: isPlausibleTime(time) ? time : undefined });
        }
      }
      yield rows;
    }
  },
};
