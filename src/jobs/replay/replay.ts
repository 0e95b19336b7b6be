import { concatMap, from, type Observable } from 'rxjs';
import type { ReplayOptions } from '../../options/run-options.js';
import { DAY } from '../../physics/time.js';
import type { RunEvent } from '../../run/events.js';
import type { FrontEnd } from '../shared/front-end.js';
import { missionFiles } from '../shared/input/mission-files.js';
import { runInput } from '../shared/input/run-input.js';
import { supervise } from '../shared/station.js';
import { estimateField } from './estimate.js';

export function replay(
  inputs: readonly string[],
  options: ReplayOptions,
  frontEnd: FrontEnd,
): Observable<RunEvent> {
  return supervise(frontEnd, (station) =>
    from(runInput(inputs, options, missionFiles, station.frontEnd)).pipe(
      concatMap((input) => {
        const endless = (options.follow || options.listen) && {
          refinePeriod: options.refineDays * DAY,
          settings: { ...input.settings, refineDays: String(options.refineDays) },
        };
        const paths = { records: inputs.length > 0 ? inputs : options.input };
        return estimateField({ ...input, paths, reference: options.reference, ...endless }, options, station);
      }),
    ),
  );
}
