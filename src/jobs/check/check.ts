import { count, mergeMap, type Observable, pipe } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import { type RangingKind, UNITS } from '../../base/records.js';
import type { Problem } from '../../estimator/problem.js';
import type { Warn } from '../../formats/bytes.js';
import { isAbout, type SampledFile } from '../../formats/data-file.js';
import type { Manoeuvre } from '../../operators/manoeuvres.js';
import type { Preprocessing } from '../../operators/preprocess.js';
import { ARC_OPTIONS, preprocessingOf, withFaultSearch } from '../../options/arc-options.js';
import {
  CHECK_FIELD_OPTIONS,
  CHECK_OPTIONS,
  type CheckOptions,
  type CheckSettings,
} from '../../options/check-options.js';
import { resolveOptions } from '../../options/declare.js';
import { MODEL_OPTIONS } from '../../options/model-options.js';
import { speedOf } from '../../options/run-options.js';
import { describeStepLimits, withStoredStepLimits } from '../../options/step-limits.js';
import { bodyOf } from '../../physics/bodies/index.js';
import type { Sky } from '../../physics/sky.js';
import type { RunEvent } from '../../run/events.js';
import { Flow } from '../../run/flow.js';
import { GroundTrack } from '../../run/ground-track.js';
import { Ledger } from '../../run/ledger.js';
import type { RunInfo } from '../../run/run-view.js';
import type { RunSettings } from '../../store/run-store.js';
import { type Hold, holding } from '../../streams/holding.js';
import { epochsIn } from '../../streams/source.js';
import { attend, type Attended } from '../shared/attend.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardRun, type InputPaths } from '../shared/guard-outputs.js';
import { requireObservable } from '../shared/input/input-rules.js';
import { bodyOfFiles, filesToCheck } from '../shared/input/mission-files.js';
import { type RunInput, runInput } from '../shared/input/run-input.js';
import { loadExclusions } from '../shared/model/load-exclusions.js';
import { loadManoeuvres } from '../shared/model/load-manoeuvres.js';
import { loadProblem } from '../shared/model/load-problem.js';
import type { Conclusions, RecordSummary } from '../shared/results.js';
import {
  describeManoeuvres,
  describePrior,
  describeSettings,
  openRun,
  storedSettings,
} from '../shared/run-folder.js';
import { type Station, supervise } from '../shared/station.js';
import { inField, withoutField } from './assess-arcs.js';

const PREFERRED: readonly RangingKind[] = ['rate', 'range', 'acceleration'];

/** What a check's summary.json holds. */
export interface CheckSummary extends RecordSummary {
  /** A check adjusts nothing. */
  readonly sigma0: null;
  readonly simulated: boolean;
  readonly observable: RangingKind;
}

/** The records of a check, with what is known of them before they are read. */
export interface CheckInput extends RunInput {
  /** Empty where the records come from elsewhere. */
  readonly files: readonly SampledFile[];
  readonly sky: Sky;
  readonly operator?: Preprocessing['operator'];
}

function conclusionsOf({ observable, simulated }: RunInfo): Conclusions {
  function linesOf({ arcs, noise, orbitAgreement }: RecordSummary): string[] {
    const lines = [`${arcs} arcs${simulated ? ' of simulated data' : ''}`];
    if (noise !== undefined)
      lines.push(
        `Noise of the ${observable}: ${noise.toPrecision(3)} ${UNITS[observable]} (median of the arcs)`,
      );
    else if (arcs > 0)
      lines.push(`The noise of the ${observable} is not known: no arc tells it from gravity`);
    if (orbitAgreement !== undefined)
      lines.push(`Range and orbits agree to ${orbitAgreement.toPrecision(3)} m RMS (median of the arcs)`);
    return lines;
  }
  const summary: Omit<CheckSummary, keyof RecordSummary> = { sigma0: null, simulated, observable };
  return { summary, isFinal: true, linesOf, isFlawed: ({ alarms }) => alarms.raised > 0 };
}

/** With the settings by which the store knows it. */
async function fieldOf(
  options: CheckSettings & { observable: RangingKind },
  { body }: Sky,
  manoeuvres: readonly Manoeuvre[],
  warn: Warn,
): Promise<{ problem?: Problem; settings: RunSettings }> {
  if (options.prior === undefined) return { settings: { prior: 'none' } };
  // The body may have been told by the files, and then has not given its defaults yet.
  const usual = [options.body, body.name].map((name) => resolveOptions(MODEL_OPTIONS, { body: name }));
  const chosen = Object.entries(options).filter(
    ([name, value]) => String(value) !== String(usual[0][name as keyof typeof MODEL_OPTIONS]),
  );
  const all = { ...usual[1], ...Object.fromEntries(chosen), observable: options.observable, body: body.name };
  const problem = await loadProblem(all, warn, manoeuvres);
  return {
    problem,
    settings: describeSettings(Object.keys(CHECK_FIELD_OPTIONS), { ...all, ...describePrior(problem) }),
  };
}

