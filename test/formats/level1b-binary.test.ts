import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inspectFile, readRecords } from '#dist/formats/record-formats.js';
import { binaryOrbit, binaryRanging } from '../support/level1b-files.js';
import { readAll, scratchFiles } from './read.js';

const write = scratchFiles();
const START = 98_107_200;
const NAME = 'KBR1B_2003-02-10_X_02.dat';
// Long enough to span several chunks.
const ROWS = Array.from({ length: 2000 }, (_, i) => [
  START + 5 * i,
  1000 + i,
  0.5,
  0.25,
  7,
  8,
  4,
  2,
  64,
  32,
  16,
  i % 256,
]);
const RECORDS = ROWS.map(([time, range], i) => ({
  kind: 'ranging',
  time,
  range: range + 72,
  rate: 36.5,
  acceleration: 18.25,
  flags: i % 256,
}));
const whole = binaryRanging(NAME, ROWS);
const HEADER_BYTES = whole.length - 93 * ROWS.length;
const edited = (from: string | RegExp, to: string) =>
  Buffer.concat([
    Buffer.from(whole.toString('latin1', 0, HEADER_BYTES).replace(from, to)),
    whole.subarray(HEADER_BYTES),
  ]);

test.each([
  ['it is', whole],
  ['gzip', gzipSync(whole)],
  ['a header with CRLF', edited(/\n/g, '\r\n')],
  ['a header that calls it ASCII', edited('ASCII  : 0', 'ASCII  : 1')],
  ['a line end behind it', Buffer.concat([whole, Buffer.from('\n')])],
])(
  'binary ranging saved as %s gives its records, with the corrections but not the ionosphere',
  async (_, bytes) => {
    const { file, items, warnings } = await readAll(write(bytes, NAME));
    expect(file).toMatchObject({ mission: 'GRACE', timeScale: 'gps', start: START, end: START + 9995 });
    expect([items, warnings]).toEqual([RECORDS, []]);
  },
);

test('a binary orbit gives its positions', async () => {
  const { file, items } = await readAll(
    write(
      binaryOrbit('GNV1B_2003-02-10_B_02.dat', 'B', [
        [START, 1e6, -2e6, 6.5e6],
        [START + 5, 1.5, 2.5, 3.5],
      ]),
    ),
  );
  expect(file).toMatchObject({ stream: 'orbit-b', frame: 'body-fixed', body: 'earth' });
  expect(items).toEqual([
    { kind: 'orbit-b', time: START, x: 1e6, y: -2e6, z: 6.5e6 },
    { kind: 'orbit-b', time: START + 5, x: 1.5, y: 2.5, z: 3.5 },
  ]);
});

test('text under a header that calls it binary is read as text', async () => {
  const text = `${whole.toString('latin1', 0, HEADER_BYTES)}${START} 1 2 3 0 0 0 0 0 0 0 1 1 1 1 00000000\n`;
  expect((await readAll(write(text))).items).toMatchObject([{ time: START, range: 1, rate: 2 }]);
});

test('a record with a fill value costs only itself, and is named by its number', async () => {
  const { items } = await readAll(write(binaryRanging(NAME, ROWS.with(300, ROWS[300].with(2, 1e33))), NAME));
  expect(items.toSpliced(300, 1)).toEqual(RECORDS.toSpliced(300, 1));
  expect(items[300]).toMatchObject({
    time: START + 1500,
    detail: `${NAME}:301: the range rate is impossibly large`,
  });
});

test.each([
  [
    'cut within a record',
    whole.subarray(0, -40),
    'cut short or damaged: it holds 1999 records of 93 bytes and 53 bytes more',
  ],
  [
    'cut between two records',
    whole.subarray(0, -930),
    'cut short or damaged: it holds 1990 records of 93 bytes, where its header says 2000',
  ],
  ['cut within its first record', whole.subarray(0, HEADER_BYTES + 70), 'cut short'],
  ['little-endian', binaryRanging(NAME, ROWS, { littleEndian: true }), 'byte-swapped'],
  [
    'a little-endian orbit',
    binaryOrbit(
      '',
      'A',
      ROWS.map((row) => [row[0], 6.1e6 + row[1] / 7, 1, 2]),
      { littleEndian: true },
    ),
    'byte-swapped',
  ],
  [
    'swapped in pairs',
    Buffer.concat([whole.subarray(0, HEADER_BYTES), Buffer.from(whole.subarray(HEADER_BYTES)).swap16()]),
    'swapped or shifted',
  ],
  [
    'transferred as text',
    Buffer.from(whole.toString('latin1').replaceAll('\n', '\r\n'), 'latin1'),
    'text mode',
  ],
])('a file that is %s is refused before its first record is used', async (_, bytes, cause) => {
  await expect(inspectFile(write(bytes, 'day.dat'), { columns: [] })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(`day.dat: .*${cause}`),
  });
});

test('a wrong count is only a warning where the last record is the one that the header names', async () => {
  const { items, warnings } = await readAll(write(binaryRanging(NAME, ROWS, { count: 17_280 })));
  expect([items.length, warnings]).toEqual([2000, [expect.stringContaining('its header says 17280')]]);
});

test('a growing file gives its whole records', async () => {
  const [file] = await inspectFile(
    write(whole.subarray(0, HEADER_BYTES + 1000)),
    { columns: [] },
    { growing: true },
  );
  const items = [];
  for await (const batch of readRecords(file, () => undefined, true)) items.push(...batch);
  expect(items).toEqual(RECORDS.slice(0, 10));
});
