// A global map of radii as a PDS3 image, such as LOLA's LDEM products.
import { InputError } from '../base/input-error.js';
import type { Raster } from '../physics/relief/expansion.js';
import { readBytes, type Warn } from './bytes.js';
import { quoted } from './fields.js';
import { westernEdge } from './pds-extent.js';
import type { PdsLabel } from './pds-label.js';
import { METRES, plainUnit } from './units.js';

type SampleReader = (bytes: Buffer, at: number) => number;

const SAMPLES: readonly (readonly [type: RegExp, bits: number, read: SampleReader])[] = [
  [/^(?:LSB|PC|VAX)_INTEGER$/, 16, (bytes, at) => bytes.readInt16LE(at)],
  [/^(?:MSB_|SUN_|MAC_)?INTEGER$/, 16, (bytes, at) => bytes.readInt16BE(at)],
  [/^(?:LSB|PC|VAX)_UNSIGNED_INTEGER$/, 16, (bytes, at) => bytes.readUInt16LE(at)],
  [/^(?:MSB_|SUN_|MAC_)?UNSIGNED_INTEGER$/, 16, (bytes, at) => bytes.readUInt16BE(at)],
  [/^PC_REAL$/, 32, (bytes, at) => bytes.readFloatLE(at)],
  [/^(?:IEEE_|SUN_|MAC_)?REAL$/, 32, (bytes, at) => bytes.readFloatBE(at)],
];
/** These fill 1 GB. */
const MOST_LINES_KEPT = 11_520;
/** Of the radius. No ground of the Moon or the Earth is further from its sphere. */
const HIGHEST_RELIEF = 0.02;

/** Heights in m above a sphere of radius `datum`. */
export interface HeightImage {
  readonly heights: Raster;
  readonly datum: number;
}

/** The file that the label points to, if it is another, and the bytes before the image in it. */
export function imagePointer(label: PdsLabel): { file?: string; skip: number } {
  const pointer = label.text('^IMAGE') ?? label.text('FILE_NAME') ?? '';
  const [, file, start, inBytes] = /^\(?\s*"?(.*?)"?(?:(?:^|\s*,\s*)(\d+)\s*(<BYTES>)?)?\s*\)?$/i.exec(
    pointer,
  )!;
  const before = Math.max(0, Number(start ?? 1) - 1);
  return {
    file: file || undefined,
    skip: before === 0 || inBytes ? before : before * label.number('RECORD_BYTES'),
  };
}

function sampleOf(label: PdsLabel): { size: number; read: SampleReader } {
  const type = label.text('IMAGE.SAMPLE_TYPE') ?? label.refuse('the label gives no SAMPLE_TYPE of an IMAGE');
  const bits = label.number('IMAGE.SAMPLE_BITS');
  const known = SAMPLES.find((one) => one[0].test(type.toUpperCase()) && one[1] === bits);
  return known
    ? { size: bits / 8, read: known[2] }
    : label.refuse(`its samples are ${quoted(type)} of ${bits} bits, not 16-bit integers or 32-bit reals`);
}

/** m for each of the samples' units, and the radius in m that they count from. */
function scaleOf(label: PdsLabel): { metres: number; datum: number; offset: number } {
  const metresIn = (unit: string, key: string): number =>
    METRES.get(plainUnit(unit)) ?? label.refuse(`its ${key} is in ${quoted(unit)}, which is no length`);
  const length = (key: string, usual: string, fallback?: number): number =>
    label.number(key, fallback) * metresIn(label.unit(key) ?? usual, key.replace('IMAGE.', ''));
  const given = label.number('IMAGE.OFFSET');
  // An offset that is a radius tells its unit by its size. Without one the samples are radii, and a wrong unit shows.
  const byOffset = given > 100 && given < 1e5 ? 'km' : 'm';
  const unit =
    label.text('IMAGE.UNIT') ?? label.unit('IMAGE.SCALING_FACTOR') ?? label.unit('IMAGE.OFFSET') ?? byOffset;
  metresIn(unit, 'UNIT');
  const offset = length('IMAGE.OFFSET', unit);
  const datum =
    offset > 0 ? offset : length('A_AXIS_RADIUS', label.number('A_AXIS_RADIUS') < 1e5 ? 'km' : 'm');
  return { metres: length('IMAGE.SCALING_FACTOR', unit, 1), datum, offset };
}

/** An image with a multiple of `enoughLines` is averaged over squares of pixels as it is read. */
export async function readHeightImage(
  label: PdsLabel,
  path: string,
  enoughLines: number,
  warn: Warn,
): Promise<HeightImage> {
  const { size, read } = sampleOf(label);
  const [samples, lines] = [label.number('IMAGE.LINE_SAMPLES'), label.number('IMAGE.LINES')];
  const west = westernEdge(label, samples, lines, warn);
  const { metres, datum, offset } = scaleOf(label);
  const missing = /^[-+.\d]+$/.test(label.text('MISSING_CONSTANT') ?? '')
    ? label.number('MISSING_CONSTANT')
    : NaN;
  let side = Math.max(1, Math.floor(lines / Math.min(enoughLines, MOST_LINES_KEPT)));
  while (lines % side !== 0) side--;
  const [width, height] = [samples / side, lines / side];
  if (height > 1.5 * MOST_LINES_KEPT)
    label.refuse(`its ${lines} LINES are too many to hold, and have no divisor to average them by`);
  const values = new Float32Array(width * height);

  function addLine(bytes: Buffer, start: number, line: number): void {
    for (let sample = 0, first = Math.floor(line / side) * width; sample < samples; sample++) {
      const given = read(bytes, start + sample * size);
      const above = metres * given + offset - datum;
      if (given === missing || !(Math.abs(above) < HIGHEST_RELIEF * datum)) {
        const cause =
          given === missing
            ? 'has no value'
            : `lies ${above.toPrecision(4)} m from the sphere; the label does not fit the image, or it is no map of the shape`;
        throw InputError.at(path, undefined, `sample ${sample + 1} of line ${line + 1} ${cause}`);
      }
      values[first + Math.floor(sample / side)] += above / (side * side);
    }
  }

  const { skip } = imagePointer(label);
  const lineBytes = samples * size;
  let [rest, at, line, total]: [Buffer, number, number, number] = [Buffer.alloc(0), skip, 0, 0];
  for await (const chunk of readBytes(path, warn)) {
    total += chunk.length;
    if (line === lines) continue;
    rest = Buffer.concat([rest, chunk]);
    for (; line < lines && at + lineBytes <= rest.length; at += lineBytes) addLine(rest, at, line++);
    [rest, at] = [rest.subarray(at), Math.max(0, at - rest.length)];
  }
  const expected = skip + lines * lineBytes;
  // A file may be padded to a whole record.
  if (total < expected || total >= expected + lineBytes)
    throw InputError.at(path, undefined, `has ${total} bytes, but ${label.path} describes ${expected}`);
  return { heights: { width, height, west, values }, datum };
}
