// Seeded damage to archives, ephemerides and lists. Each must end in finite values or an InputError.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { listArchive } from '#dist/formats/archive/archive.js';
import { readEop } from '#dist/formats/eop.js';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { otherFile } from '#dist/formats/other-files.js';
import { readHeightImage } from '#dist/formats/pds-image.js';
import { PdsLabel } from '#dist/formats/pds-label.js';
import { tarOf, zipOf } from '../support/archives.js';
import { horizonsTable, oemOf, oemSegment } from '../support/ephemerides.js';
import { yamlRanging } from '../support/level1b-files.js';
import { readStreams, scratchFiles } from './read.js';

const write = scratchFiles();
const ROUNDS = Number(process.env.EBBFLOW_FUZZ_ROUNDS ?? 80);
const WORDS = [
  '',
  'NaN',
  '-1',
  '0',
  '1e308',
  '99999999999',
  '999',
  '"',
  '\0',
  '\n',
  ',',
  ';',
  '=',
  'constructor',
  '9'.repeat(400),
];
const quiet = () => undefined;

function damaged(original: Buffer, random: Random) {
  const below = (count: number) => Math.floor(random.uniform(0, count));
  let text = original.toString('latin1');
  for (let left = 1 + below(3); left > 0; left--) {
    const at = below(text.length);
    const rest = [
      () => text.slice(at).replace(/[\w.+-]+/, WORDS[below(WORDS.length)]),
      () => String.fromCharCode(below(256)) + text.slice(at + 1),
      () => text.slice(below(text.length)),
      () => '',
    ][below(7) >> 1]();
    text = text.slice(0, at) + rest;
  }
  return Buffer.from(text, 'latin1');
}

async function records(path: string) {
  const items = [];
  for (const member of (await listArchive(path, quiet)) ?? [path]) {
    const found = await readStreams(member);
    if (found.files.length === 0) await otherFile(member);
    items.push(...found.items);
  }
  return items.flatMap(Object.values).filter((value) => typeof value === 'number');
}

const manoeuvres = async (path: string) =>
  (await readManoeuvreList(path, quiet)).flatMap(({ start, end }) => [start, end]);
const pole = (path: string) =>
  readEop(path, quiet).then(({ start, x, y, ut1LessTai }) => [start, ...x, ...y, ...ut1LessTai]);

async function heights(path: string) {
  const image = write(Buffer.alloc(64, 1), 'image');
  const {
    heights: { west, values },
    datum,
  } = await readHeightImage(new PdsLabel(path, readFileSync(path, 'latin1')), image, 4, quiet);
  return [west, datum, ...values];
}

const label =
  'OBJECT = IMAGE\nLINES = 4\nLINE_SAMPLES = 8\nSAMPLE_TYPE = LSB_INTEGER\nSAMPLE_BITS = 16\nOFFSET = 1737.4 <km>\nUNIT = METER\nEND_OBJECT\nCENTER_LONGITUDE = 0 <deg>\nSAMPLE_PROJECTION_OFFSET = 3.5\nMAXIMUM_LONGITUDE = 180\n';
const oem = oemOf(oemSegment({ TIME_SYSTEM: 'UTC', USEABLE_STOP_TIME: '2012-061T01:00:00' }));
const members: [string, string | Buffer][] = [
  ['one', oem],
  ['two.gz', gzipSync(oem)],
];
const log =
  'Event;Date;DOY;Maneuver End Time;Spacecraft Mass\nDesat;3/1/12;12-061;06:00:00;220.5\nOTM-B1 2 m/s;3/2/12;12-062;07:00:00;220.1\n';

test.each([
  ['Horizons table', horizonsTable(), records],
  ['Horizons text', horizonsTable({ 'Reference frame ': 'Ecliptic of J2000.0' }, true), records],
  ['OEM', oem, records],
  ['table of time parts', 'year,doy,sod,range\n2012,61,0,5\n2012,61,5,6\n', records],
  ['table of named months', 'Time (UTCG);range\n1 Mar 2012 06:00:00;5\nMarch 1, 2012 6:01 AM;6\n', records],
  ['tar', tarOf(members), records],
  ['tar.gz', gzipSync(tarOf(members)), records],
  ['zip', zipOf([...members, ['three.zip', zipOf(members)]], { method: 0 }), records],
  ['deflated zip', zipOf(members), records],
  [
    'manoeuvre list',
    'name,start [UTC],duration\nA,2012-03-01 06:00,60\nB,2 Mar 2012 06:00:00Z,5\n',
    manoeuvres,
  ],
  [
    'manoeuvre table',
    'date,start,end,dur,unit,zone,mass,craft\n,,,min\n2012-03-01,06:00,06:20,20,min,UTC,210 kg,A\n2012-03-02,06:00,,1h 5m,,+02:00,209,B\n',
    manoeuvres,
  ],
  ['manoeuvre log', log, manoeuvres],
  [
    'table with units in cells',
    '# Time zone: UTC+1; rate in mm/s\ntime,range,unit,rate,scale\n2012-03-01T06:00,1.5,km,2,UTC\n2012-03-01T06:01,1 m,,2 m/s,UTC\n',
    records,
  ],
  [
    'laser file',
    yamlRanging(
      'Laser Ranging',
      [0, 2.01, 3.98, 6.02].map((time) => [7e8 + time, 5, 0.1, 0]),
      ['- gps_time:', '    units: s'],
    ),
    records,
  ],
  [
    'EOP table',
    'MJD;date;x [mas];sigma_x;y;UT1-UTC\n;;;;mas;s\n55987;2012-03-01;10;1;270;-0.47\n55988;2012-03-02;20;1;280 mas;-0.48\n',
    pole,
  ],
  ['PDS label', label, heights],
  ['EOP series', '2012 3 1 55987 0.01 0.27 -0.47\n2012 3 2 55988 0.02 0.28 -0.48\n', pole],
])('a damaged %s gives finite values or a clear error', async (name, content, read) => {
  const random = new Random(1, name);
  expect((await read(write(content))).length).toBeGreaterThan(3);
  for (let round = 0; round < ROUNDS; round++) {
    const outcome = await read(write(damaged(Buffer.from(content), random), `b ${round % 100}`)).then(
      (numbers) => (numbers.every(Number.isFinite) ? 'sound' : 'not finite'),
      (error) => (error.name === 'InputError' ? 'sound' : error.stack),
    );
    expect(outcome, `round ${round}`).toBe('sound');
  }
});
