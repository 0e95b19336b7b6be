// What the jobs ask of a program's source.
import { InputError } from '../base/input-error.js';
import type { RangingKind } from '../base/records.js';
import { requireObservable } from '../jobs/shared/input/input-rules.js';
import type { BODY_OPTIONS } from '../options/body-options.js';
import type { OptionInputs, OptionSpecs, OptionValues } from '../options/declare.js';
import { settingsFrom } from '../options/program-options.js';
import { ORBIT_MARGIN } from '../streams/files/file-source.js';
import { LISTING, type Source } from './sources.js';

/** How a run describes its input where that is a program's. */
export const PROGRAM_INPUT = { title: 'Records from a program', settings: { input: 'a program' } } as const;

/** Why a source cannot give a run its records again from this time on, if it cannot. */
export const obstacleIn =
  ({ pushes, span }: Source) =>
  (from: number): string | undefined =>
    pushes || span.start > from + ORBIT_MARGIN
      ? 'the source does not give the records of that time again'
      : undefined;

function requireSource(source: Source): void {
  if (typeof source?.read === 'function' && source.span) return;
  const cause =
    source instanceof Promise
      ? 'is a promise, which must be awaited'
      : 'must come from fromFiles, fromRecords or simulate';
  throw new InputError(`the source ${cause}`);
}

/** The checked options of a job on this source, whose body is the default. */
export function settingsFor<S extends OptionSpecs>(
  source: Source,
  specs: S,
  flags: OptionInputs<typeof BODY_OPTIONS>,
): OptionValues<S> {
  requireSource(source);
  const options = settingsFrom(specs, { ...flags, body: flags.body ?? source.body });
  if (source.body !== undefined && options.body !== source.body)
    throw new InputError(
      `the source was read for body ${source.body}, and the run is for body ${options.body}`,
    );
  return options;
}

/** Refuses a source that is known to lack an orbit, or the observable. */
export function requireMission({ hasOrbits, [LISTING]: listing }: Source, observable?: RangingKind): void {
  if (hasOrbits === false)
    throw new InputError(listing?.noOrbit ?? 'the source does not hold both orbits, so it serves check only');
  for (const file of listing?.files ?? []) requireObservable(file, observable);
}
