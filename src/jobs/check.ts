import { count, mergeMap, type Observable, of, pipe } from 'rxjs';
import { type RangingKind, UNITS } from '../base/records.js';
import { median } from '../base/statistics.js';
import { orbitAgreement, roughness } from '../estimator/data-quality.js';
import { isAbout, type SampledFile } from '../formats/data-file.js';
import type { Preprocessing } from '../operators/preprocess.js';
import { ARC_OPTIONS, preprocessingOf } from '../options/arc-options.js';
import { CHECK_OPTIONS, type CheckOptions, type CheckSettings } from '../options/check-options.js';
import { speedOf } from '../options/run-options.js';
import { describeStepLimits, withStoredStepLimits } from '../options/step-limits.js';
import { bodyOf } from '../physics/bodies/index.js';
import type { Sky } from '../physics/sky.js';
import { assessEach } from '../run/assess-each.js';
import type { RunEvent } from '../run/events.js';
import { Flow } from '../run/flow.js';
import { GroundTrack } from '../run/ground-track.js';
import { Ledger } from '../run/ledger.js';
import { type Run, storedRun } from '../run/run.js';
import { type Hold, holding } from '../streams/holding.js';
import type { FrontEnd } from './shared/front-end.js';
import { filesAmong, guardRun, type InputPaths } from './shared/guard-outputs.js';
import { requireObservable } from './shared/input/input-rules.js';
import { bodyOfFiles, filesToCheck } from './shared/input/mission-files.js';
import { type RunInput, runInput } from './shared/input/run-input.js';
import { loadManoeuvres } from './shared/model/load-manoeuvres.js';
import { present } from './shared/present.js';
import { type RecordSummary, writeReport } from './shared/report.js';
import { describeManoeuvres, describeSettings, openRun, storedSettings } from './shared/run-folder.js';

/** Enough to keep the store busy while the next arc is read. */
const ARCS_AHEAD = 4;
const PREFERRED: readonly RangingKind[] = ['rate', 'range', 'acceleration'];

/** What a check's summary.json holds. */
export interface CheckSummary extends RecordSummary {
  /** A check adjusts nothing. */
  readonly sigma0: null;
  readonly simulated: boolean;
  readonly observable: RangingKind;
  /** Of the observable, in its SI unit: the median of the arcs. Unset where there is no arc. */
  readonly noise?: number;
  /** m RMS between the range and the orbits: the median of the arcs. Unset without both orbits. */
  readonly orbitAgreement?: number;
}

async function conclude(ledger: Ledger, observable: RangingKind, simulated: boolean): Promise<RunEvent> {
  const sigmas: number[] = [];
  const agreements: number[] = [];
  for await (const { arc } of ledger.store.summaries()) {
    if (arc) sigmas.push(arc.sigma);
    if (arc?.orbitAgreement !== undefined) agreements.push(arc.orbitAgreement);
  }
  const [noise, orbitAgreement] = [sigmas, agreements].map((values) =>
    values.length > 0 ? median(values) : undefined,
  );
  const summary: Omit<CheckSummary, keyof RecordSummary> = {
    sigma0: null,
    simulated,
    observable,
    noise,
    orbitAgreement,
  };
  return writeReport(ledger, summary, [
    `${ledger.tally.arcs} arcs${simulated ? ' of simulated data' : ''}`,
    ...(noise === undefined
      ? []
      : [`Noise of the ${observable}: ${noise.toPrecision(3)} ${UNITS[observable]} (median of the arcs)`]),
    ...(orbitAgreement === undefined
      ? []
      : [`Range and orbits agree to ${orbitAgreement.toPrecision(3)} m RMS (median of the arcs)`]),
  ]);
}

/** The records of a check, with what is known of them before they are read. */
export interface CheckInput extends RunInput {
  /** Empty where the records come from elsewhere. */
  readonly files: readonly SampledFile[];
  readonly sky: Sky;
  readonly operator?: Preprocessing['operator'];
}

async function openCheck(
  input: CheckInput,
  options: CheckSettings,
  { say, warn }: FrontEnd,
  hold: Hold,
): Promise<Run> {
  const {
    observable = PREFERRED.find((name) => !input.files.some(({ lacks }) => lacks?.includes(name))) ?? 'rate',
  } = options;
  for (const file of input.files) requireObservable(file, observable);
  const manoeuvres = await loadManoeuvres(options, warn);
  const settings = {
    ...describeSettings([...Object.keys(ARC_OPTIONS), 'observable'], { ...options, observable }),
    ...describeStepLimits(options),
    ...describeManoeuvres(manoeuvres),
    ...input.settings,
  };
  const store = hold(await openRun(options.out, 'check', settings, warn, input.obstacleToRereading));
  const { source } = hold(await input.open(store));
  if (!source.hasOrbits) say('The input does not hold both orbits, so the ranging is checked alone.');
  const { sky, files, title } = input;
  const { span, simulated, spacecraft } = source;
  const hasTrack = source.hasOrbits && files.every((file) => isAbout(file, sky.body));
  const ground = hasTrack ? new GroundTrack(sky) : undefined;
  const ledger = await Ledger.open(store, ground, source.live);
  const {
    body: { name: body },
    description: { frame },
  } = sky;
  return storedRun({
    info: { mode: 'check', body, spacecraft, title, simulated, hasTrack, span, observable, degree: 0, frame },
    source,
    preprocessing: { ...preprocessingOf(options, source.hasOrbits, manoeuvres), operator: input.operator },
    log: ledger,
    flow: new Flow(ARCS_AHEAD, speedOf(options)),
    analysis: assessEach((arc) =>
      of({
        quality: { sigma: roughness(arc, observable), orbitAgreement: orbitAgreement(arc) },
        dropped: [],
      }),
    ),
    subscribers: [
      pipe(
        count(),
        mergeMap(() => conclude(ledger, observable, simulated)),
      ),
    ],
    ground,
  });
}

/**
 * Judges arcs without a model. Noise is from sixth differences, so rough signal counts too.
 * The input is looked for once it is sure that no result would overwrite its `paths`.
 */
export function checkRecords(
  paths: InputPaths,
  findInput: () => Promise<CheckInput>,
  given: CheckSettings,
  frontEnd: FrontEnd,
): Observable<RunEvent> {
  return holding(async (hold) => {
    const options = withStoredStepLimits(given, await storedSettings(given.out));
    await guardRun(options, {
      ...paths,
      files: [...filesAmong(CHECK_OPTIONS, options), ...(paths.files ?? [])],
    });
    return present(await openCheck(await findInput(), options, frontEnd, hold), options, frontEnd);
  });
}

export function check(
  inputs: readonly string[],
  options: CheckOptions,
  frontEnd: FrontEnd,
): Observable<RunEvent> {
  const records = inputs.length > 0 ? inputs : options.input;
  async function findInput(): Promise<CheckInput> {
    const body = options.body ?? (await bodyOfFiles(records, options)) ?? 'moon';
    // Whoever names no body need not name the frame of another one's orbits either: only the map depends on it.
    const onFrame = body === bodyOf(options).name ? undefined : frontEnd.say;
    // Files that are followed are not there yet to choose from, so they must have the first choice.
    return runInput(
      inputs,
      { observable: PREFERRED[0], ...options, body },
      (paths, rules) => filesToCheck(paths, rules, onFrame),
      frontEnd,
    );
  }
  return checkRecords({ records }, findInput, options, frontEnd);
}
