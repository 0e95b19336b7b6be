import type { Exclusion } from '../../../base/intervals.js';
import type { Warn } from '../../../formats/bytes.js';
import { readExclusions } from '../../../formats/manoeuvre-list.js';
import { BODY_FACTS, type BodyName } from '../../../physics/bodies/facts.js';
import type { TimeScale } from '../../../physics/time-scales.js';
import { without } from '../../../store/exclusions.js';

interface ExclusionFiles {
  readonly exclude?: string | readonly string[];
  readonly body?: BodyName;
  readonly timeScale?: TimeScale;
}

/** Each once, in the time scale of the run. */
export async function loadExclusions(
  { exclude = [], body = 'moon', timeScale }: ExclusionFiles,
  warn: Warn,
): Promise<Exclusion[] | 'none'> {
  const run = BODY_FACTS[body].timeScale;
  const paths = [exclude].flat();
  if (paths.length > 0 && paths.every((path) => path === 'none')) return 'none';
  const listed: Exclusion[] = [];
  for (const path of paths.filter((one) => one !== 'none'))
    for (const exclusion of await readExclusions(path, warn, { unstated: timeScale ?? run, run }))
      listed.push(...without([exclusion], listed));
  return listed;
}
