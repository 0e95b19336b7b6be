import { expect, test } from 'vitest';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { headerTrials, near, SIX } from './header-trials.js';

const { write, tries } = headerTrials();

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
