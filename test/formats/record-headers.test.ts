import { expect, test } from 'vitest';
import { horizonsTable } from '../support/ephemerides.js';
import { yamlRanging } from '../support/level1b-files.js';
import { headerTrials, near, SIX } from './header-trials.js';
import { readStreams } from './read.js';

const { write, tries } = headerTrials();

async function records(path: string, warn) {
  const { files, items } = await readStreams(path);
  for (const doubt of files[0]?.doubts ?? []) warn(doubt);
  for (const { detail } of items) if (detail) warn(detail);
  return { ...items[0], timeScale: files[0]?.timeScale };
}

tries(
  'the time scale of CSV',
  records,
  { time: SIX, timeScale: 'utc' },
  [
    ...[
      '# Time zone: UTC',
      'timezone,UTC',
      '# TIME_SYSTEM = UTC',
      'All times are given in UTC.',
      '# GRAIL ranging, UTC time',
      '# tz: Etc/UTC',
      '# epochs (UTC)',
    ].map((title) => `${title}\ntime,rate\n2012-03-01T06:00,1`),
    'time,rate\n# Time zone: UTC\n2012-03-01T06:00,1',
    '# Time zone: UTC+02:00\ntime,rate\n2012-03-01T08:00,1',
    '# time: seconds since 2012-03-01 UTC\ntime,rate\n21600,1',
    'time,rate,time_scale\n2012-03-01T06:00,1,UTC',
    `ref;rate;t\nutc;1;${SIX}`,
    'zone,time,rate\n-05:00,2012-03-01T01:00,1',
    'time,rate\n# UTC,m/s\n2012-03-01T06:00,1',
  ],
  [
    ['# Time zone: Europe/Vienna\ntime,rate\n2012-03-01T06:00,1', 'Europe/Vienna'],
    ['# converted from UTC\ntime,rate\n2012-03-01T06:00,1', 'converted from UTC'],
    ['# Time scale: UTC\ntime [TAI],rate\n2012-03-01T06:00,1', 'the column counts'],
    ['time,rate,scale\n2012-03-01T06:00,1,UT1', '"scale" is not understood'],
    ['time,rate,scale\n2012-03-01T06:00,1,UTC\n2012-03-01T06:01,1,GPS', ':3: the time is in "GPS"'],
  ],
);

tries(
  'the units of CSV',
  records,
  { time: SIX, range: near(1500), rate: near(0.25), timeScale: 'tdb' },
  [
    `rate,range,time\n250 mm/s,1.5km,${SIX}`,
    `time;range;rate\n${SIX};1,5 km;0,25 m/s`,
    `time,range,unit,rate,unit\n${SIX},1.5,km,250,mm/s`,
    `rate_unit,range_unit,time,range,rate\nmm/s,km,${SIX},1.5,250`,
    `# Units: km, mm/s\ntime,range,rate\n${SIX},1.5,250`,
    `# Made at 12:00 UTC, 55 km high; range in km, range rate in mm/s\ntime,range,rate\n${SIX},1.5,250`,
    `# Range in kilometres\ntime,range,rate\n${SIX},1.5,0.25`,
    `# Height in km\ntime,range,rate,vx,sigma_rate,notes\n${SIX},1500,0.25,1,2,none`,
    `time range rate\ns km mm/s\n${SIX} 1.5 250`,
    `time,range,rate\n\n,km\n${SIX},1.5,0.25`,
    `time,range [km],rate\n,km,mm/s\n${SIX},1.5,250`,
    `time,range in km,range_rate_mm_per_s\n${SIX},1.5,250`,
  ],
  [
    [`time,range,rate\n${SIX},1.5 ft,1`, '"1.5 ft"'],
    [`time,range,unit\n${SIX},1.5,ft`, '"unit" is not understood'],
    [`time,range [km]\n,m\n${SIX},1.5`, '"km m"'],
    [`time,range,range_correction,doppler\n${SIX},1,2,3`, '"range_correction", "doppler" are not understood'],
    [`# Units: km\ntime,range,rate\n${SIX},1,2`, '"# Units: km" does not say clearly'],
    [`# Filtered range in km\ntime,range\n${SIX},1`, 'does not say clearly'],
  ],
);

const stateText = horizonsTable({}, true);
const bareStates = stateText.slice(stateText.indexOf('$$SOE'));
tries(
  'Horizons',
  records,
  { x: 1_000_500, y: -1_200_250, z: 900_125, timeScale: 'utc' },
  [
    stateText.replace(/TDB/g, 'UTC'),
    stateText.replace(/TDB/g, 'UT').replace(/ X =(.*) Y =(.*) Z =(.*)/g, ' Z =$3 X =$1 Y =$2'),
    `Target body name: GRAIL-A\n${bareStates.replace(/TDB/g, 'UTC')}`,
    horizonsTable()
      .replace(/TDB/g, 'UT')
      .replace('X,  Y,  Z', 'Z, X, Y')
      .replace(/(\.0000), (.*?), (.*?), (.*?),/g, '$1, $4, $2, $3,'),
  ],
  [
    [stateText.replace(/ TDB /g, ' UTC '), 'its rows say UTC, and its header TDB'],
    [stateText.replace(/10.0000 TDB/, '10.0000 UTC'), 'the time is in "UTC"'],
    [stateText.replace(/ TDB /g, ' TCB '), '"TCB"'],
    [horizonsTable().replace(/E\+3,/g, 'E+3 furlongs,'), 'furlongs'],
  ],
);

const yaml = (...variables: string[]) => yamlRanging('K-Band Ranging', [[SIX, 1500, 0.25, 0]], variables);
tries(
  'Level-1B',
  records,
  { range: 1500, rate: 0.25, timeScale: 'gps' },
  [yaml('- gps_time:', '    units: second', '- biased_range:', '    comment: 2nd column', '    units: m')],
  [
    [yaml('- gps_time:', '- range_rate:', '- biased_range:'), 'puts biased_range in column 3'],
    [yaml('- range_rate:', '    comment: 2nd column'), 'puts range_rate in column 2'],
    [yaml('- range_rate:', '    units: mm/s'), 'gives range_rate in "mm/s"'],
    [yaml().replace('1500', '1.5km'), '"1.5km"'],
    [yaml().replace('platform', 'epoch_time: 1980-01-06T00:00:00\n    platform'), 'count from "1980-01-06'],
  ],
);

test.each([
  [
    'SATELLITE NAME : GRAIL A+B\nTIME EPOCH (UTC) : 2000-01-01 12:00:00',
    { mission: 'GRAIL', timeScale: 'utc' },
  ],
  ['TIME EPOCH (GPS TIME) : 2000-01-01 12:00:00', { mission: 'GRACE', timeScale: 'gps' }],
  [
    'SATELLITE NAME : GRAIL A+B\nTIME EPOCH (GPS TIME) : 2000-01-01 12:00:00',
    { timeScale: 'tdb', doubts: [expect.stringContaining('GPS')] },
  ],
])('the Level-1B header %j gives the time scale', async (lines, expected) => {
  const text = `FILE TYPE ipKBR1BF : 7\n${lines}\nEND OF HEADER\n${yaml().split('\n').at(-2)}\n`;
  expect((await readStreams(write(text))).files).toMatchObject([expected]);
});
