import { readdirSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '#dist/formats/limits.js';
import { shared, sharedTest } from '../support/shared.js';
import { inspectLevel1b, readAll, scratchFiles } from './read.js';

const write = scratchFiles();
const START = 383_832_000;

const header = (count: number, product = 'KBR1C', satellite = 'GRAIL A+B') => [
  `FILE TYPE ip${product}F            : 7`,
  'PRODUCER INSTITUTION          : Université',
  `SATELLITE NAME                : ${satellite}`,
  `TIME FIRST OBS(SEC PAST EPOCH): ${START}.000000 (2012-03-01 00:00:00.00)`,
  `NUMBER OF DATA RECORDS        : ${count}`,
  'END OF HEADER',
];
const row = (i: number) =>
  `${START + 5 * i} ${1000 + i} 0.5 1.0D-03 7 0.25 0.125 0 2 1 0 0 742 0 738 00000010 0 0 0 0`;
const record = (i: number) => ({
  kind: 'ranging',
  time: START + 5 * i,
  range: 1002.25 + i,
  rate: 1.625,
  acceleration: 1e-3,
  flags: 2,
});
const times = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));
const text = (lines: string[]) => `${lines.join('\n')}\n`;
const sample = (count: number) => text([...header(count), ...times(count, row)]);
const orbitRow = `${START - 1} 1 0 1e6 -2e6 3.5 1e+33 1e+33 1e+33 1 2 3 1e+33 1e+33 1e+33 00000000`;

sharedTest('of all the public data, the GRACE and GRACE-FO products are known and read whole', async () => {
  const found = [];
  for (const name of readdirSync(shared('data'), { recursive: true }).sort()) {
    const path = shared(`data/${name}`);
    if (!statSync(path).isFile() || !(await inspectLevel1b(path))) continue;
    const { file, items, warnings } = await readAll(path);
    const records = items.filter(({ kind }) => kind === file.stream);
    found.push([file.mission, file.stream, file.frame, records.length, warnings.length]);
    expect([file.simulated, file.start]).toEqual([false, items[0].time]);
  }
  expect(found).toEqual([
    ['GRACE-FO', 'orbit-a', 'inertial', 100, 1],
    ['GRACE-FO', 'orbit-b', 'inertial', 100, 1],
    ['GRACE-FO', 'orbit-a', 'body-fixed', 100, 1],
    ['GRACE-FO', 'orbit-b', 'body-fixed', 100, 1],
    ['GRACE-FO', 'ranging', undefined, 100, 1],
    ['GRACE', 'ranging', undefined, 60, 0],
  ]);
});

sharedTest("GRACE-FO's corrected range follows the distance between its orbits", async () => {
  const [ranging, c, d] = await Promise.all(
    ['KBR1B_2023-06-01_Y', 'GNI1B_2023-06-01_C', 'GNI1B_2023-06-01_D'].map(
      async (name) => (await readAll(shared(`data/grace-fo/${name}_04.txt`))).items,
    ),
  );
  const biases = times(
    20,
    (i) => ranging[i].range - Math.hypot(...['x', 'y', 'z'].map((k) => c[5 * i][k] - d[5 * i][k])),
  );
  expect(Math.max(...biases) - Math.min(...biases)).toBeLessThan(0.005);
});

// Long enough to span several chunks.
const COUNT = 3000;

