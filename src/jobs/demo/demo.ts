import { basename } from 'node:path';
import type { Observable } from 'rxjs';
import { formatGfc } from '../../formats/gfc.js';
import { resolveOptions } from '../../options/declare.js';
import { DEMO_MISSION_OPTIONS, demoOptions, resolveDemoOptions } from '../../options/demo-options.js';
import { SIMULATE_OPTIONS } from '../../options/simulate-options.js';
import type { RunEvent } from '../../run/events.js';
import { outputFolder, writeResult } from '../../store/result-files.js';
import { holding } from '../../streams/holding.js';
import { estimateField } from '../replay/estimate.js';
import type { EstimateInput } from '../replay/plan.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardFolder } from '../shared/guard-outputs.js';
import { takeBack } from '../shared/input/opening.js';
import { describeSettings, digest, storedSettings } from '../shared/run-folder.js';
import { type Station, supervise } from '../shared/station.js';
import { startSimulation } from './simulated-source.js';

type Flags = Readonly<Record<string, unknown>>;

function attempt(flags: Flags, station: Station): Observable<RunEvent> {
  const { frontEnd } = station;
  return holding(async (hold) => {
    const asked = resolveDemoOptions(flags);
    const out = station.folder ?? asked.out ?? (await outputFolder(undefined, 'demo'));
    await guardFolder(out, { files: filesAmong(demoOptions(), asked) }, ['truth', 'faults']);
    if (asked.truth && flags.moon) frontEnd.warn('--moon is not used, since --truth gives the field');
    const options = resolveDemoOptions(flags, await storedSettings(out));
    const { source, truth, faultsCsv } = hold(
      await startSimulation({
        ...resolveOptions(SIMULATE_OPTIONS, {}),
        ...options,
        ...(options.truth && { moon: undefined }),
      }),
    );
    const input: EstimateInput = {
      open: (store, opening) => takeBack(store, opening, options.allowanceSeconds).then(() => ({ source })),
      obstacleToRereading: async () => undefined,
      title: options.truth ? `Demo: the Moon of ${basename(options.truth)}` : `Demo: a ${options.moon} Moon`,
      reference: truth,
      settings: {
        ...describeSettings(Object.keys(DEMO_MISSION_OPTIONS), options),
        truth: options.truth ? `checksum ${digest([truth.c, truth.s])}` : 'none',
      },
      async conclude() {
        await writeResult(out, 'truth', [formatGfc(truth, { comment: 'The true field of SIMULATED data' })]);
        await writeResult(out, 'faults', [faultsCsv]);
      },
    };
    return estimateField(input, { ...options, out }, station);
  });
}

/** `flags` are the options as they were given, since the defaults depend on them. */
export const demo = (flags: Flags, frontEnd: FrontEnd): Observable<RunEvent> =>
  supervise(frontEnd, (station) => attempt(flags, station));
