import type { Observable } from 'rxjs';
import { isIterative } from '../../estimator/driver/schedule.js';
import { formatGfc } from '../../formats/gfc.js';
import { resolveOptions } from '../../options/declare.js';
import { DEMO_MISSION_OPTIONS, resolveDemoOptions } from '../../options/demo-options.js';
import { ESTIMATE_OPTIONS } from '../../options/run-options.js';
import { SIMULATE_OPTIONS } from '../../options/simulate-options.js';
import type { RunEvent } from '../../run/events.js';
import { outputFolder, writeResult } from '../../store/result-files.js';
import { holding } from '../../streams/holding.js';
import { estimateField } from '../replay/estimate.js';
import type { EstimateInput } from '../replay/plan.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardFolder } from '../shared/guard-outputs.js';
import { describeSettings, storedSettings } from '../shared/run-folder.js';
import { startSimulation } from './simulated-source.js';

/** Before a climb the streaming pass is there only to be watched, so more of its time goes to live solutions. */
const LIVE_BUDGET_BEFORE_CLIMB = 1 / 3;

/** `flags` are the options as they were given, since the defaults depend on them. */
export function demo(flags: Readonly<Record<string, unknown>>, frontEnd: FrontEnd): Observable<RunEvent> {
  return holding(async (hold) => {
    const asked = resolveDemoOptions(flags);
    const out = asked.out ?? (await outputFolder(undefined, 'demo'));
    await guardFolder(out, { files: filesAmong(ESTIMATE_OPTIONS, asked) }, ['truth', 'faults']);
    const options = resolveDemoOptions(flags, await storedSettings(out));
    const { source, truth, faultsCsv } = hold(
      await startSimulation({ ...resolveOptions(SIMULATE_OPTIONS, {}), ...options }),
    );
    const input: EstimateInput = {
      open: async () => ({ source }),
      obstacleToRereading: async () => undefined,
      title: `Demo: a ${options.moon} Moon`,
      reference: truth,
      liveBudget: isIterative(options) ? LIVE_BUDGET_BEFORE_CLIMB : undefined,
      settings: describeSettings(Object.keys(DEMO_MISSION_OPTIONS), options),
      async conclude() {
        await writeResult(out, 'truth', [formatGfc(truth, { comment: 'The true field of SIMULATED data' })]);
        await writeResult(out, 'faults', [faultsCsv]);
      },
    };
    return estimateField(input, { ...options, out }, frontEnd);
  });
}
