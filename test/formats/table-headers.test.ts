// Each reader of a table, with its columns in another order, under other names, and with units in cells. It must
// read them rightly, or name what it did not understand.
import { expect, test } from 'vitest';
import { readEop } from '#dist/formats/eop.js';
import { readGravityModel } from '#dist/formats/gravity-model.js';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { readTopography } from '#dist/formats/topography.js';
import { ARCSECOND } from '#dist/physics/constants.js';
import { fromIso } from '#dist/physics/time.js';
import { horizonsTable } from '../support/ephemerides.js';
import { yamlRanging } from '../support/level1b-files.js';
import { readStreams, scratchFiles } from './read.js';

const write = scratchFiles();
const SIX = fromIso('2012-03-01T06:00');
const near = (value: number, digits = 9) => expect.closeTo(value, digits);

/** What a reader gives, and all that it says: its warnings, or its error. */
async function outcome(read, text: string) {
  const said: string[] = [];
  const value = await read(write(`${text}\n`), (message) => said.push(message)).catch((error) => {
    if (error.name !== 'InputError') throw error;
    said.push(error.message);
  });
  return { value, said };
}

function tries(reader: string, read, right, sound: string[], unclear: [text: string, named: string][]) {
  test.each(sound)(`${reader}: reads %j`, async (text) =>
    expect(await outcome(read, text)).toMatchObject({ value: right, said: [] }),
  );
  test.each(unclear)(`${reader}: of %j names %s`, async (text, named) =>
    expect((await outcome(read, text)).said.join()).toContain(named),
  );
}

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

const pole = async (path: string, warn) => {
  const { start, x, y, ut1LessTai } = await readEop(path, warn);
  return [start, x[0] / ARCSECOND, y[0] / ARCSECOND, ut1LessTai[0]];
};
tries(
  'Earth orientation',
  pole,
  [fromIso('2012-03-01'), near(-0.02), near(0.27), near(-34.47)],
  [
    'year month day mjd x x_err y y_err ut1\n2012 3 1 55987 -0.02 0.001 0.27 0.001 -0.47',
    'Date MJD x x Err y y Err UT1-UTC\n2012 3 1 55987 -0.02 0.001 0.27 0.001 -0.47',
    '# YR MM DD HH MJD y(") x(") UT1-UTC(s) x Er\n2012 3 1 0 55987.00 0.27 -0.02 -0.47 0.001',
    'MJD;Year;Month;Day;Type;x_pole;sigma_x_pole;y_pole;sigma_y_pole;Type;UT1-UTC;bulB/x_pole\n55987;2012;03;01;final;-0.02;0.1;0.27;0.1;final;-0.47;0.5\n55988;2012;03;02;;;;;;;;',
    'DATE,MJD,X,Y,UT1-UTC,LOD,DAT,DATA_TYPE\n2012-03-01,55987,-0.02,0.27,-0.47,0.001,34,O',
    'dUT1 [ms];yp [mas];xp [mas];date\n-470;270;-20;2012-03-01',
    'mjd,pm_x_mas,pm_y_mas,ut1_utc_ms\n55987,-20,270,-470',
    'mjd;x;y;ut1-utc\n;mas;mas;ms\n55987;-20,0;270;-470',
    'Date MJD x y UT1-UTC\n mas mas ms\n2012 3 1 55987 -20 270 -470',
    'mjd,x,y,ut1\n55987,-20 mas,0.27 arcsec,-470 ms',
    'mjd x y UT1-TAI\n55987 -0.02 0.27 -34.47',
  ],
  [
    ['jahr monat tag datum a sa b sb c\n2012 3 1 55987 -0.02 0.001 0.27 0.001 -0.47', 'the header "jahr'],
    ['mjd,x,y,rotation\n55987,-0.02,0.27,-0.47', '"rotation" is not understood'],
    ['mjd,x,y,ut1,weight\n55987,-0.02,0.27,-0.47,1', '"weight" is not understood'],
    ['mjd,x [ft],y,ut1\n55987,-0.02,0.27,-0.47', 'the unit "ft"'],
    ['2012 3 2 55987 -0.02 0.27 -0.47', "unlike the row's date"],
  ],
);

