import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Level } from 'level';
import { filter, lastValueFrom, take, tap } from 'rxjs';
import { beforeAll, expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { missionFiles } from '#dist/jobs/shared/input/mission-files.js';
import { runInput } from '#dist/jobs/shared/input/run-input.js';
import { openRun } from '#dist/jobs/shared/run-folder.js';
import { resolveOptions } from '#dist/options/declare.js';
import { REPLAY_OPTIONS } from '#dist/options/run-options.js';
import { degreeTwoMoon } from '#dist/physics/bodies/moon.js';
import { Flow } from '#dist/run/flow.js';
import { Monitor } from '#dist/monitor/monitor.js';
import { Ledger } from '#dist/run/ledger.js';
import { storedRun } from '#dist/run/run.js';
import { storedEstimate } from '#dist/run/stored-estimate.js';
import { openStoredRun } from '#dist/run/stored-run.js';
import { Inbox } from '#dist/store/inbox.js';
import { RunStore } from '#dist/store/run-store.js';
import { ebbflow, scratchFolder } from '../support/command.js';
import { errorsOf, localEstimator, preprocessing, problemOf } from '../support/mission.js';

const scratch = scratchFolder();
const problem = problemOf(degreeTwoMoon(), { degree: 2, forces: [] });
const day = (date: number) => scratch('days', `2012_03_0${date}`);
const release = (...parts: string[]) => join(import.meta.dirname, 'release-67c697e', ...parts);
/** Inputs by their folders, so that the files are sampled once. */
const found = {};
let heard: string[];
let expected;

/** The job of `replay` on this thread, to its end or until `arcs` are assessed. */
async function replay(out: string, inputs: string[], arcs = Infinity) {
  const warnings: string[] = (heard = []);
  const warn = (message: string) => heard.push(message);
  const options = resolveOptions(REPLAY_OPTIONS, {});
  const input = (found[inputs.join()] ??= await runInput(inputs, options, missionFiles, { warn }));
  const store = await openRun(out, 'replay', input.settings, warn, input.obstacleToRereading);
  try {
    const { source } = await input.open(store, {});
    const log = await Ledger.open(store);
    const estimator = await localEstimator(problem);
    const { events$ } = storedRun({
      monitor: await Monitor.open(store),
      info: { span: source.span },
      source,
      preprocessing: preprocessing({ arcMinutes: 20 }),
      flow: new Flow(2, 'max'),
      ...(await storedEstimate(estimator, log, { passes: 2, liveBudget: 0 }, warn)),
    });
    await lastValueFrom(
      events$.pipe(
        tap(({ kind, message }) => kind === 'warning' && warn(message)),
        filter(({ kind }) => kind === 'assessment'),
        take(arcs),
      ),
      { defaultValue: undefined },
    );
    return { warnings, solution: await store.latestSolution(), records: log.tally.records() };
  } finally {
    await store.close();
  }
}

function expectSame({ solution, records }) {
  expect([solution.arcs, records]).toEqual([expected.solution.arcs, expected.records]);
  expect(errorsOf(solution.field, expected.solution.field).sigmasRms).toBeLessThan(1e-3);
}

function copyOf(from: string, name: string) {
  rmSync(scratch(name), { recursive: true, force: true });
  cpSync(from, scratch(name), { recursive: true });
  return scratch(name);
}

/** Without LevelDB's diary and lock, which hold no data. */
const dataFiles = (folder: string) =>
  readdirSync(folder)
    .filter((name) => !/^LO(G|CK)/.test(name))
    .toSorted()
    .map((name) => join(folder, name));
const bytesOf = (folder: string) => dataFiles(folder).map((file) => readFileSync(file, 'latin1'));

function flip(file: string, at: number, bit = 0) {
  const bytes = readFileSync(file);
  bytes[at] ^= 1 << bit;
  writeFileSync(file, bytes);
}

async function behindItsBack(out: string, change: (level) => Promise<unknown>) {
  const level = new Level(join(out, 'store'), { valueEncoding: 'buffer', compression: false });
  await change(level);
  await level.close();
}

beforeAll(async () => {
  const flags = '--start 2012-03-01T23:20 --days 0.056 --degree 2 --sampling 60 --forces none';
  expect((await ebbflow('simulate', ...flags.split(' '), '--out', scratch('days'))).stderr).not.toMatch(
    /error/,
  );
  expected = await replay(scratch('in-log'), [day(1), day(2)]);
  await replay(scratch('interrupted'), [day(1), day(2)], 1);
  // Each opening turns the log into a table.
  await replay(scratch('added'), [day(1)]);
  await replay(scratch('added'), [day(2)], 1);
  copyOf(scratch('added'), 'added-interrupted');
  await replay(scratch('added'), [day(2)]);
});

test('damaged in 200 seeded ways, a store gives the same solution or names the damage', async () => {
  expect(expected.solution.arcs).toBeGreaterThan(3);
  expect(readdirSync(scratch('added', 'store')).join()).toMatch(/\.ldb.*\.log/);
  const random = new Random(1, 'damage');
  const below = (count: number) => Math.floor(count * random.uniform());
  const harms = [
    (file) => flip(file, below(statSync(file).size), below(8)),
    (file) => truncateSync(file, below(statSync(file).size)),
    (file) => rmSync(file),
  ];
  const ends = { unharmed: 0, mended: 0, stopped: 0 };
  for (let way = 0; way < 200; way++) {
    const out = copyOf(scratch(['in-log', 'interrupted', 'added', 'added-interrupted'][way % 4]), 'way');
    const store = join(out, 'store');
    for (let count = [1, 1, 2, 4][below(4)]; count > 0; count--) {
      const files = dataFiles(store).filter((file) => statSync(file).size > 0);
      const large = files.filter((file) => /\.(log|ldb)$/.test(file));
      const among = large.length > 0 && below(2) ? large : files;
      harms[way % 3](among[below(among.length)]);
    }
    const before = bytesOf(store);
    // The run must know of the first day by itself, which at times is gone.
    const isGone = way % 2 === 0 && below(2) === 0;
    if (isGone) renameSync(day(1), scratch('away'));
    const end = await replay(out, [day(2)]).catch((error) => error);
    if (isGone) renameSync(scratch('away'), day(1));

    const kind = end instanceof Error ? 'stopped' : end.warnings.length > 0 ? 'mended' : 'unharmed';
    ends[kind]++;
    const cause = isGone ? 'no longer there|not known' : 'not known';
    const { said, kept } = {
      stopped: { said: [`the store is damaged \\(.+\\)\\. It is left as it is.*(${cause})`], kept: store },
      mended: { said: ['the store is damaged \\(.+\\)'], kept: `${store}.damaged-1` },
      unharmed: { said: [] },
    }[kind];
    expect(end.warnings ?? [end.message]).toEqual(said.map((text) => expect.stringMatching(text)));
    expect(kept ? bytesOf(kept) : before).toEqual(before);
    if (kind !== 'stopped') expectSame(end);
  }
  expect(ends.mended).toBeGreaterThan(100);
  expect(ends.stopped).toBeGreaterThan(10);
});

test.each([
  ['a hole', (level) => level.del('arc/0000000001'), /arc lacks 1 of its .*made anew/],
  ['lost settings', (level) => level.del('meta/settings'), /meta\/settings is lost/],
  ['a lost list of files', (level) => level.del('meta/input'), /meta\/input is lost/],
  ['a lost format', (level) => level.del('meta/format'), /meta\/format is lost/],
  ['lost sums', (level) => level.del('sums'), /the end is lost/],
  ['lost findings', (level) => level.del('findings/0000000001'), /findings lacks 1 .*analysed again/],
  ['a lost solution', (level) => level.del('solution/0000000000'), /earlier solutions are dropped/],
  [
    'a value under another key',
    async (level) => level.put('arc/0000000001', await level.get('arc/0000000002')),
    /the checksum of arc\/0000000001 is wrong/,
  ],
  [
    'an older value',
    (level) =>
      behindItsBack(copyOf(scratch('added-interrupted'), 'older'), async (older) =>
        level.put('findings/0000000000', await older.get('findings/0000000000')),
      ),
    /findings is not as it was last written/,
  ],
])('%s in sound files is named, by view too, and mended for good', async (_, change, message) => {
  const out = copyOf(scratch('added'), 'value');
  await behindItsBack(out, change);
  await expect(openStoredRun(out)).rejects.toThrow(/the store is damaged .* mends it/);
  const mended = await replay(out, [day(2)]);
  expect(mended.warnings).toEqual([expect.stringMatching(message)]);
  expectSame(mended);
  expect((await replay(out, [day(2)])).warnings).toEqual([]);
});

test('a run that is killed while it is mended, or just after, still knows its files', async () => {
  const out = copyOf(scratch('added'), 'killed');
  await behindItsBack(out, (level) => level.del('arc/0000000001'));
  mkdirSync(join(out, 'store.draft'));
  writeFileSync(join(out, 'store.draft', 'CURRENT'), 'half');
  const again = async () => undefined;
  await (await openRun(out, 'replay', {}, () => undefined, again)).close();
  renameSync(join(out, 'store'), join(out, 'store.mended'));
  expectSame(await replay(out, [day(2)]));
});

test('a live run outlives damage to what derives from its records, and stops at the loss of one', async () => {
  const out = scratch('live');
  const warnings: string[] = [];
  const open = () => openRun(out, 'replay', {}, (message) => warnings.push(message));
  let store = await open();
  const items = [{ kind: 'ranging', time: 0, range: 1, rate: 2, acceleration: 3, flags: 0 }];
  await (await Inbox.open(store)).deliver({ sender: 'a', first: 0, items, simulated: true });
  await store.addSolution(expected.solution);
  await store.close();
  await behindItsBack(out, (level) => level.del('solution/0000000000'));
  rmSync(join(out, 'store', 'CURRENT'));
  store = await open();
  const inbox = await Inbox.open(store);
  expect([await inbox.firstTime(), warnings]).toEqual([0, [expect.stringContaining('CURRENT is missing')]]);
  await inbox.deliver({ sender: 'a', first: 1, items, simulated: true });
  // As a kill leaves it
  const killed = copyOf(out, 'live-killed');
  await store.close();
  const log = dataFiles(join(killed, 'store')).find((file) => file.endsWith('.log'))!;
  truncateSync(log, statSync(log).size - 1);
  await expect(RunStore.open(killed)).rejects.toThrow('the end is lost');
  await behindItsBack(out, (level) => level.del('inbox/ranging/0000000000'));
  await expect(open()).rejects.toThrow(/inbox lacks 1 of its 2 values.*may not give them again/);
});

test('a value that is damaged while the store is open is not given out', async () => {
  const out = copyOf(scratch('in-log'), 'open');
  const store = await RunStore.open(out);
  const table = dataFiles(join(out, 'store')).find((file) => file.endsWith('.ldb'))!;
  flip(table, 1000);
  await expect(store.arc(0)).rejects.toThrow(
    'the store is damaged (the checksum of arc/0000000000 is wrong)',
  );
  await store.close();
});

test("the release's store is checked as it is, and has sums once it is resumed", async () => {
  const flipped = copyOf(release('finished'), 'flipped');
  flip(join(flipped, 'store', '000003.log'), 50_000);
  await expect(openRun(flipped, 'replay', {}, expect.unreachable)).rejects.toThrow(
    /000003.log has a wrong checksum.*left as it is/,
  );
  const holed = copyOf(release('finished'), 'holed');
  await behindItsBack(holed, (level) => level.del('segment/0000000003'));
  await expect(openStoredRun(holed)).rejects.toThrow('segment 3 is lost');

  const out = copyOf(release('finished'), 'migrated');
  const viewed = await openStoredRun(out);
  await viewed.editor.edit('exclude', { start: 0, end: 1, reason: 'a note' });
  await viewed.close();
  const store = await RunStore.open(out);
  expect([await store.meta('format'), existsSync(join(out, 'store', 'SEAL-A'))]).toEqual([1, false]);
  await store.close();
  // A kill before the one write of the migration leaves this.
  writeFileSync(join(out, 'store', 'SEAL-A'), '');
  await (await openRun(out, 'replay', {}, expect.unreachable)).close();
  await behindItsBack(out, (level) => level.del('residuals/0000000003'));
  await expect(openStoredRun(out)).rejects.toThrow('residuals lacks 1 of its 10 values');
});
