import { InputError } from '../base/input-error.js';
import { residualsCsv } from '../dashboard/residuals-csv.js';
import type { OptionValues } from '../options/declare.js';
import type { RESIDUALS_OPTIONS } from '../options/residuals-options.js';
import { windowIn } from '../options/time-options.js';
import { bodyOf } from '../physics/bodies/index.js';
import { openStoredRun } from '../run/stored-run.js';
import type { FrontEnd } from './shared/front-end.js';
import { writeOutput } from './shared/write-output.js';

/** Those of the last pass that was made of each arc. */
export async function residuals(
  folder: string,
  options: OptionValues<typeof RESIDUALS_OPTIONS>,
  { write, say }: FrontEnd,
): Promise<void> {
  const run = await openStoredRun(folder);
  try {
    if (run.info.mode === 'check' && !run.info.hasResiduals)
      throw InputError.at(folder, undefined, 'is a check without --prior, which has no residuals');
    const { from, to: until } = windowIn(bodyOf(run.info).timeScale, options);
    const rows = residualsCsv(run, { from, until });
    if (options.out !== undefined) {
      await writeOutput(options.out, rows);
      say(`Residuals${run.info.simulated ? ' of simulated data' : ''}: ${options.out}`);
    } else for await (const lines of rows) if (lines !== '') write(lines.trimEnd());
  } finally {
    await run.close();
  }
}
