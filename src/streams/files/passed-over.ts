// Says which files hold no records, and why.
import { basename, dirname, join } from 'node:path';
import type { Warn } from '../../formats/bytes.js';
import { firstLines } from '../../formats/lines.js';
import { clutterByName, NOT_DATA, type OtherFile, otherFile } from '../../formats/other-files.js';
import { holdsRun } from '../../store/database.js';
import { RESULT_FILES, TRUTH_COMMENT } from '../../store/result-names.js';
import type { FoundFile } from './find-files.js';

const RESULT_NAMES: readonly string[] = Object.values(RESULT_FILES);
const RESULTS = 'results of a run';
const SIMULATED_NAMES: readonly string[] = [RESULT_FILES.truth, RESULT_FILES.faults];

/** The answers that `simulate` lays beside its days. Its list of manoeuvres is not among them, since a run may need that. */
async function isSimulatorsAnswer(path: string): Promise<boolean> {
  if (!SIMULATED_NAMES.includes(basename(path))) return false;
  const { lines } = await firstLines(join(dirname(path), RESULT_FILES.truth), 1).catch(() => ({ lines: [] }));
  return lines.some((line) => line.endsWith(TRUTH_COMMENT));
}

/** A file that the user has named is never clutter. Undefined for one that needs no word. */
export async function whyUnused({ path, named }: FoundFile): Promise<OtherFile | undefined> {
  if (!named && (await isSimulatorsAnswer(path))) return undefined;
  if (!named && RESULT_NAMES.includes(basename(path))) return { cause: NOT_DATA, clutter: RESULTS };
  const other = (named ? undefined : clutterByName(path)) ?? (await otherFile(path));
  if (named) return { cause: other.cause };
  // Checkpoints and exported normals lie in folders beside a run's store.
  const above = dirname(dirname(path));
  const isResult = other.cause === NOT_DATA && (holdsRun(above) || holdsRun(dirname(above)));
  return { ...other, clutter: other.clutter ?? (isResult ? RESULTS : undefined) };
}

export function sumUpClutter(files: readonly OtherFile[], say: Warn | undefined): void {
  const counts = [...new Set(files.map(({ clutter }) => clutter))].map((kind) => {
    const alike = files.filter(({ clutter }) => clutter === kind);
    const products = [...new Set(alike.flatMap(({ product }) => product || []))].sort();
    return `${kind} (${alike.length}${products.length > 0 ? `: ${products.join(', ')}` : ''})`;
  });
  if (counts.length > 0) say?.(`Passed over, since they hold no ranging or orbit: ${counts.join(', ')}.`);
}
