// Seeded damage to small files of every format. Each must end in finite values or an InputError.
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { inspectFile, readRecords as readRows } from '#dist/formats/record-formats.js';
import { formatGfc } from '#dist/formats/gfc.js';
import { readGravityModel } from '#dist/formats/gravity-model.js';
import { formatDay } from '#dist/formats/level1b-writer.js';
import { readKernels } from '#dist/formats/spice.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { withDegree } from '#dist/physics/field.js';
import { Sky } from '#dist/physics/sky.js';
import { scratchFolder } from '../support/command.js';
import { GSM_OLDER, GSM_YAML } from '../support/gsm.js';
import { orbit, ranging, times } from '../support/items.js';
import { binaryOrbit, binaryRanging } from '../support/level1b-files.js';
import { START, WHITE_NOISE } from '../support/mission.js';

const scratch = scratchFolder();
const ROUNDS = Number(process.env.EBBFLOW_FUZZ_ROUNDS ?? 300);
const TOKENS = [
  'NaN',
  'Infinity',
  '-1',
  '0',
  '1e308',
  '1e-320',
  '1e999',
  '99999999999',
  '2.5',
  '',
  '"',
  '\0',
  '\r',
  ',',
  '1D',
  '=cmd',
];
const NUMBERS = [NaN, Infinity, 0, -1, 0.5, 2, 1e15, 1e300, 1e-300];
const quiet = () => undefined;

function damaged(original: Buffer, random: Random, binary: boolean) {
  const pick = (list) => list[Math.floor(random.uniform(0, list.length))];
  let bytes = Buffer.from(original);
  for (let left = random.uniform(0, 3); left > 0 && bytes.length >= 16; left--) {
    const at = Math.floor(random.uniform(0, bytes.length - 8));
    const replaceValue = () => {
      if (binary) return void bytes.writeDoubleLE(pick(NUMBERS), at - (at % 8));
      const text = bytes.toString('latin1');
      bytes = Buffer.from(text.slice(0, at) + text.slice(at).replace(/[-+.\deE]*\d/, pick(TOKENS)), 'latin1');
    };
    pick([
      replaceValue,
      replaceValue,
      () => (bytes[at] = random.uniform(0, 256)),
      () => (bytes = bytes.subarray(0, at)),
      () =>
        (bytes = Buffer.concat([
          bytes.subarray(0, at),
          bytes.subarray(Math.floor(random.uniform(0, bytes.length))),
        ])),
    ])();
  }
  return bytes;
}

async function readRecords(path: string) {
  const numbers = [];
  for (const file of await inspectFile(path, { columns: [], orbitFrame: 'inertial' }))
    for await (const batch of readRows(file, quiet, false))
      numbers.push(...batch.flatMap(Object.values).filter((value) => typeof value === 'number'));
  return numbers;
}

async function readModel(path: string) {
  const { gm, radius, c, s, errors } = await readGravityModel(path, quiet);
  return [gm, radius, ...c, ...s, ...(errors?.c ?? []), ...(errors?.s ?? [])];
}

async function readKernel(path: string) {
  return [...new Sky(await readKernels([path])).orientation(START, new Float64Array(9))];
}

/** A DAF file with one segment of two records. The summary and the data follow the file record closely. */
function orientationKernel() {
  const bytes = Buffer.alloc(3 * 1024 + 8 * 20);
  bytes.write('DAF/PCK ');
  [2, 5].forEach((count, i) => bytes.writeInt32LE(count, 8 + 4 * i));
  [2, 2, 405].forEach((address, i) => bytes.writeInt32LE(address, 76 + 4 * i));
  bytes.write('LTL-IEEE', 88);
  [0, 0, 1, START - 100, START + 100].forEach((value, i) => bytes.writeDoubleLE(value, 1024 + 8 * i));
  [31_006, 1, 2, 385, 404].forEach((value, i) => bytes.writeInt32LE(value, 1064 + 4 * i));
  const record = (middle) => [middle, 50, 0.06, 0, 0.4, 0, 3585, 1e-4];
  [...record(START - 50), ...record(START + 50), START - 100, 100, 8, 2].forEach((value, i) =>
    bytes.writeDoubleLE(value, 3072 + 8 * i),
  );
  return bytes;
}

