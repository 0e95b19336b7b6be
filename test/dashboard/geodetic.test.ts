import { expect, test } from 'vitest';
import { unpack } from '#dist/base/packing.js';
import { Api } from '#dist/dashboard/api.js';
import { Outbox } from '#dist/dashboard/outbox.js';
import { EARTH } from '#dist/physics/bodies/earth.js';
import { Sky } from '#dist/physics/sky.js';
import { GroundTrack } from '#dist/run/ground-track.js';
import { onEllipsoid } from '../support/earth.js';
import { FakeRun } from './fake-run.js';

const sky = new Sky([], EARTH);
const axes = sky.orientation(0, new Float64Array(9));
const fixed = onEllipsoid(45, 30, 450e3);
const inertial = Float64Array.from([0, 1, 2], (k) =>
  fixed.reduce((sum, part, i) => sum + part * axes[3 * i + k], 0),
);
const stored = new GroundTrack(sky).pointAt(0, inertial);

function runOver(body: string) {
  const run = new FakeRun({ body });
  const flag = { kind: 'set-aside', time: 0, stream: 'ranging', reason: 'spike', detail: '', place: stored };
  run.store(0, 30, [flag], { reach: stored.latitude });
  run.report({ spacecraft: [stored, stored] });
  const one = Float64Array.of(1);
  run.records.set(0, {
    arc: { time: 0, step: 5, range: one, rate: one, acceleration: one, positions: [inertial, inertial] },
  });
  return run;
}

test("the page gets the Earth's tracks, flags and spacecraft at geodetic latitudes and heights", async () => {
  const run = runOver('earth');
  const { status, segments } = await new Outbox(run, {}).take();
  const api = new Api(run);
  const lookUp = async (name: string, query: string) =>
    unpack((await api.answer(name, new URLSearchParams(query))).body);
  const [records, series] = [
    await lookUp('records', 'index=0'),
    await lookUp('series', 'first=0&last=0&from=0&until=9'),
  ];
  api.close();

  expect(stored.latitude).toBeLessThan(44.83);
  const place = {
    latitude: expect.closeTo(45, 6),
    longitude: expect.closeTo(30, 6),
    altitude: expect.closeTo(450e3, 1),
  };
  expect([...status.spacecraft, segments[0].flags[0].place, records.flags[0].place]).toEqual([
    place,
    place,
    place,
    place,
  ]);
  const end = [30, expect.closeTo(45, 1)];
  expect(Array.from(segments[0].arc.track.slice(-4))).toEqual([...end, ...end]);
  expect(Math.abs(series.used.altitude.max[0] - 450e3)).toBeLessThan(3);
});

test("the Moon's stay as they are stored", async () => {
  const { status, segments } = await new Outbox(runOver('moon'), {}).take();
  expect([status.spacecraft[0], segments[0].flags[0].place]).toEqual([stored, stored]);
  expect(segments[0].arc.track.at(-1)).toBe(Math.fround(stored.latitude));
});
