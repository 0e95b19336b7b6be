import { readFileSync } from 'node:fs';
import { beforeAll, expect } from 'vitest';
import { ebbflow, scratchFolder } from '../support/command.js';
import { readModel } from '../support/results.js';

const FORCES = ['--forces', 'earth,tides'];
const FIRST = ['--to', '2012-03-03'];
export const SECOND = ['--from', '2012-03-03'];

/** Call at the top of a test file. Simulates four days, and exports the runs `whole` and `first`, of their first half. */
export function exportedRuns() {
  const scratch = scratchFolder();

  async function run(name: string, ...flags: (string | number)[]) {
    const common = [
      '--headless',
      '--export',
      '--threads',
      1,
      '--degree',
      5,
      '--weights',
      'fixed',
      '--passes',
      1,
      '--prior',
      scratch('days', 'truth.gfc'),
      '--estimate',
      'k2',
    ];
    const { status, stderr } = await ebbflow(
      'replay',
      scratch('days'),
      ...FORCES,
      ...common,
      ...flags,
      '--out',
      scratch(name),
    );
    expect({ status, stderr }).toMatchObject({ status: 0 });
  }
  const solutionOf = (name: string) => readModel(scratch(name, 'solution.gfc'));
  const jsonOf = (...path: string[]) => JSON.parse(readFileSync(scratch(...path), 'utf8'));
  const combine = (out: string, runs: string[], ...flags: string[]) =>
    ebbflow('combine', ...runs.map((name) => scratch(name)), '--out', scratch(out), ...flags);

  beforeAll(async () => {
    await ebbflow(
      'simulate',
      '--days',
      4,
      '--degree',
      5,
      '--sampling',
      15,
      ...FORCES,
      '--out',
      scratch('days'),
    );
    await Promise.all([run('whole'), run('first', ...FIRST)]);
  });

  return { scratch, run, solutionOf, jsonOf, combine };
}