test('a leap second that the table lacks is named, and leaves no jump in the rotation', async () => {
  const days = (first: string, second: string) => outcome(readEop, `date,x,y,ut1\n${first}\n${second}`);
  const { value, said } = await days('2031-06-30,0,0,-0.6', '2031-07-01,0,0,0.399');
  expect([...value.ut1LessTai]).toEqual([near(-37.6), near(-37.601)]);
  expect(said).toEqual([expect.stringMatching(/2031-07-01.*leap second.*UTC are read 1 s off/)]);
  expect((await days('2016-12-31,0,0,-0.4', '2017-01-01,0,0,0.599')).said).toEqual([]);
  expect((await days('2016-12-31,0,0,-0.4', '2017-01-01,0,0,-0.4')).said.join()).toContain(
    'by -1.00 s on 2017-01-01',
  );
  expect((await days('2016-03-04,0,0,-0.4', '2016-03-05,0,0,0.1')).said.join()).toContain('by 0.50 s');
});

const VALUES = { n: 2, m: 2, C: 3e-5, S: 7e-8, c: 1e-9, s: 2e-9, o: 5e-10 };
/** `order` has a letter of VALUES for each column. */
const rowsOf = (order: string, between = ' ', before = '') =>
  [0, 1, 2]
    .map((m) => before + [...order].map((letter) => ({ ...VALUES, m })[letter]).join(between))
    .join('\n');
const plain = (titles: string, order: string, between = ' ') =>
  `4902.8 1738.0\n${titles}\n${rowsOf(order, between)}`;
const gfc = (titles: string, order: string) =>
  `gravity_constant 4.9e12\nradius 1738000\n${titles}\nend_of_head\n${rowsOf(order, ' ', 'gfc ')}`;
const sectorial = async (path: string, warn) => {
  const { c, s, errors } = await readGravityModel(path, warn);
  return [c[5], s[5], errors?.c[5], errors?.s[5]];
};
tries(
  'gravity models',
  sectorial,
  [3e-5, 7e-8, 1e-9, 2e-9],
  [
    plain('n m C sigmaC S sigmaS', 'nmCcSs'),
    plain('# order degree Snm Cnm dS dC', 'mnSCsc'),
    plain('n m C sigma S sigma', 'nmCcSs'),
    plain('l m C S S err C err', 'nmCSsc'),
    plain('C;S;sigma C;sigma S;n;m', 'CScsnm', ';'),
    plain('deg,ord,cos,cos_std,sin,sin_std', 'nmCcSs', ','),
    plain('# The coefficients S and C of order m and degree n', 'nmCScs'),
    `# Columns: n, m, S, C, sigma_S, sigma_C\n${plain('', 'nmSCsc')}`,
    `1738.0, 4902.8, 0.0, 2, 2, 1, 0.0, 0.0\nn,m,C,sigmaC,S,sigmaS\n${rowsOf('nmCcSs', ',')}`,
    gfc('key L M C sigma C S sigma S', 'nmCcSs'),
    gfc('key L M C S sigma C sigma S t0[yyyymmdd] t1[yyyymmdd] period[y]', 'nmCScs'),
  ],
  [
    [plain('n m C S Cdot Sdot', 'nmCSoo'), '"Cdot", "Sdot" are not understood'],
    [plain('n m a b', 'nmCS'), '"a", "b" are not understood'],
    [plain('m n a b', 'mnCS'), 'name the columns'],
    [plain('n m C[1e-6] S[1e-6]', 'nmCS'), '"C[1e-6]"'],
    [`${plain('n m C S', 'nmCS')}ppm`, '"7e-8ppm"'],
  ],
);

test('columns that are not understood do not pass for sigmas', async () =>
  expect((await outcome(sectorial, plain('n m C S Cdot Sdot', 'nmCSoo'))).value).toEqual([
    3e-5,
    7e-8,
    undefined,
    undefined,
  ]));

const shape = async (path: string, warn) => (await readTopography(path, 2, warn)).shape.s[2];
tries(
  'shapes',
  shape,
  -400,
  [
    'n m C sigmaC S sigmaS\n0 0 1737000 1 0 0\n1 1 -1000 1 -400 1',
    'S [km],C [km],order,degree\n0,1737,0,0\n-0.4,-1,1,1',
  ],
  [['n m C S\n0 0 1737km 0', '"1737km"']],
);