test.each<[string, (clean: string) => string | Buffer]>([
  ['it is', (clean) => clean],
  ['CRLF', (clean) => clean.replaceAll('\n', '\r\n')],
  ['CR', (clean) => clean.replaceAll('\n', '\r')],
  ['no last line end', (clean) => clean.trimEnd()],
  ['tabs, padding and blank lines', (clean) => clean.replaceAll(' ', '\t ').replaceAll('\n', ' \n\n ')],
  ['UTF-8 with a mark', (clean) => `\uFEFF${clean}`],
  ['Latin-1', (clean) => Buffer.from(clean, 'latin1')],
  ['UTF-16 LE', (clean) => Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['UTF-16 BE without a mark', (clean) => Buffer.from(clean, 'utf16le').swap16()],
  ['gzip', (clean) => gzipSync(clean)],
  ['gzip with padding', (clean) => Buffer.concat([gzipSync(clean), Buffer.alloc(200_000)])],
])('a file saved as %s gives its records, with the corrections added', async (_, save) => {
  const { items, warnings } = await readAll(write(save(sample(COUNT))));
  expect(items).toEqual(times(COUNT, record));
  expect(warnings).toEqual([]);
});

test.each([
  [row(1).replace('1001', 'NaN'), 'range (column 2) is not a number: "NaN"'],
  [row(1).replace('1001', '0x10'), 'not a number'],
  [row(1).replace('1001', '1e999'), 'not a number'],
  [row(1).replace('0.5', '0,5'), 'range rate (column 3) is not a number'],
  [row(1).replace('0.25', '1e+33'), 'time-of-flight correction of the range (column 6) is impossibly large'],
  [row(1).replace(' 0.5', ''), 'flags'],
  [`${row(1)} ${row(1)}`, 'found 40'],
  [row(1).replace(/^\d+/, '1e20'), 'the time'],
  ['"\0garbage', 'found 2'],
])('the bad row %j costs only itself', async (bad, cause) => {
  const { items, warnings } = await readAll(write(text([...header(3), row(0), bad, row(2)]), 'day.asc'));
  expect(items).toEqual([
    record(0),
    expect.objectContaining({ reason: 'malformed', stream: 'ranging' }),
    record(2),
  ]);
  expect(items[1].detail).toMatch(/^day\.asc:8: /);
  expect(items[1].detail).toContain(cause);
  expect([START, START + 5]).toContain(items[1].time);
  expect(warnings).toEqual([]);
});

test('a row cut off at any place is right or set aside', async () => {
  for (let length = 1; length < row(1).length; length++) {
    const { items } = await readAll(write(text([...header(2), row(0)]) + row(1).slice(0, length)));
    const whole = row(1).slice(0, length).includes('00000010');
    expect(items[1]).toMatchObject(whole ? record(1) : { reason: 'malformed' });
  }
});

test('a truncated gzip is used as far as it goes, with warnings that name it', async () => {
  const packed = gzipSync(sample(COUNT));
  const { items, warnings } = await readAll(write(packed.subarray(0, packed.length >> 1), 'cut.gz'));
  expect(items.length).toBeGreaterThan(0.45 * COUNT);
  expect(items.slice(0, -1)).toEqual(times(items.length - 1, record));
  expect(warnings).toEqual([
    expect.stringMatching(/cut\.gz: the gzip data is cut short/),
    expect.stringMatching(/cut\.gz: holds \d+ records, but its header says 3000/),
  ]);
});

test("an orbit's spacecraft comes from the header, or else the name, and its start from the earliest time", async () => {
  const { file, items } = await readAll(
    write(text([...header(1, 'GNI1B', 'GRAIL B'), orbitRow]), 'gni1b_a_04.asc'),
  );
  expect(file).toMatchObject({ stream: 'orbit-b', frame: 'inertial', mission: 'GRAIL', start: START - 1 });
  expect(items).toEqual([{ kind: 'orbit-b', time: START - 1, x: 1e6, y: -2e6, z: 3.5 }]);
  const unnamed = text([...header(1, 'GNV1B', ''), orbitRow]);
  expect(await inspectLevel1b(write(unnamed, 'gnv1b_a_04.asc'))).toMatchObject({
    stream: 'orbit-a',
    frame: 'body-fixed',
  });
  await expect(inspectLevel1b(write(unnamed))).rejects.toThrow('tells the spacecraft');
});

test.each([
  ['an empty file', ''],
  ['a label', 'PDS_VERSION_ID = PDS3\nPRODUCT_ID = "KBR1C_2012_03_01_X_04"\nEND\n'],
  ['another product', text([...header(1, 'THR1B'), row(0)])],
  ['binary clutter', Buffer.alloc(3 * LIMITS.lineLength, 0x80)],
])('%s is passed over', async (_, content) => {
  expect(await inspectLevel1b(write(content, 'kbr1c_2012_03_01_x_04.asc'))).toBeUndefined();
});

test.each([
  ['sample: no END OF HEADER', () => text([...header(1).slice(0, -1), row(0)])],
  ['sample: its times count from', () => text(['TIME EPOCH : 1980-01-06 00:00:00', ...header(1), row(0)])],
  [
    'sample:7: expected 16 to 20 columns',
    () => text([...header(2), ...times(2, (i) => row(i).replaceAll(' ', ';'))]),
  ],
  ['sample:8: the line is longer', () => sample(1) + '9'.repeat(LIMITS.lineLength + 1)],
  ['sample: the gzip data is cut short', () => gzipSync(sample(1)).subarray(0, 12)],
  ['times its size', () => gzipSync(sample(1) + `${' '.repeat(1000)}\n`.repeat(40_000))],
])('an unusable product is refused: %s', async (message, content) => {
  await expect(readAll(write(content()))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});
