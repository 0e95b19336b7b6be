import { expect, test } from 'vitest';
import { readEop } from '#dist/formats/eop.js';
import { ARCSECOND } from '#dist/physics/constants.js';
import { fromIso } from '#dist/physics/time.js';
import { headerTrials, near } from './header-trials.js';

const { outcome, tries } = headerTrials();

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
