import { cpSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { check, openRun, readGravityModel, replay } from 'ebbflow';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { readResults } from '../support/results.js';
import { faultyDays, ignore, listOf, released } from './days.js';

const scratch = scratchFolder();

/** Opening a store rewrites its files. */
function copyOf(name: string, use: string) {
  cpSync(released(name), scratch(use), { recursive: true });
  return scratch(use);
}

async function expectAsResultFiles(run, folder: string) {
  const { summary, flags, arcs } = readResults(folder);
  expect(run.status).toMatchObject({
    phase: 'done',
    progress: 1,
    arcs: summary.arcs,
    records: summary.records,
  });
  expect(
    (await listOf(run.flags())).map(({ time, stream, reason, detail }) => ({
      time: String(time),
      stream,
      reason,
      detail,
    })),
  ).toEqual(flags);
  const stored = (await listOf(run.segments())).flatMap(({ arc }) => arc ?? []);
  expect(stored.map(({ start, epochs, sigma }) => [start, epochs, sigma].join())).toEqual(
    arcs.map(({ start, epochs, sigma }) => [start, epochs, sigma].join()),
  );
  expect(flags.length * arcs.length).toBeGreaterThan(0);
}

test("an earlier release's finished run gives what its result files hold", async () => {
  const run = await openRun(copyOf('finished', 'finished'));
  await expectAsResultFiles(run, released('finished'));
  expect(run.info).toMatchObject({
    mode: 'replay',
    body: 'moon',
    degree: 3,
    simulated: true,
    observable: 'rate',
  });
  expect(run.settings).toMatchObject({ degree: '3', forces: 'earth', arcMinutes: '60' });
  const [solution, written] = [
    await run.solution(),
    await readGravityModel(released('finished', 'solution.gfc')),
  ];
  expect(solution.field).toMatchObject({ c: written.c, s: written.s });

  const segments = await listOf(run.segments());
  const residuals = await listOf(run.residuals());
  expect(residuals).toHaveLength(run.status.arcs);
  for (const { segment, times, values } of residuals) {
    const { start, end, epochs, residual } = segments[segment].arc;
    expect([times.length, values.length, times[0] >= start, times.at(-1) <= end]).toEqual([
      epochs,
      epochs,
      true,
      true,
    ]);
    expect(Math.hypot(...values) / Math.sqrt(epochs) / residual).toBeCloseTo(1, 5);
  }
  await run.close();
});

test("an earlier release's stopped run gives what it had done", async () => {
  const run = await openRun(copyOf('interrupted', 'interrupted'));
  expect(run.status).toMatchObject({ phase: 'stopped', arcs: 5, pass: 1 });
  expect(run.status.progress).toBeLessThan(1);
  const residuals = await listOf(run.residuals());
  expect(residuals.flatMap(({ values }) => [...values])).toHaveLength(run.status.records.ranging.used);
  await run.close();
});

test('the solutions are those that the run gave out, in their order', async () => {
  const heard: unknown[] = [];
  const out = scratch('replayed');
  const options = { degree: 3, forces: ['earth'], threads: 1, onWarning: ignore, out } as const;
  const final = await replay(await faultyDays(), {
    ...options,
    onSolution: (solution) => heard.push(solution),
  });
  const run = await openRun(out);
  await expectAsResultFiles(run, out);
  expect([run.solutionCount, heard.length > 1]).toEqual([heard.length, true]);
  expect(await Promise.all(heard.map((_, i) => run.solution(i)))).toEqual(heard);
  expect([await run.solution(), await run.solution(-2)]).toEqual([final, heard.at(-2)]);
  expect([await run.solution(heard.length), await run.solution(-heard.length - 1)]).toEqual([
    undefined,
    undefined,
  ]);
  await expect(run.solution(0.5)).rejects.toThrow('whole number');
  await run.close();
});

test('a check has no solution and no residuals', async () => {
  await check(await faultyDays(), { out: scratch('checked') });
  const run = await openRun(scratch('checked'));
  await expectAsResultFiles(run, scratch('checked'));
  expect([run.info.mode, run.solutionCount, await run.solution(), await listOf(run.residuals())]).toEqual([
    'check',
    0,
    undefined,
    [],
  ]);
  await run.close();
});

test('a run is held until it is closed, and then gives no more', async () => {
  const folder = copyOf('finished', 'held');
  const run = await openRun(folder);
  await expect(openRun(folder)).rejects.toThrow('is using this run');
  const segments = run.segments()[Symbol.asyncIterator]();
  await segments.next();
  await Promise.all([run.close(), run.close()]);
  for (const late of [() => segments.next(), () => run.solution(), () => listOf(run.flags())])
    await expect(late()).rejects.toThrow('has been closed');
  await (await openRun(folder)).close();
});

test('a folder without a run is refused, and left as it is', async () => {
  mkdirSync(scratch('empty'));
  await expect(openRun(scratch('empty'))).rejects.toThrow('holds no run');
  await expect(openRun(scratch('missing'))).rejects.toThrow('no such file or folder');
  await expect(openRun()).rejects.toThrow("the path of a run's folder");
  expect([readdirSync(scratch('empty')), existsSync(scratch('missing'))]).toEqual([[], false]);
});
