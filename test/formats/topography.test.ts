import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readHeightImage } from '#dist/formats/pds-image.js';
import { PdsLabel } from '#dist/formats/pds-label.js';
import { readTopography } from '#dist/formats/topography.js';
import { guardOutput } from '#dist/jobs/shared/write-output.js';
import { readRelief } from '#dist/library/index.js';
import { scratchFiles } from './read.js';

const write = scratchFiles();
const LABEL = `PDS_VERSION_ID = "PDS3"
DESCRIPTION = "Not a comment: /* and no statement:
  OFFSET = 5
END
"
^IMAGE = "SHAPE.IMG"
OBJECT = IMAGE
  LINES = 4 /* LINES = 9 */
  LINE_SAMPLES = 8
  SAMPLE_TYPE = LSB_INTEGER
  SAMPLE_BITS = 16
  SCALING_FACTOR = 0.5
  OFFSET = 1737400. <m>
END_OBJECT = IMAGE
MINIMUM_LATITUDE = -90 <deg>
WESTERNMOST_LONGITUDE = 0 <deg>
COORDINATE_SYSTEM_NAME = "MEAN EARTH/POLAR
  AXIS OF DE421"
END
`;
const SAMPLES = Int16Array.from({ length: 32 }, (_, i) => 300 * i - 4000);
const IMAGE = Buffer.from(SAMPLES.buffer);
const ROWS = '0 0 1737151 0\n1 0 140 0\n1 1 -1025 -422\n2 0 -668 0\n2 1 -769 -17\n2 2 109 383\n';

async function read(path: string) {
  const warnings: string[] = [];
  return { ...(await readTopography(path, 2, (message) => warnings.push(message))), warnings };
}
function pair(label: string, image: Uint8Array = IMAGE) {
  write(image, 'shape.img');
  return write(label, 'shape.lbl');
}

test('an image reads the same by either name, gzipped, big-endian, as reals in km, or behind its label', async () => {
  const expected = {
    heights: { width: 8, height: 4, west: 0, values: Float32Array.from(SAMPLES, (sample) => sample / 2) },
    datum: 1_737_400,
    frame: 'mean-earth',
    warnings: [],
  };
  const inKilometres = LABEL.replace('LSB_INTEGER', 'PC_REAL')
    .replace('= 16', '= 32\nUNIT = KILOMETER')
    .replace('0.5', '5e-4')
    .replace('1737400. <m>', '1737.4');
  const attached = LABEL.replace('"SHAPE.IMG"', '3\nRECORD_BYTES = 512').padEnd(1024);
  const forms = [
    () => pair(LABEL.replaceAll('\n', '\r\n')),
    () => pair(LABEL).replace(/lbl$/, 'img'),
    () => pair(LABEL, gzipSync(IMAGE)),
    () => pair(LABEL.replace('LSB', 'MSB'), Buffer.from(IMAGE).swap16()),
    () => pair(inKilometres, Buffer.from(Float32Array.from(SAMPLES).buffer)),
    () => write(Buffer.concat([Buffer.from(attached), IMAGE]), 'attached.img'),
  ];
  for (const form of forms) expect(await read(form())).toMatchObject(expected);
});

test('an image far finer than the degree needs is averaged', async () => {
  const { heights } = await readHeightImage(new PdsLabel('label', LABEL), write(IMAGE), 2, () => undefined);
  expect([heights.width, heights.height, heights.values[0], heights.values[7]]).toEqual([
    4,
    2,
    150 * 4.5 - 2000,
    150 * 26.5 - 2000,
  ]);
});

test("no output takes the place of a label's image", async () => {
  const topography = pair(LABEL);
  await expect(guardOutput('model', { out: topography.replace(/lbl$/, 'img'), topography })).rejects.toThrow(
    'would be overwritten',
  );
});

test.each([
  [() => pair(LABEL, IMAGE.subarray(2)), 'has 62 bytes, but'],
  [() => pair(LABEL, Buffer.concat([IMAGE, IMAGE])), 'has 128 bytes, but'],
  [() => pair(LABEL.replace('-90', '0')), 'the whole sphere is needed'],
  [() => pair(LABEL.replace('0.5', '50')), 'the label does not fit the image'],
  [() => pair(LABEL.replace('0.5', 'half')), 'SCALING_FACTOR is not a number'],
  [() => pair(LABEL.replace('= 16', '= 16\nMISSING_CONSTANT = -3700')), 'sample 2 of line 1 has no value'],
  [() => write(LABEL.replace('SHAPE', 'GONE'), 'other.lbl'), 'its image GONE.IMG is not beside it'],
  [() => write(IMAGE, 'alone.img'), 'needs its label, alone.lbl'],
  [() => write('hello'), 'is no topography'],
  [() => write('4.9e12 1738000\n0 0 1 0\n2 0 -9e-5 0\n'), 'is it a gravity model'],
  [() => write(ROWS.replace('-769', 'x')), 'sample:5: the C is not a number'],
])('a wrong file is refused with the cause (%#)', async (make, cause) => {
  await expect(read(make())).rejects.toThrow(cause);
});

