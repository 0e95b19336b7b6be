import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ebbflow } from './command.js';
import { errorsOf } from './mission.js';
import { readModel, readResults } from './results.js';

/** A small problem whose solution needs no constraint and several passes. */
export const SMALL_RUN = ['--headless', '--degree', '5', '--forces', 'earth', '--threads', '1'];
export const PATIENCE = { timeout: 120_000, interval: 20 };

/** Simulates days with every kind of fault into a folder, and gives the files' paths in order. */
export async function dirtyDays(folder: string, days: number, ...more: string[]) {
  const { status } = await ebbflow(
    'simulate',
    '--days',
    days,
    '--degree',
    5,
    '--sampling',
    20,
    '--forces',
    'earth',
    '--faults',
    'all',
    '--out',
    folder,
    ...more,
  );
  expect(status).toBe(0);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.asc'))
    .sort()
    .map((name) => join(folder, name));
}

/** How far a run may end from an undisturbed one: in sigmas RMS, and as the digits of a formal error. */
const ALIKE = {
  dense: { sigmas: 1e-3, digits: 4 },
  iterative: { sigmas: 0.1, digits: 1 },
  // A release's dense errors did not allow for omitted degrees.
  release: { sigmas: 1e-3, digits: 1 },
};

/** The same flags, arcs and counts, and the same solution to rounding, or to the iterations' tolerance. */
export async function expectSameRun(out: string, undisturbed: string, solver = 'dense') {
  const [ours, theirs] = [out, undisturbed].map(readResults);
  const brief = ({ flags, arcs, summary }) => ({
    flags: flags.map(({ time, stream, reason }) => `${time} ${stream} ${reason}`),
    arcs: arcs.map(({ start, end, epochs }) => `${start} ${end} ${epochs}`),
    records: summary.records,
    count: summary.arcs,
  });
  expect(brief(ours)).toEqual(brief(theirs));
  const [solution, expected] = await Promise.all(
    [out, undisturbed].map((folder) => readModel(join(folder, 'solution.gfc'))),
  );
  expect(errorsOf(solution, expected).sigmasRms).toBeLessThan(ALIKE[solver].sigmas);
  // An arc lost or added twice would show here.
  expect(solution.errors.c.at(-1) / expected.errors.c.at(-1)).toBeCloseTo(1, ALIKE[solver].digits);
}
