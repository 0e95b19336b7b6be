import { type CheckInput, checkRecords, type CheckSummary } from '../jobs/check/check.js';
import { inputRules } from '../jobs/shared/input/input-rules.js';
import { takeBack } from '../jobs/shared/input/opening.js';
import { readSummary } from '../jobs/shared/results.js';
import { supervise } from '../jobs/shared/station.js';
import type { Alarm } from '../monitor/alarms.js';
import type { StreamEvent } from '../monitor/stream-events.js';
import { CHECK_SETTINGS } from '../options/check-options.js';
import type { OptionInputs } from '../options/declare.js';
import { findOrbits } from './find-orbits.js';
import { frontEndOf, type RunControls } from './front-end.js';
import type { OwnOperator } from './operators.js';
import { obstacleIn, PROGRAM_INPUT, settingsFor } from './source-rules.js';
import { LISTING, type Source } from './sources.js';
import { type Read, withReading } from './with-reading.js';

const { headless: _headless, ...OPTIONS } = CHECK_SETTINGS;

export interface CheckOptions extends OptionInputs<typeof OPTIONS>, OwnOperator, RunControls {
  /** Hears of each gap, jump and the like, and again when it has grown. */
  readonly onEvent?: (event: StreamEvent) => void;
  /** Hears of each alarm when it is raised, and when it clears. */
  readonly onAlarm?: (alarm: Alarm) => void;
}

/** The job of `ebbflow check` on any source. It writes the same files into `out`, and gives its summary.json. */
export async function check(source: Source, given: CheckOptions = {}): Promise<CheckSummary> {
  const { operator, onWarning: _warn, onDashboard, onEvent, onAlarm, signal, ...flags } = given;
  const frontEnd = frontEndOf(given);
  const options = { ...settingsFor(source, OPTIONS, flags), headless: !onDashboard };
  const { span, simulated, spacecraft, hasOrbits, paths = {}, [LISTING]: listing } = source;
  let folder!: string;

  async function inputOf(read: Read): Promise<CheckInput> {
    const { sky } = await inputRules(
      { ...options, ...(options.prior === undefined && { forces: undefined }) },
      frontEnd.warn,
    );
    return {
      ...PROGRAM_INPUT,
      settings: { ...PROGRAM_INPUT.settings, body: sky.body.name },
      files: listing?.files ?? [],
      sky,
      operator,
      async open(store, opening) {
        folder = store.folder;
        await takeBack(store, opening, options.allowanceSeconds, obstacleIn(source));
        const records =
          hasOrbits === undefined ? await findOrbits(read, frontEnd.warn, signal) : { hasOrbits, read };
        return { source: { span, simulated, spacecraft, ...records } };
      },
    };
  }

  await withReading(source, (read) =>
    supervise(frontEnd, (station) => checkRecords(paths, () => inputOf(read), options, station), {
      mayRevise: false,
    }),
  ).forEach((event) => {
    if (event.kind === 'warning') frontEnd.warn(event.message);
    else if (event.kind === 'event') onEvent?.(event.event);
    else if (event.kind === 'alarm') onAlarm?.(event.alarm);
  });
  return readSummary(folder);
}
