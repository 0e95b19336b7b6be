import { InputError } from '../../../base/input-error.js';
import type { Thresholds } from '../../../monitor/alarms.js';
import { rewind, segmentsBefore } from '../../../store/rewind.js';
import type { RunStore } from '../../../store/run-store.js';
import { reachWith } from '../../../streams/source.js';
import type { Station } from '../station.js';

export interface Opening {
  /** Set where the log must be taken back to before this time, and its records be read again. */
  readonly revisedFrom?: number;
  readonly station: Station;
  readonly thresholds: Thresholds;
}

/** For an input that is not live. It refuses, and loses nothing, if there is an `obstacle` to reading the records again. */
export async function takeBack(
  store: RunStore,
  { revisedFrom }: Pick<Opening, 'revisedFrom'>,
  allowance: number,
  obstacle?: (from: number) => Promise<string | undefined> | string | undefined,
): Promise<void> {
  if (revisedFrom === undefined) return;
  const kept = await segmentsBefore(store, revisedFrom, reachWith(allowance));
  const cause = await obstacle?.(Math.max(kept.end, (await store.entry(0))!.segment.from));
  if (cause === undefined) return rewind(store, kept.count);
  const advice = `\`ebbflow replay ${store.folder} --exclude FILE --out OTHER\` needs only the stored run`;
  throw InputError.at(store.folder, undefined, `cannot be revised for other exclusions: ${cause}. ${advice}`);
}
