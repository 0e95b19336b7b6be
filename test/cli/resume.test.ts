import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { RunStore } from '#dist/store/run-store.js';
import { ebbflow, scratchFolder, startEbbflow } from '../support/command.js';
import { readResults } from '../support/results.js';
import { dirtyDays, expectSameRun, PATIENCE, SMALL_RUN } from '../support/runs.js';
import { testNeeding } from '../support/shared.js';

const scratch = scratchFolder();
const days = scratch('days');
const whole = scratch('whole');
const replay = (out: string, ...more: string[]) => ['replay', ...SMALL_RUN, '--out', out, ...more];

function copyOfWhole(name: string) {
  cpSync(whole, scratch(name), { recursive: true });
  rmSync(scratch(name, 'solution.gfc'));
  return scratch(name);
}

beforeAll(async () => {
  // From noon, so that the files are of three dates
  await dirtyDays(days, 2, '--start', '2012-03-01T12:00');
  await ebbflow(...replay(whole, days));
});

test('Ctrl-C stops a run cleanly, a second process is refused meanwhile, and the same command goes on', async () => {
  const out = scratch('stopped');
  const { child, output, done } = startEbbflow(replay(out, days, '--speed', '20000'));
  await expect.poll(() => output.stderr, PATIENCE).toMatch(/^Run/m);
  expect(await ebbflow(...replay(out, days))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('another process is using this run'),
  });
  child.kill('SIGINT');
  expect(await done).toMatchObject({ status: 1, stderr: expect.stringContaining('the same command') });
  await ebbflow(...replay(out, days));
  await expectSameRun(out, whole);
});

testNeeding(process.platform !== 'win32', 'needs a shell with ulimit')(
  'a write that fails ends the run with its cause, and loses nothing',
  async () => {
    const out = scratch('full');
    const main = join(import.meta.dirname, '../../dist/cli/main.js');
    // A limit on the size of a file, in blocks, fails a write halfway as a full disk does.
    for (const blocks of [300, 700]) {
      const { status, stderr } = spawnSync(
        'sh',
        ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', process.execPath, main, ...replay(out, days)],
        { encoding: 'utf8' },
      );
      expect([status, stderr]).toEqual([
        1,
        expect.stringMatching(/error: .*the store cannot be (written|opened).*too large/),
      ]);
    }
    await ebbflow(...replay(out, days));
    await expectSameRun(out, whole);
  },
);

test('a finished run resumes from its checkpoint; a damaged one is noticed and rebuilt from the arc log', async () => {
  const sound = copyOfWhole('sound');
  expect((await ebbflow(...replay(sound, days))).stderr).not.toContain('warning');
  await expectSameRun(sound, whole);

  const out = copyOfWhole('damaged');
  for (const name of readdirSync(join(out, 'checkpoints')).filter((file) => file.endsWith('.matrix'))) {
    const bytes = readFileSync(join(out, 'checkpoints', name));
    bytes[6] ^= 1;
    writeFileSync(join(out, 'checkpoints', name), bytes);
  }
  expect((await ebbflow(...replay(out, days))).stderr).toMatch(
    /checkpoint is damaged \(the checksum of .* is wrong\)/,
  );
  await expectSameRun(out, whole);
});

test('days added to a finished run, later or earlier ones, give the run of them all', async () => {
  const out = scratch('added');
  await ebbflow(...replay(out, join(days, '2012_03_02'), '--to', '2012-03-02T12:20'));
  await ebbflow(
    ...replay(out, join(days, '2012_03_01'), join(days, '2012_03_02'), '--to', '2012-03-02T18:00'),
  );
  await ebbflow(...replay(out, join(days, '2012_03_03')));
  await expectSameRun(out, whole);
});

test('days can be added when the earlier files are gone', async () => {
  const [out, moved] = [scratch('gone'), scratch('moved')];
  cpSync(days, moved, { recursive: true });
  await ebbflow(...replay(out, join(moved, '2012_03_01'), join(moved, '2012_03_02')));
  rmSync(moved, { recursive: true });
  expect((await ebbflow(...replay(out, join(days, '2012_03_03')))).stderr).toContain('is no longer there');
  const [ours, theirs] = [out, whole].map((folder) => readResults(folder).summary.records.ranging);
  expect(ours.read).toBe(theirs.read);
  expect(ours.used).toBeGreaterThan(theirs.used - 20);
});

test('other settings, another command and another store format are refused by name', async () => {
  const out = copyOfWhole('refused');
  const refusal = async (...args: string[]) => {
    const { status, stderr } = await ebbflow(...args);
    expect(status).toBe(2);
    return stderr;
  };
  expect(await refusal(...replay(out, days, '--arc-minutes', '30', '--degree', '6'))).toMatch(
    /--degree was 5 and is now 6; --arc-minutes was 60 and is now 30/,
  );
  expect(await refusal(...replay(out, days, '--prior', join(days, 'truth.gfc')))).toContain('--prior was');
  expect(await refusal(...replay(out, days, '--to', '2012-03-02'))).toContain('beyond --to');
  expect(await refusal('check', days, '--headless', '--out', out)).toContain('holds a run of replay');
  const store = await RunStore.open(out);
  await store.putMeta('format', 99);
  await store.close();
  expect(await refusal(...replay(out, days))).toContain('the store has format 99');
});
