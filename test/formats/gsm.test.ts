import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readGravityModel } from '#dist/formats/gravity-model.js';
import { difference } from '#dist/physics/field.js';
import { selenoidRms } from '#dist/physics/spectrum.js';
import { GSM_OLDER, GSM_YAML } from '../support/gsm.js';
import { readModel } from '../support/results.js';
import { shared, sharedTest } from '../support/shared.js';
import { scratchFiles } from './read.js';

const write = scratchFiles();

test.each([
  ['YAML', GSM_YAML, 'zero_tide'],
  ['YAML, gzipped with CRLF', gzipSync(GSM_YAML.replaceAll('\n', '\r\n')), 'zero_tide'],
  ['an older', GSM_OLDER, 'tide_free'],
])('a GSM model under %s header is read', async (_, content, tideSystem) => {
  const { c, s, errors, ...field } = await readModel(write(content));
  expect(field).toMatchObject({ gm: 3.986004415e14, radius: 6_378_125, degree: 2, tideSystem });
  expect([c[0], c[3], c[4], s[5], errors.c[5], errors.s[5]]).toEqual([
    1, -4.8416e-4, -2e-10, -1.4e-6, 1.5e-12, 2.5e-12,
  ]);
});

test('trends are left out with a word, and what is no whole field, or has no radius, is refused', async () => {
  const warnings = [];
  await readGravityModel(write(`${GSM_OLDER}GRDOTA 2 0 1e-11 0 0 0 20000101\n`), (line) =>
    warnings.push(line),
  );
  expect(warnings).toEqual([expect.stringContaining('without trends')]);
  await expect(readModel(write(GSM_YAML.replace('GSM-2', 'GAC-2')))).rejects.toThrow("GRACE's product GAC");
  await expect(readModel(write(GSM_YAML.replace('value : 6378.125', '')))).rejects.toThrow('no radius');
});

sharedTest(
  "JPL's real GSM agrees with CSR's field of that month, in another format, to millimetres",
  async () => {
    const [jpl, csr] = await Promise.all(
      ['JPLEM_BB01_0600', 'UTCSR_BA01_0600.gfc'].map((end) =>
        readModel(shared(`data/earth/GSM-2_2003032-2003059_GRAC_${end}`)),
      ),
    );
    expect([jpl.degree, jpl.gm, jpl.radius, jpl.tideSystem]).toEqual([
      96,
      csr.gm,
      csr.radius,
      csr.tideSystem,
    ]);
    expect(selenoidRms(difference(jpl, csr), jpl.radius)).toBeLessThan(0.003);
  },
);
