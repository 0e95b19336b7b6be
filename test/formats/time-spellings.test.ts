import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { readStreams, scratchFiles } from './read.js';

const write = scratchFiles();
/** 2012-03-01 06:00:00, the 61st day of its year. */
const TIME = 383_853_600;

test.each([
  ['JD', '2455987.75'],
  ['JD (TDB)', '2455987.75'],
  ['JDTDB', '2455987.75'],
  ['Julian Date', '2455987.75'],
  ['MJD [days]', '55987.25'],
  ['Modified Julian Date (UTC)', '55987.25', 'utc'],
  ['mjd;sod', '55987;21600'],
  ['ET', '383853600'],
  ['seconds', '383853600'],
  ['unix_time', '1330581600', 'utc'],
  ['time [h since 2012-03-01]', '6'],
  ['Time (UTCG)', '1 Mar 2012 06:00:00.000', 'utc'],
  ['Calendar Date (TT)', 'A.D. 2012-Mar-01 06:00:00.0000', 'tt'],
  ['epoch', '2012-061T06:00:00'],
  ['epoch', '2012:061:06:00:00'],
  ['time', 'March 1, 2012 6:00 AM'],
  ['time', 'Thu, 01 Mar 2012 06:00:00 GMT', 'utc'],
  ['time', '01-MAR-2012 06:00:00'],
  ['time', '20120301T060000Z', 'utc'],
  ['time', '20120301060000'],
  ['time [dd/mm/yyyy hh:mm]', '01/03/2012 06:00'],
  ['date;time', '20120301;06:00:00'],
  ['date;time', '1 March 2012;06:00:00'],
  ['date;time', '2012-03-01;2012-03-01T06:00'],
  ['date;seconds of day', '2012-03-01;21600'],
  ['year;month;day;hour;minute;second', '2012;3;1;6;0;0.0'],
  ['year;month;day;time', '2012;Mar;1;06:00:00'],
  ['year;doy;hour;min;sec', '2012;61;6;0;0'],
  ['year;DOY;seconds', '2012;061;21600'],
  ['year;doy;time', '2012;61;383853600'],
])('the time %s is read from %s', async (names, cells, timeScale = 'tdb') => {
  const { files, items } = await readStreams(write(`${names};range\n${cells};5\n`));
  expect(items).toMatchObject([{ time: TIME, range: 5 }]);
  expect(files).toMatchObject([{ timeScale, doubts: [] }]);
});

test.each([
  ['2011-366T00:00:00', 'not in the calendar'],
  ['01-Mar-12 06:00', 'no year of four digits'],
  ['1 Marzipan 2012 06:00', 'not in the calendar'],
])('%s is no time', (cell, cause) =>
  expect(readStreams(write(`time;range\n${cell};5\n`))).rejects.toThrow(cause),
);

test.each([
  [1_330_581_600, '[unix] if that is 2012-03-01'],
  [1_014_616_800, 'GPS] if it is 2012-03-01'],
  [0, '[s since DATE]'],
])('a count of %d seconds is doubted', async (count, doubt) =>
  expect((await readStreams(write(`time,range\n${count},5\n`))).files[0].doubts).toEqual([
    expect.stringContaining(doubt),
  ]),
);

test('a second header with other columns is refused, and a row that gzip data cut off is set aside', async () => {
  const table = `time,range,rate\n${TIME},5,1\n`;
  await expect(readStreams(write(`${table}time,rate,range\n${TIME + 5},1,5\n`))).rejects.toThrow(
    ':3: a header',
  );
  const cut = gzipSync(`${table}${TIME + 5},5,1.2345\n`, { level: 0 }).subarray(0, -11);
  expect((await readStreams(write(cut))).items).toMatchObject([{ rate: 1 }, { reason: 'malformed' }]);
});

test.each([
  '1 March 2012 06:00, 1 March 2012 06:01',
  '2012-061T06:00:00 TDB to 2012-061T06:01:00 TDB dump',
  '383853600,0;383853660,0',
  'name,start,craft,end\nOTM-1,2012-03-01 06:00,A,2012-03-01 06:01',
  'end,start\n2012-03-01 06:01,2012-03-01 06:00',
  'date;time;duration [min]\n01.03.2012;06:00:00;1',
  'start_mjd end_mjd\n55987.25 55987.250694444',
  'start [UTC],end [UTC]\n2012-03-01T05:58:53.8146,2012-03-01T05:59:53.8146',
  '# Time scale: GPS\n2012-03-01T05:59:08.8146 2012-03-01T06:00:08.8146',
])('the list %j has one manoeuvre of a minute', async (text) =>
  expect(await readManoeuvreList(write(text), expect.unreachable)).toMatchObject([
    { start: expect.closeTo(TIME, 2), end: expect.closeTo(TIME + 60, 2) },
  ]),
);

test.each([
  [`dump 2012-03-01T05:00\n${TIME}`, ':1: does not begin with a time'],
  [`${TIME} dump 2012-03-01T06:01`, ':1: a time after other words'],
])('a time of the list %j that is not used is named', async (text, warning) => {
  const warnings = [];
  await readManoeuvreList(write(text), (message) => warnings.push(message));
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test("a spreadsheet's error in the first column is no comment", async () => {
  const { items } = await readStreams(write(`time,range\n${TIME},5\n# a remark\n#N/A,6\n`));
  expect(items).toMatchObject([{ range: 5 }, { reason: 'malformed' }]);
  await expect(readManoeuvreList(write(`${TIME}\n#VALUE!,${TIME}`), expect.unreachable)).rejects.toThrow(
    ':2: ',
  );
});
