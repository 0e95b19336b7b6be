import { type CheckInput, checkRecords, type CheckSummary } from '../jobs/check.js';
import { inputRules } from '../jobs/shared/input/input-rules.js';
import { readSummary } from '../jobs/shared/report.js';
import { CHECK_SETTINGS } from '../options/check-options.js';
import type { OptionInputs } from '../options/declare.js';
import { findOrbits } from './find-orbits.js';
import { frontEndOf, type RunControls } from './front-end.js';
import type { OwnOperator } from './operators.js';
import { PROGRAM_INPUT, settingsFor } from './source-rules.js';
import { LISTING, type Source } from './sources.js';
import { type Read, withReading } from './with-reading.js';

const { headless: _headless, ...OPTIONS } = CHECK_SETTINGS;

export interface CheckOptions extends OptionInputs<typeof OPTIONS>, OwnOperator, RunControls {}

/** The job of `ebbflow check` on any source. It writes the same files into `out`, and gives its summary.json. */
export async function check(source: Source, given: CheckOptions = {}): Promise<CheckSummary> {
  const { operator, onWarning: _warn, onDashboard, signal, ...flags } = given;
  const frontEnd = frontEndOf(given);
  const options = { ...settingsFor(source, OPTIONS, flags), headless: !onDashboard };
  const { span, simulated, spacecraft, hasOrbits, paths = {}, [LISTING]: listing } = source;
  let folder!: string;

  async function inputOf(read: Read): Promise<CheckInput> {
    const { sky } = await inputRules(options, frontEnd.warn);
    return {
      ...PROGRAM_INPUT,
      settings: { ...PROGRAM_INPUT.settings, body: sky.body.name },
      files: listing?.files ?? [],
      sky,
      operator,
      async open(store) {
        folder = store.folder;
        const records =
          hasOrbits === undefined ? await findOrbits(read, frontEnd.warn, signal) : { hasOrbits, read };
        return { source: { span, simulated, spacecraft, ...records } };
      },
    };
  }

  await withReading(source, (read) => checkRecords(paths, () => inputOf(read), options, frontEnd)).forEach(
    (event) => event.kind === 'warning' && frontEnd.warn(event.message),
  );
  return readSummary(folder);
}
