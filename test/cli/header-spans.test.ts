// A header's span against the records under it. The records are simulated.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { FileIndex } from '#dist/streams/files/file-index.js';
import { Random } from '#dist/base/random.js';
import { filesToCheck } from '#dist/jobs/shared/input/mission-files.js';
import { filesOf, read } from '../support/archive-files.js';
import { ofKind } from '../support/items.js';
import { START } from '../support/mission.js';

const [[NAME, whole]] = Object.entries(filesOf('day', { to: 7200, step: 2 }));
const [header, body] = whole.split(/(?<=END OF HEADER *\r\n)/);
const rows = body.split(/(?<=\n)/);
const ending = (time: number) => header.replace(/(?<=LAST OBS.*: ).*/, String(time));
const timesIn = async (files, options = {}) =>
  ofKind((await read(files, options, filesToCheck)).items, 'ranging').map(({ time }) => time - START);
const FROM = { from: START + 7000 };
const LATE = Array.from({ length: 100 }, (_, i) => 7000 + 2 * i);

test.each([
  ['ends too early', ending(START + 100) + body],
  ['ends too early, gzipped', gzipSync(ending(START + 100) + body)],
  ['gives its first time as the last', header.replace('TIME FIRST', 'TIME LAST') + body],
  ['gives no times', header.replace(/^TIME (?:FIRST|LAST).*\r\n/gm, '') + body],
  ['stands above rows in reverse', ending(START) + rows.toReversed().join('')],
])('records count though the header %s', async (_, content) =>
  expect(await timesIn({ [NAME]: content }, FROM)).toEqual(LATE),
);

test('parts of a file under copies of its header are no twins', async () => {
  const parts = {
    'one.asc': header + rows.slice(0, 1800).join(''),
    'two.asc': header + rows.slice(1800).join(''),
  };
  expect(await timesIn(parts)).toHaveLength(3600);
});

test('a better product that is cut off does not take the place of a whole one', async () => {
  const older = whole.replaceAll('KBR1C', 'KBR1B').replaceAll('kbr1c', 'kbr1b');
  expect(await timesIn({ [NAME]: header + rows.slice(0, 900).join(''), 'old.asc': older })).toHaveLength(
    3600,
  );
});

test('a damaged time does not stretch the span', async () => {
  const stray = rows.with(2000, rows[2000].replace(/^\d/, '9')).slice(0, -1);
  await expect(timesIn({ [NAME]: header + stray.join('') }, { from: START + 9000 })).rejects.toThrow(
    'to 2012-03-01T01:59:56',
  );
});

test('the index of files finds what a search of all of them does', () => {
  const random = new Random(1, 'files');
  const files = Array.from({ length: 200 }, (_, i) => {
    const start = Math.floor(random.uniform(0, 1000));
    return {
      stream: i % 2 ? 'ranging' : 'orbit-a',
      start,
      end: start + Math.floor(random.uniform(0, i % 20 ? 10 : 400)),
    };
  });
  const index = new FileIndex(files);
  for (const file of files)
    expect(index.beside(file)).toEqual(
      files.filter(
        (other) =>
          other !== file &&
          other.stream === file.stream &&
          other.start <= file.end &&
          file.start <= other.end,
      ),
    );
});
