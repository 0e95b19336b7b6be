// The iterative solver in a stored run, on simulated data.
import { readFileSync } from 'node:fs';
import { observeRun, replay, simulate } from 'ebbflow';
import { lastValueFrom, Subject, takeUntil, toArray } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { rms } from '#dist/base/statistics.js';
import { openStoredRun } from '#dist/run/stored-run.js';
import { CheckpointFiles } from '#dist/store/checkpoint-files.js';
import { scratchFolder } from '../support/command.js';
import { errorsOf } from '../support/mission.js';
import { readResults } from '../support/results.js';

const scratch = scratchFolder();
const MODEL = { degree: 4, forces: ['earth'] } as const;
const mission = await simulate({ ...MODEL, days: 1, sampling: 30 });
const options = { ...MODEL, threads: 1, out: scratch('run'), onWarning: expect.unreachable };

/** Runs until a checkpoint of that pass is on the disk. The clock stands still, so that none is skipped as too dear. */
async function stopInPass(pass, settings) {
  const saved$ = new Subject();
  const { commit } = CheckpointFiles.prototype;
  const spies = [
    vi.spyOn(performance, 'now').mockReturnValue(performance.now()),
    vi.spyOn(CheckpointFiles.prototype, 'commit').mockImplementation(async function (slot, checkpoint) {
      await commit.call(this, slot, checkpoint);
      if (checkpoint.pass === pass) saved$.next();
    }),
  ];
  return lastValueFrom(observeRun(mission, settings).pipe(takeUntil(saved$), toArray())).finally(() =>
    spies.forEach((spy) => spy.mockRestore()),
  );
}

test('a stopped run goes on from its last pass, with the solver that it had', async () => {
  const before = await stopInPass(3, { ...options, solver: 'iterative' });
  const { ladder } = before.findLast(({ status }) => status).status;
  expect(ladder).toMatchObject({ rung: 1, rungs: 1, degree: 4 });
  expect(before.some(({ status }) => status?.phase === 'done')).toBe(false);

  const events = await lastValueFrom(observeRun(mission, options).pipe(toArray()));
  const passes = events.filter(({ status }) => status?.ladder).map(({ status }) => status.pass);
  expect(Math.min(...passes)).toBeGreaterThan(2);
  const { solution } = events.findLast(({ kind }) => kind === 'solution');
  const dense = await replay(mission, { ...options, out: scratch('dense') });
  expect(errorsOf(dense.field, solution.field).sigmasRms).toBeLessThan(0.3);
  expect(readResults(options.out).summary).toMatchObject({
    converged: true,
    errorsEstimated: true,
    settings: { solver: 'iterative' },
  });
  expect(readFileSync(scratch('run', 'solution.gfc'), 'utf8')).toMatch(/errors_from +estimates/);

  await expect(replay(mission, { ...options, solver: 'dense' })).rejects.toThrow(
    '--solver was iterative and is now dense',
  );
});

test('what needs the normal matrix is refused before the run starts', async () => {
  await expect(
    replay(mission, { ...options, out: scratch('export'), solver: 'iterative', export: true }),
  ).rejects.toThrow('which the iterative solver never forms');
});

test('records too sparse for the degree get one warning', async () => {
  const warnings = [];
  const sparse = await simulate({ ...MODEL, days: 0.1, sampling: 60 });
  await replay(sparse, {
    ...options,
    out: scratch('sparse'),
    degree: 24,
    observable: 'range',
    passes: 1,
    onWarning: (message) => warnings.push(message),
  });
  expect(warnings).toEqual([
    expect.stringContaining('records 60 s apart carry the range only to about degree 21'),
  ]);
});

test("while records come, solutions have the run's degree, and the arcs their residuals in them", async () => {
  const flags = {
    ...options,
    out: scratch('live'),
    solver: 'iterative',
    streamingDegree: 2,
    speed: 43_200,
    passes: 1,
  };
  const events = await lastValueFrom(observeRun(mission, flags).pipe(toArray()));
  const ended = events.findIndex(({ status }) => status && status.phase !== 'streaming');
  const live = events.slice(0, ended).flatMap(({ solution }) => solution ?? []);
  const arcs = new Map(events.flatMap(({ segment }) => (segment?.arc ? [[segment.arc.end, segment]] : [])));
  expect(live.length).toBeGreaterThan(0);
  for (const { field, time } of live)
    expect([field.degree, field.errors.degree, arcs.has(time)]).toEqual([4, 4, true]);
  for (const { arc } of arcs.values())
    expect(arc.live).toEqual({ before: expect.any(Number), after: expect.any(Number) });

  // The past shows those, and the present the last pass's.
  const run = await openStoredRun(flags.out);
  const { index, arc } = [...arcs.values()][3];
  const rmsAt = async (time) => rms((await run.history.arcRecords(index, time)).residuals);
  expect([(await rmsAt(arc.end)) / arc.live.after, (await rmsAt()) / arc.residual]).toEqual([
    expect.closeTo(1),
    expect.closeTo(1),
  ]);
  await run.close();
});
