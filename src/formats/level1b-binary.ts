// GRACE's binary Level-1B files: the text header, then big-endian records without padding.
import { InputError } from '../base/input-error.js';
import type { StreamName } from '../base/records.js';
import { HOUR } from '../physics/time.js';
import type { Chunks } from './chunks.js';
import type { Heading, Row } from './data-file.js';
import { HEAD_ROWS } from './head-sample.js';
import { isPlausibleTime, recordOf, type RowResult } from './level1b-rows.js';

/** Each record begins with its time as an int32, and ends with a byte of flags. */
const RANGING = { bytes: 93, firstValue: 4 };
/** The letters of the spacecraft and the frame stand before the position. */
const ORBIT = { bytes: 103, firstValue: 6 };
const HEADER_END = /END\s+OF\s+HEADER[^\n]*\n/i;

const layoutOf = (stream: StreamName): typeof RANGING => (stream === 'ranging' ? RANGING : ORBIT);

/** By what follows the header, since a converter may leave the header's own word as it was. */
export const looksBinary = (afterHeader: string): boolean =>
  afterHeader.slice(0, RANGING.bytes).replace(/[\t-\r -~\xa0]/g, '').length > RANGING.bytes / 6;

function recordAt(stream: StreamName, bytes: Buffer, at: number): RowResult {
  const { bytes: length, firstValue } = layoutOf(stream);
  const value = (k: number): number => bytes.readDoubleBE(at + firstValue + 8 * k);
  const time = bytes.readInt32BE(at);
  if (stream !== 'ranging') return recordOf(stream, [time, value(0), value(1), value(2)]);
  // The time-of-flight and antenna corrections follow the ionosphere's, which is not added.
  const corrected = (k: number): number => value(k) + value(k + 4) + value(k + 7);
  return recordOf(stream, [time, corrected(0), corrected(1), corrected(2), bytes[at + length - 1]]);
}

/** Why the first records are none, if most of them are not. */
function layoutFault({ stream, product }: Heading, bytes: Buffer): string | undefined {
  const { bytes: length, firstValue } = layoutOf(stream);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = Math.min(HEAD_ROWS, Math.floor(bytes.length / length));
  const mostly = (test: (at: number) => boolean): boolean =>
    2 * Array.from({ length: count }, (_, i) => i * length).filter(test).length > count;
  const hasTimes = (isSwapped: boolean): boolean =>
    mostly((at) => {
      const [before, time] = [Math.max(0, at - length), at].map((place) => view.getInt32(place, isSwapped));
      return isPlausibleTime(time) && Math.abs(time - before) < HOUR;
    });
  // Bytes in the wrong order make a number of any exponent.
  const hasValues = (isSwapped: boolean): boolean =>
    mostly((at) => {
      const size = Math.abs(view.getFloat64(at + firstValue, isSwapped));
      return size === 0 || (size > 1e-9 && size < 1e10);
    });
  if (count === 0 || (hasTimes(false) && hasValues(false))) return undefined;
  return hasTimes(true) || (hasValues(true) && !hasValues(false))
    ? "its binary records are byte-swapped: they are little-endian, and the archive's are big-endian. Take the file as the archive has it"
    : `its binary records are not those of ${product}, which are ${length} bytes each and big-endian: its bytes are swapped or shifted, as by a transfer in text mode, or it is another product`;
}

async function* bytesAfterHeader(chunks: Chunks): AsyncGenerator<Buffer> {
  let header: string | undefined = '';
  for await (const chunk of chunks) {
    if (header === undefined) yield chunk;
    else {
      header += chunk.toString('latin1');
      const end = HEADER_END.exec(header);
      if (!end) continue;
      yield Buffer.from(header.slice(end.index + end[0].length), 'latin1');
      header = undefined;
    }
  }
}

/**
 * A row's `line` is the number of its record. A file of the wrong length is refused unless it is `growing`: unlike
 * text, it does not show where bytes are missing, and all records after that place are noise.
 */
export async function* readBinary(file: Heading, chunks: Chunks, growing: boolean): AsyncGenerator<Row[]> {
  const { path, stream, declaredRecords = 0, declaredEnd } = file;
  const length = layoutOf(stream).bytes;
  const refusal = (cause: string): InputError => InputError.at(path, undefined, cause);
  let [rest, count, lastTime]: [Buffer, number, number] = [Buffer.alloc(0), 0, NaN];

  function takeRecords(): Row[] {
    const fault = count === 0 ? layoutFault(file, rest) : undefined;
    if (fault !== undefined) throw refusal(fault);
    const rows: Row[] = [];
    for (let at = 0; at + length <= rest.length; at += length) {
      lastTime = rest.readInt32BE(at);
      rows.push({ line: ++count, result: recordAt(stream, rest, at), tag: lastTime });
    }
    rest = rest.subarray(rows.length * length);
    return rows;
  }

  for await (const chunk of bytesAfterHeader(chunks)) {
    rest = Buffer.concat([rest, chunk]);
    if (rest.length >= HEAD_ROWS * length) yield takeRecords();
  }
  yield takeRecords();
  if (growing) return;
  const isShort = count < declaredRecords && lastTime !== declaredEnd;
  if (!isShort && /^(?:\r?\n)?$/.test(rest.toString('latin1'))) return;
  const declared = declaredRecords > 0 ? `, where its header says ${declaredRecords}` : '';
  throw refusal(
    `the binary file is cut short or damaged: it holds ${count} records of ${length} bytes${rest.length > 0 ? ` and ${rest.length} bytes more` : ''}${declared}. Fetch it again`,
  );
}
