import { InputError } from '../../base/input-error.js';
import { isIterative } from '../../estimator/driver/schedule.js';
import type { EstimateOptions } from '../../options/run-options.js';
import type { RunSettings } from '../../store/run-store.js';

/** What `--solver auto` stands for in this run. `settings` are those that it has stored, if it has begun. */
export function solverFor(
  options: EstimateOptions,
  settings: RunSettings | undefined,
): 'dense' | 'iterative' {
  const { solver, out } = options;
  // A run from before there were two solvers is dense.
  const stored = settings && (settings.solver ?? 'dense');
  const wanted =
    solver !== 'auto'
      ? solver
      : (stored ?? (isIterative(options) && !options.export ? 'iterative' : 'dense'));
  if (stored !== undefined && stored !== wanted)
    throw InputError.at(
      out!,
      undefined,
      `holds a run with other settings: --solver was ${stored} and is now ${wanted}. Give another --out`,
    );
  if (wanted !== 'iterative') return 'dense';
  if (options.export)
    throw new InputError(
      '--export writes the normal matrix, which the iterative solver never forms; give --solver dense and another --out',
    );
  return wanted;
}
