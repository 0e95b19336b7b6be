import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { readManoeuvreList } from '#dist/formats/manoeuvre-list.js';
import { closeArcs } from '#dist/operators/close-arcs.js';
import { scratchFolder } from '../support/command.js';
import { epoch, flagsOf, ofKind, through, times } from '../support/items.js';

const scratch = scratchFolder();

/** Two hours of gravity to about degree 100, with noise. */
function cut(extra, listed = []) {
  const random = new Random(1, 'manoeuvres');
  const epochs = times(0, 1440).map((time) =>
    epoch(time, {
      acceleration:
        4e-4 * Math.sin(time / 300) +
        1e-5 * Math.sin(time / 11) +
        1e-7 * random.normal() +
        (extra(time, random) || 0),
    }),
  );
  const out = through(closeArcs({ length: 3600, bridge: 60, manoeuvres: { listed, search: true } }), epochs);
  const arcs = ofKind(out, 'arc');
  expect(arcs.reduce((count, { rate }) => count + rate.length, flagsOf(out).length)).toBe(1440);
  const flagged = flagsOf(out)
    .filter(([, reason]) => reason === 'manoeuvre')
    .map(([time]) => time);
  return {
    arcs: arcs.map(({ time, rate }) => [time, time + 5 * (rate.length - 1)]),
    flagged: [flagged[0], flagged.at(-1)],
  };
}

test('a listed manoeuvre cuts its arc, and a full arc begins after it', () => {
  expect(cut(() => 0, [{ start: 1000, end: 1100 }])).toEqual({
    arcs: [
      [0, 985],
      [1115, 4710],
      [4715, 7195],
    ],
    flagged: [990, 1110],
  });
});

test.each([
  ['sharp', (time) => time >= 1000 && time < 1090 && 1e-5, 1000, 1085],
  [
    'with soft edges',
    (time) => -2e-5 * Math.max(0, Math.min(1, (time - 995) / 10, (1100 - time) / 10)),
    1000,
    1095,
  ],
  ['across the end of an arc', (time) => time >= 3540 && time < 3660 && 1e-5, 3540, 3655],
])('a momentum dump is found: %s', (_, thrust, first, last) => {
  const { arcs, flagged } = cut(thrust);
  expect(arcs.filter(([start, end]) => start <= last && end >= first)).toEqual([]);
  expect(flagged[1] - flagged[0]).toBeLessThan(last - first + 50);
});

test.each([
  [
    'spikes, in pairs and near the ends',
    (time) => [100, 1000, 1060, 3500].includes(time) && (time === 1060 ? -1 : 1) * 1e-5,
  ],
  ['a noisy spell', (time, random) => time > 1000 && time < 3500 && 3e-6 * random.normal()],
  ["the Moon's shadow", (time) => time >= 1000 && time < 1090 && 2e-7],
])('no manoeuvre is found in %s', (_, extra) => {
  expect(cut(extra).arcs).toEqual([
    [0, 3595],
    [3600, 7195],
  ]);
});

test('a list takes seconds and ISO times, with or without ends, and names a line that it cannot read', async () => {
  writeFileSync(
    scratch('list'),
    '\uFEFFstart,end\r\n383832000,383832060,A\r\n\r\n# a dump\r\n2012-03-01 01:00:00\r\n',
  );
  expect(await readManoeuvreList(scratch('list'), expect.unreachable)).toEqual([
    { start: 383_832_000, end: 383_832_060 },
    { start: 383_835_600, end: 383_835_720 },
  ]);
  for (const line of ['01/03/2012 01:00', '383832000 90', 'later']) {
    writeFileSync(scratch('bad'), `383832000\n${line}\n`);
    await expect(readManoeuvreList(scratch('bad'), expect.unreachable)).rejects.toThrow(/bad:2: /);
  }
});