const tags = times(START, 12);
const day = formatDay(
  {
    ranging: tags.map((time) => ranging(time, { timeOfFlight: [0, 0, 0], antenna: [2, 0, 0] })),
    orbits: ['a', 'b'].map((craft) => tags.map((time) => orbit(craft, time, { velocity: [1, 2, 3] }))),
  },
  WHITE_NOISE,
);
const field = withDegree(degreeTwoMoon(), 3);
const terms = [
  [2, 0],
  [2, 1],
  [2, 2],
  [3, 0],
  [3, 1],
  [3, 2],
  [3, 3],
];
const shadr = [
  '1738.0, 4902.8, 0.0, 3, 3, 0, 0.0, 0.0',
  ...terms.map(([n, m]) => `${n}, ${m}, 1.5E-05, 0.0, 1.0E-9, 0.0`),
  '',
].join('\r\n');
const cof = [
  'POTFIELD  3  3  0 4.90280105600000e+12 1.73800000000000e+06 1.0',
  ...terms.map(([n, m]) => `RECOEF    ${n}  ${m}   -9.08901807506000e-05-7.57518292083000e-10`),
  'END',
  '',
].join('\n');

const csv = [
  'time,range [km],rate,x_a,y_a,z_a,flags',
  ...tags.map((_, i) => `2012-03-01T00:00:${10 + i},"150.5",0.25,1.8e6,0,${i},10`),
].join('\n');

test.each([
  ['CSV', csv, readRecords],
  ['ranging', day.files[0].text, readRecords],
  ['orbit', day.files[1].text, readRecords],
  ['gzipped ranging', gzipSync(day.files[0].text), readRecords],
  [
    'binary ranging',
    binaryRanging(
      '',
      tags.map((time) => [time, 1000.1, 0.1, 0.01, 0, 0, 0, 0, 2, 0, 0, 0]),
    ),
    readRecords,
  ],
  [
    'binary orbit',
    binaryOrbit(
      '',
      'A',
      tags.map((time) => [time, 6.8e6, 0.1, 0.2]),
    ),
    readRecords,
  ],
  ['GSM', GSM_YAML, readModel],
  ['older GSM', GSM_OLDER, readModel],
  ['model with titles', shadr.replace('\r\n', '\nn, m, C, sigma C, S, sigma S\n'), readModel],
  ['gfc', formatGfc({ ...field, errors: field }, {}), readModel],
  ['SHADR', shadr, readModel],
  ['cof', cof, readModel],
  ['plain model', shadr.replace(/.*/, '# norm: none\n4.9028e12 1.738e6 3 3').replaceAll(',', ''), readModel],
  [
    'time-variable gfc',
    `${formatGfc(field, {}).replace(/gfc( +2.*)/g, 'gfct$1 20050101')}trnd 2 0 1e-11 0\n`,
    readModel,
  ],
  ['SPICE', orientationKernel(), readKernel],
])('a damaged %s file gives finite values or a clear error', async (name, content, read) => {
  const path = scratch(name);
  const random = new Random(1, name);
  writeFileSync(path, content);
  expect((await read(path)).length).toBeGreaterThan(8);
  for (let round = 0; round < ROUNDS; round++) {
    // A kernel is mostly padding, so its damage goes to the parts that are read.
    const [from, to] =
      name === 'SPICE'
        ? [
            [0, 96],
            [1024, 1088],
            [3072, 3232],
          ][round % 3]
        : [0, content.length];
    const bytes = Buffer.from(content);
    writeFileSync(
      path,
      Buffer.concat([
        bytes.subarray(0, from),
        damaged(
          bytes.subarray(from, to),
          random,
          name === 'SPICE' || (name.startsWith('binary') && round % 2 === 0),
        ),
        bytes.subarray(to),
      ]),
    );
    const outcome = await read(path).then(
      (numbers) => (numbers.every(Number.isFinite) ? 'sound' : 'not finite'),
      (error) => (error.name === 'InputError' ? 'sound' : error.stack),
    );
    expect(outcome, `round ${round}`).toBe('sound');
  }
});
