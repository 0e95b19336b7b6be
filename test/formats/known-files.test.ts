// A file that is known and of no use is named in one line, wherever it is given.
import { expect, test } from 'vitest';
import { readEop } from '#dist/formats/eop.js';
import { readGravityModel } from '#dist/formats/gravity-model.js';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { readTopography } from '#dist/formats/topography.js';
import { fromFiles } from '#dist/library/index.js';
import { horizonsTable } from '../support/ephemerides.js';
import { binaryOther } from '../support/level1b-files.js';
import { shared, sharedTest } from '../support/shared.js';
import { scratchFiles } from './read.js';

const write = scratchFiles();
const READERS = [
  (path, warn) => fromFiles(path, { onWarning: warn }),
  readManoeuvreList,
  readEop,
  readGravityModel,
  (path, warn) => readTopography(path, 2, warn),
];
const PDS4 =
  '<?xml version="1.0"?>\n<Product_Observational xmlns="http://pds.nasa.gov/pds4/pds/v1">\n<start>2012-03-01</start>\n';
const answer = (result: string) => JSON.stringify({ signature: { source: 'NASA/JPL Horizons API' }, result });

async function expectNamed(path: string, words: string) {
  for (const read of READERS)
    await expect(read(path, expect.unreachable)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(new RegExp(`^[^\\n]*${words}[^\\n]*$`)),
    });
}

test.each([
  ['the Level-1B product THR1B', 'firings.dat', binaryOther('THR1B', 'THR1B_2003-02-10_A_02.dat')],
  ['the Level-1B product ACC1B', 'ACC1B_2003-02-10_A_02.dat', binaryOther('ACC1B', '')],
  ['a PDS4 label', 'day.xml', PDS4],
  ["Horizons' answer in JSON", 'a.json', answer(horizonsTable())],
  ["Horizons' answer in JSON", 'long.json', answer(horizonsTable().repeat(200))],
  ['a web page', 'model.gfc', '<!DOCTYPE html>\n<p>Not found, 2012-03-01'],
])('%s in %s', (words, name, content) => expectNamed(write(content, name), words));

sharedTest("GRACE-FO's real thruster file", () =>
  expectNamed(shared('data/grace-fo/THR1B_2023-06-01_C_04.txt'), 'THR1B: the firings'),
);

test('an image that has only a PDS4 label', async () => {
  write(PDS4, 'dem.xml');
  await expect(
    readTopography(write(Buffer.from([0, 1, 2, 3]), 'dem.img'), 2, expect.unreachable),
  ).rejects.toThrow('has the PDS4 label dem.xml');
});