test('coefficients are read in metres or kilometres, below any header', async () => {
  const { shape } = await read(write(ROWS));
  expect([...shape.c, shape.s[5]]).toEqual([1_737_151, 140, -1025, -668, -769, 109, 383]);
  const inKilometres = ROWS.replace(/^(\d) (\d) (\S+) (\S+)/gm, '$1, $2, $3E-3, $4E-3');
  const other = await read(write(`# LOLA\n1738.0, 4902.8, 0.0, 2, 2, 1, 0.0, 0.0\n${inKilometres}`));
  expect(Array.from(other.shape.c)).toEqual(Array.from(shape.c, (value) => expect.closeTo(value, 6)));
});

test('a shape is turned unless it is in the axes of the field, and doubts are said', async () => {
  const warnings: string[] = [];
  const c11 = async (path: string, field = {}, options = {}) =>
    (await readRelief(path, { degree: 2, ...field }, { ...options, onWarning: (one) => warnings.push(one) }))
      .shape.c[2];
  expect(await c11(write(ROWS, 'Moon_shape_pa.sh'))).toBe(-1025);
  expect(await c11(write(ROWS), {}, { topographyFrame: 'principal-axes' })).toBe(-1025);
  expect(await c11(write(`# mean-Earth axes\n${ROWS}`), { frame: { meanEarth: true } })).toBe(-1025);
  expect(warnings).toEqual([]);
  expect(await c11(write(ROWS), { degree: 5 })).toBeCloseTo(-1025 - (140 * 78.56 + 422 * 67.92) / 206_265, 3);
  expect(warnings).toEqual([
    expect.stringContaining('to degree 2'),
    expect.stringContaining('does not name its axes'),
  ]);
  await expect(c11(write(ROWS), { radius: 6_378_137 })).rejects.toThrow('another body');
});

const placed = (lines: string) => read(pair(LABEL.replace('WESTERNMOST_LONGITUDE = 0 <deg>', lines)));

test.each([
  ['MINIMUM_LONGITUDE = -180\nMAXIMUM_LONGITUDE = 180', -180],
  ['EASTERNMOST_LONGITUDE = 180', -180],
  ['WESTERNMOST_LONGITUDE = 180\nEASTERNMOST_LONGITUDE = 180', 180],
  ['WESTERNMOST_LONGITUDE = -3.14159265 <rad>', -180],
  ['CENTER_LONGITUDE = 0\nSAMPLE_PROJECTION_OFFSET = 3.5', -180],
  ['CENTER_LONGITUDE = 180\nSAMPLE_PROJECTION_OFFSET = 4', 0],
  ['CENTER_LONGITUDE = 0\nSAMPLE_PROJECTION_OFFSET = -0.5\nWESTERNMOST_LONGITUDE = 0', 0],
])('the label %j puts the western edge at %d°', async (lines, west) =>
  expect(await placed(lines)).toMatchObject({ heights: { west }, warnings: [] }),
);

test('a label that leaves the place open gets a warning, and one that contradicts itself is refused', async () => {
  expect(await placed('CENTER_LONGITUDE = 0')).toMatchObject({
    heights: { west: -180 },
    warnings: [expect.stringContaining('taken as -180° E')],
  });
  expect((await placed('')).warnings).toEqual([expect.stringContaining('add WESTERNMOST_LONGITUDE')]);
  await expect(
    placed('WESTERNMOST_LONGITUDE = 0\nCENTER_LONGITUDE = 0\nSAMPLE_PROJECTION_OFFSET = 3.5'),
  ).rejects.toThrow('western edge at -180°');
  await expect(placed('MAP_RESOLUTION = 4')).rejects.toThrow('not the 180°');
  await expect(placed('LINE_DISPLAY_DIRECTION = UP')).rejects.toThrow('only DOWN');
});

test("a number's own unit goes before the image's", async () => {
  const { datum, heights } = await read(pair(LABEL.replace('1737400. <m>', '1737.4 <km>\nUNIT = METER')));
  expect([datum, heights.values[0]]).toEqual([1_737_400, -2000]);
});
