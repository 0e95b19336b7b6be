import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { Random } from '#dist/base/random.js';
import { ebbflow, scratchFolder, startEbbflow } from '../support/command.js';
import { readResults } from '../support/results.js';
import { dirtyDays, expectSameRun, PATIENCE, SMALL_RUN } from '../support/runs.js';

const scratch = scratchFolder();
const days = scratch('days');

// From noon, so that the files are of three dates
beforeAll(() => dirtyDays(days, 2, '--start', '2012-03-01T12:00'));

test.each([
  ['dense', 2500, []],
  ['iterative', 6000, ['--weights', 'height', '--error-draws', '4', '--streaming-degree', '3']],
])(
  "killed at 20 seeded moments, the %s solver's run ends as the undisturbed one",
  async (solver, latestMs, flags) => {
    const replay = (out: string) => [
      'replay',
      days,
      ...SMALL_RUN,
      '--solver',
      solver,
      ...flags,
      '--out',
      out,
    ];
    const whole = scratch(solver);
    await ebbflow(...replay(whole));
    expect(readResults(whole).summary.passes).toBeGreaterThan(2);
    const random = new Random(1, 'kills');
    let round = 0;
    for (let kills = 0; kills < 20;) {
      const out = scratch(`${solver}-${round}`);
      const { child, output, done } = startEbbflow([...replay(out), '--threads', '2']);
      await expect.poll(() => output.stderr, PATIENCE).toMatch(/^(Run|error)/m);
      // Moments from the opening of the store to well into the later passes
      await Promise.race([done, sleep(latestMs * random.uniform() ** 2)]);
      child.kill('SIGKILL');
      const { status, stderr } = await done;
      expect(stderr).not.toMatch(/error:|damaged/);
      if (status === null) kills++;
      else {
        await expectSameRun(out, whole, solver);
        round++;
      }
    }
    expect((await ebbflow(...replay(scratch(`${solver}-${round}`)))).status).toBe(0);
    await expectSameRun(scratch(`${solver}-${round}`), whole, solver);
  },
);
