import { expect } from 'vitest';
import { startForTest } from '../support/command.js';
import { PATIENCE, SMALL_RUN } from '../support/runs.js';

/** Starts a small run that waits for a feed, and gives its address. */
export async function listening(out: string, ...more: string[]) {
  const run = startForTest('replay', ...SMALL_RUN, '--listen', '--feed-port', 0, '--out', out, ...more);
  await expect.poll(() => run.output.stdout, PATIENCE).toMatch(/Feed: \S+\n/);
  return { ...run, url: /Feed: (\S+)/.exec(run.output.stdout)[1] };
}