tries(
  'lists of manoeuvres',
  readManoeuvreList,
  [{ start: near(SIX, 2), end: near(SIX + 1200, 2) }],
  [
    'start,finish\n2012-03-01 06:00,2012-03-01 06:20',
    'Burn off;Ignition\n2012-03-01 06:20;2012-03-01 06:00',
    'date,start,end\n2012-03-01,06:00,06:20',
    'date start end\n2012-03-01 06:00 06:20',
    'name start end\ndump 2012-03-01 06:00 2012-03-01 06:20',
    'end time,end date,start time,start date\n06:20,2012-03-01,06:00,2012-03-01',
    '# burn start time  burn end time\n2012-03-01 06:00 2012-03-01 06:20',
    'time [UTC],dv,duration\n2012-03-01 05:58:53.815,3,1200',
    'Start (SCET),End (SCET)\n2012-03-01 05:58:53.815,2012-03-01 06:18:53.815',
    'startTime,endTime\n2012-03-01 06:00,06:20',
    'epoch1,epoch2\n2012-03-01 06:00,2012-03-01 06:20',
    'start,dur [min]\n2012-03-01 06:00,20',
    'duration_min,start\n20,2012-03-01 06:00',
    'start,minutes\n2012-03-01 06:00,20',
    'end,duration [min]\n2012-03-01 06:20,20',
    'centre,length (h)\n2012-03-01 06:10,0.333333',
    ...['20 min', '20min', '0h 20m', 'PT20M', '00:20:00', '1200'].map(
      (cell) => `start,duration\n2012-03-01 06:00,${cell}`,
    ),
    'start,duration [mm:ss]\n2012-03-01 06:00,20:00',
    'start,duration [s]\n2012-03-01 06:00,20 min',
    'start,duration\nTDB,min\n2012-03-01 06:00,20',
    'start,duration,unit\n2012-03-01 06:00,20,min',
    'start duration\n2012-03-01 06:00 20 min',
    '# durations in minutes\nstart,duration\n2012-03-01 06:00,20',
    '2012-03-01 06:00 20 min',
    'start,end,time scale\n2012-03-01 05:58:53.815,2012-03-01 06:18:53.815,UTC',
    '# Time zone: UTC+1\nstart,end\n2012-03-01 06:58:53.815,2012-03-01 07:18:53.815',
    'start [UTC],end [TDB]\n2012-03-01 05:58:53.815,2012-03-01 06:20',
  ],
  [
    ['start,dauer\n2012-03-01 06:00,20', '"dauer" is not understood'],
    ['start,duration [orbits]\n2012-03-01 06:00,2', 'the unit of "duration[orbits]"'],
    ['start,duration\n2012-03-01 06:00,2 orbits', '"2 orbits" is no duration'],
    ['start,duration\n2012-03-01 06:00,20:00', '"20:00" is no duration'],
    ['start,duration\nclock,ticks\n2012-03-01 06:00,20', '"clock,ticks"'],
    ['start,end\n2012-03-01,06:00,2012-03-01,06:20', 'no title for "2012-03-01"'],
    [
      'start,end,duration\n2012-03-01 06:00,2012-03-01 06:20,20',
      'the duration is not the time from start to end',
    ],
    ['start,end,mass [lb]\n2012-03-01 06:00,2012-03-01 06:20,470', '"mass[lb]" is not understood'],
    ['start,duration\n2012-03-01 06:00,', 'only one time'],
    ['start (local),end\n2012-03-01 06:00,2012-03-01 06:20', '"local" in the title'],
    ['start,zone\n2012-03-01 06:00,CET', '"CET"'],
    ['# Time zone: CET\n2012-03-01 06:00', 'Time zone: CET'],
    ['2012-03-01 06:00, 06:20', 'may be an end or a duration'],
  ],
);

test('an end on the clock may fall on the next day, and an end alone stands for the two minutes before it', async () => {
  const spans = async (text: string) =>
    (await readManoeuvreList(write(text), expect.unreachable)).map(({ start, end }) => [
      start - SIX,
      end - SIX,
    ]);
  expect(await spans('date,start,end\n2012-03-01,23:50,00:10')).toEqual([[64_200, 65_400]]);
  expect(await spans('end\n2012-03-01 06:00')).toEqual([[-120, 0]]);
});

test("GRAIL's log is read by its titles, in the scale that they give", async () => {
  const log = 'Spacecraft Mass;Maneuver End Time (TDB);DOY;Date;Event\n220;06:00:00;12-061;3/1/2012;Desat';
  expect(await readManoeuvreList(write(log, 'log_a_.csv'), expect.unreachable)).toMatchObject([
    { end: SIX, after: { mass: 220 } },
  ]);
});
