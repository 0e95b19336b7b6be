// Days in archives, and files that hold no records. The records are simulated.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inputRules } from '#dist/jobs/shared/input/input-rules.js';
import { missionFiles } from '#dist/jobs/shared/input/mission-files.js';
import { RunStore } from '#dist/store/run-store.js';
import { resumeFiles } from '#dist/streams/files/resume-files.js';
import { FileFollower } from '#dist/streams/live/file-follower.js';
import { A, B, clean, folderOf, HALF, RANGING, read, second } from '../support/archive-files.js';
import { tarOf, zipOf } from '../support/archives.js';
import { oemOf, oemSegment } from '../support/ephemerides.js';
import { START } from '../support/mission.js';

const CLUTTER = {
  'kbr1c_2012_03_01_x_04.lbl': 'PDS_VERSION_ID = PDS3\n',
  'KBR1B_2012-03-01_X_04.rpt': '1 2 3\n',
  'sca1b_2012_03_01_a_04.asc': 'PRODUCER AGENCY : NASA\nEND OF HEADER\n',
  'day.md5': '',
  'summary.json': '{}',
};
const day = gzipSync(
  tarOf([
    [`${B}.gz`, gzipSync(clean[B])],
    ...Object.entries(CLUTTER),
    [RANGING, clean[RANGING]],
    [A, clean[A]],
  ]),
);

test('days in archives give the records of their files, without a warning for clutter', async () => {
  const packed = await read({ 'two.zip': zipOf(Object.entries(second)), 'one.tgz': day });
  const { items } = await read({ ...clean, ...second });
  const byStream = (a, b) => a.kind.localeCompare(b.kind);
  expect([packed.items.sort(byStream), packed.warnings]).toEqual([items.sort(byStream), []]);
});

test('a twin and a bad row are named by archive and member', async () => {
  const bad = clean[RANGING].replace(/ 00000000 /, ' none ');
  const { items, warnings } = await read({
    'one.zip': zipOf(Object.entries({ ...clean, [RANGING]: bad })),
    [A]: clean[A],
  });
  expect(warnings).toEqual([expect.stringContaining(`${join('one.zip', A)}: covers the same time`)]);
  expect(items.find(({ reason }) => reason).detail).toContain(`${join('one.zip', RANGING)}:13: `);
});

test('a run that goes on finds its members again, and misses them once their archive is gone', async () => {
  const folder = folderOf({ 'one.tgz': day });
  const files = await missionFiles([folder], await inputRules({}, expect.unreachable));
  const store = await RunStore.open(join(folder, 'run'));
  const resume = (given) => resumeFiles(store, given, {}, 60, expect.unreachable);
  await resume(files);
  await store.append({ index: 0, from: START, until: START + HALF, used: {}, setAside: [] }, undefined);
  expect((await resume([])).map(({ path }) => path)).toEqual(files.map(({ path }) => path));
  expect(await resume(files)).toHaveLength(3);
  expect(await store.count('segment')).toBe(1);
  rmSync(join(folder, 'one.tgz'));
  const warnings = [];
  expect(await resumeFiles(store, [], {}, 60, (text) => warnings.push(text))).toEqual([]);
  expect(warnings).toEqual(files.map(({ path }) => expect.stringContaining(`${path}: is no longer there`)));
  await store.close();
});

const UNUSABLE = {
  'a.bsp': ['DAF/SPK \0\0', 'needs its own --kernel'],
  'b.csv': ['when,x,y,z\n1,2,3,4\n', 'has no time column among "when,x,y,z".*--columns'],
  'c.csv': ['time,px,py,pz\n1,2,3,4\n', 'has no column of the range'],
  'd.csv': ['1,2,3,4\n2,2,3,4\n', 'without a header row'],
  'e.oem': [oemOf(oemSegment({ REF_FRAME: 'TEME' })), 'REF_FRAME "TEME"'],
  'f.xml': ['<?xml version="1.0"?>\n<oem id="CCSDS_OEM_VERS">', 'OEM in XML'],
  'g.tar.bz2': ['BZh91AY', 'unpack it first'],
  'gni1b_2012_03_02_a_04.asc': ['<html>Not found', 'a web page'],
  'h.txt': ['some notes', 'not a Level-1B'],
  'i.zip': [zipOf([['empty.csv', '']]), 'empty.csv: is empty'],
};

test.each([
  ['read once', (folder, rules) => missionFiles([folder], rules)],
  [
    'followed',
    (folder, rules) =>
      new FileFollower(
        [folder],
        {
          received: async () => 0,
          fileOf: () => undefined,
          newestOf: () => undefined,
          deliver: async () => undefined,
        },
        rules.requireUsable,
        rules,
      ).sweep(true),
  ],
])('in a folder that is %s, each file without records is named with its reason', async (_, use) => {
  const entries = Object.entries(UNUSABLE);
  const folder = folderOf({
    'one.tgz': day,
    ...Object.fromEntries(entries.map(([name, [content]]) => [name, content])),
  });
  const [warnings, notes] = [[], []];
  await use(
    folder,
    await inputRules(
      {},
      (line) => warnings.push(line),
      (line) => notes.push(line),
    ),
  );
  expect(warnings).toEqual(
    entries.map(([name, [, cause]]) => expect.stringMatching(`${name}.*${cause}.*; passed over`)),
  );
  expect(notes).toEqual([
    'Passed over, since they hold no ranging or orbit: labels (1), reports (1), other Level-1B products (1: SCA1B), checksums (1), results of a run (1).',
  ]);
});
