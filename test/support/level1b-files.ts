// Level-1B files of GRACE in binary, and of GRACE-FO's laser, written from their layouts.
const header = (product: string, satellite: string, name: string, times: number[], count = times.length) =>
  [
    'PRODUCER AGENCY               : TEST',
    `FILE TYPE ip${product}F            : 7`,
    'FILE FORMAT 0=BINARY 1=ASCII  : 0',
    `SATELLITE NAME                : GRACE ${satellite}`,
    'TIME EPOCH (GPS TIME)         : 2000-01-01 12:00:00',
    `TIME FIRST OBS(SEC PAST EPOCH): ${times[0]}.000000`,
    `TIME LAST OBS(SEC PAST EPOCH) : ${times.at(-1)}.000000`,
    `NUMBER OF DATA RECORDS        : ${count}`,
    `FILENAME                      : ${name}`,
    'END OF HEADER',
  ]
    .map((line) => `${line.padEnd(80)}\n`)
    .join('');

function record(time: number, letters: string, values: number[], rest: number[], littleEndian: boolean) {
  const bytes = Buffer.alloc(4 + letters.length + 8 * values.length);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  view.setInt32(0, time, littleEndian);
  bytes.write(letters, 4);
  values.forEach((value, k) => view.setFloat64(4 + letters.length + 8 * k, value, littleEndian));
  return Buffer.concat([bytes, Buffer.from(rest)]);
}

/** Four signal-to-noise values, of which one holds the bytes of a line end. */
const SIGNAL = [2, 230, 13, 10, 2, 240, 2, 250];

/** Each row is the time, columns 2 to 11, and the flags. */
export const binaryRanging = (
  name: string,
  rows: number[][],
  { littleEndian = false, count = rows.length } = {},
) =>
  Buffer.concat([
    Buffer.from(
      header(
        'KBR1B',
        'A+B',
        name,
        rows.map(([time]) => time),
        count,
      ),
    ),
    ...rows.map(([time, ...rest]) =>
      record(time, '', rest.slice(0, 10), [...SIGNAL, rest[10]], littleEndian),
    ),
  ]);

/** Each row is the time, x, y and z. */
export const binaryOrbit = (name: string, craft: string, rows: number[][], { littleEndian = false } = {}) =>
  Buffer.concat([
    Buffer.from(
      header(
        'GNV1B',
        craft,
        name,
        rows.map(([time]) => time),
      ),
    ),
    ...rows.map(([time, ...position]) =>
      record(
        time,
        `${craft}E`,
        [...position, 0.01, 0.01, 0.01, 1, 2, 3, 1e-5, 1e-5, 1e-5],
        [0],
        littleEndian,
      ),
    ),
  ]);

/** A product that is not read. */
export const binaryOther = (product: string, name: string) =>
  Buffer.concat([
    Buffer.from(header(product, 'A', name, [0])),
    Buffer.alloc(3000, '\x05\xdb\x00\n\x80', 'latin1'),
  ]);

/** Each row is the time, range, rate and acceleration. */
export const yamlRanging = (title: string, rows: number[][], variables: string[] = []) =>
  [
    'header:',
    '  dimensions:',
    `    num_records: ${rows.length}`,
    '  global_attributes:',
    '    platform: GRACE C+D',
    `    title: GRACE-FO Level-1B ${title} Data`,
    '  variables:',
    ...variables.map((line) => `    ${line}`),
    '# End of YAML header',
    ...rows.map((row) => `${row.join(' ')} 0 0 0 0 0 0 0 0 90 0 90 00000000`),
    '',
  ].join('\n');