async function openCheck(
  input: CheckInput,
  given: CheckSettings,
  { say, warn }: FrontEnd,
  hold: Hold,
): Promise<Attended> {
  const { sky, files, title } = input;
  const {
    observable = PREFERRED.find((name) => !files.some(({ lacks }) => lacks?.includes(name))) ?? 'rate',
  } = given;
  const options = { ...given, observable };
  for (const file of files) requireObservable(file, observable);
  const manoeuvres = await loadManoeuvres(options, warn);
  const listed = await loadExclusions({ ...options, body: sky.body.name }, warn);
  const field = await fieldOf(options, sky, manoeuvres, warn);
  const settings = {
    ...describeSettings([...Object.keys(ARC_OPTIONS), 'observable'], options),
    ...describeStepLimits(options),
    ...describeManoeuvres(manoeuvres),
    ...field.settings,
    ...input.settings,
  };
  const store = hold(await openRun(options.out, 'check', settings, warn, input.obstacleToRereading));
  const about = {
    mode: 'check',
    body: sky.body.name,
    title,
    observable,
    degree: 0,
    frame: sky.description.frame,
  } as const;
  return {
    ...{ store, input, options, listed },
    infoOf: ({ span, simulated, spacecraft, hasOrbits }) => ({
      ...{ ...about, span, simulated, spacecraft },
      hasTrack: hasOrbits && files.every((file) => isAbout(file, sky.body)),
      ...(field.problem && { hasResiduals: true }),
    }),
    async partsOf({ source, info, exclusions, results }, holdForRun) {
      if (!source.hasOrbits && field.problem)
        throw new InputError('--prior needs both orbits, and the input does not hold them');
      if (!source.hasOrbits) say('The input does not hold both orbits, so the ranging is checked alone.');
      results.interim = conclusionsOf(info).summary;
      const ground = info.hasTrack ? new GroundTrack(sky) : undefined;
      const log = await Ledger.open(store, ground, source.live);
      const { analysis, arcsAhead } = field.problem
        ? await inField(field.problem, log, epochsIn(source), options, holdForRun)
        : withoutField(log, observable);
      return {
        ...{ info, source, log, analysis, ground },
        preprocessing: {
          ...preprocessingOf(options, source.hasOrbits, manoeuvres),
          exclusions,
          operator: input.operator,
        },
        flow: new Flow(arcsAhead, speedOf(options)),
        subscribers: [
          pipe(
            count(),
            mergeMap(() => results.report(conclusionsOf(info))),
          ),
        ],
      };
    },
  };
}

/** One attempt at a check. The input is looked for once it is sure that no result would overwrite its `paths`. */
export function checkRecords(
  paths: InputPaths,
  findInput: () => Promise<CheckInput>,
  given: CheckSettings,
  station: Station,
): Observable<RunEvent> {
  return holding(async (hold) => {
    const out = station.folder ?? given.out;
    const stored = await storedSettings(out);
    const options = withFaultSearch(withStoredStepLimits({ ...given, out }, stored), stored);
    await guardRun(options, {
      ...paths,
      files: [...filesAmong(CHECK_OPTIONS, options), ...(paths.files ?? [])],
    });
    return attend(await openCheck(await findInput(), options, station.frontEnd, hold), station, hold);
  });
}

export function check(
  inputs: readonly string[],
  options: CheckOptions,
  user: FrontEnd,
): Observable<RunEvent> {
  const records = inputs.length > 0 ? inputs : options.input;
  async function findInput(frontEnd: FrontEnd): Promise<CheckInput> {
    const body = options.body ?? (await bodyOfFiles(records, options)) ?? 'moon';
    // Whoever names no body need not name the frame of another one's orbits either: only the map depends on it.
    const onFrame = body === bodyOf(options).name ? undefined : frontEnd.say;
    // Files that are followed are not there yet to choose from, so they must have the first choice.
    return runInput(
      inputs,
      {
        observable: PREFERRED[0],
        ...options,
        body,
        ...(options.prior === undefined && { forces: undefined }),
      },
      (paths, rules) => filesToCheck(paths, rules, onFrame),
      frontEnd,
    );
  }
  return supervise(user, (station) =>
    checkRecords({ records }, () => findInput(station.frontEnd), options, station),
  );
}
