import type { Command } from 'commander';
import { type Observable, UNITS } from '../base/records.js';
import { median } from '../base/statistics.js';
import { Sky } from '../moon/sky.js';
import { checkStage } from '../streams/check-stage.js';
import { GroundTrack } from '../streams/ground-track.js';
import { Ledger } from '../streams/ledger.js';
import { Run } from '../streams/run.js';
import { describeManoeuvres, loadManoeuvres } from './load-manoeuvres.js';
import { requireObservable } from './input-rules.js';
import { filesToCheck } from './lunar-files.js';
import { addOptions, type OptionValues, resolveOptions } from './options.js';
import { present, speedOf } from './present.js';
import { printReport, writeSummary, writeTables } from './report.js';
import { describeSettings, newRunFolder, openRun } from './run-folder.js';
import { ARC_OPTIONS, CHECK_OPTIONS, preprocessingOf } from './run-options.js';
import { type OpenInput, runInput } from './run-input.js';
import { say } from './terminal.js';

const OPTIONS = {
  ...CHECK_OPTIONS,
  observable: {
    ...CHECK_OPTIONS.observable,
    help: `${CHECK_OPTIONS.observable.help}. By default the rate, or else one that the input has`,
    default: undefined,
  },
} as const;
type Options = Omit<OptionValues<typeof CHECK_OPTIONS>, 'observable'> & { observable?: Observable };

const PREFERRED: readonly Observable[] = ['rate', 'range', 'acceleration'];

async function conclude(ledger: Ledger, observable: Observable, simulated: boolean): Promise<void> {
  const sigmas: number[] = [];
  const agreements: number[] = [];
  for await (const { arc } of ledger.store.summaries()) {
    if (arc) sigmas.push(arc.sigma);
    if (arc?.orbitAgreement !== undefined) agreements.push(arc.orbitAgreement);
  }
  const [noise, orbitAgreement] = [sigmas, agreements].map((values) =>
    values.length > 0 ? median(values) : undefined,
  );
  await writeTables(ledger);
  await writeSummary(ledger, { sigma0: null, simulated, observable, noise, orbitAgreement });
  printReport(ledger, [
    `${ledger.tally.arcs} arcs${simulated ? ' of simulated data' : ''}`,
    ...(noise === undefined
      ? []
      : [`Noise of the ${observable}: ${noise.toPrecision(3)} ${UNITS[observable]} (median of the arcs)`]),
    ...(orbitAgreement === undefined
      ? []
      : [`Range and orbits agree to ${orbitAgreement.toPrecision(3)} m RMS (median of the arcs)`]),
  ]);
}

async function check(inputs: readonly string[], options: Options): Promise<void> {
  // Files that are followed are not there yet to choose from, so they must have the first choice.
  const input = await runInput(inputs, { observable: PREFERRED[0], ...options }, filesToCheck);
  const {
    observable = PREFERRED.find((name) => !input.files.some(({ lacks }) => lacks?.includes(name))) ?? 'rate',
  } = options;
  for (const file of input.files) requireObservable(file, observable);
  const manoeuvres = await loadManoeuvres(options);
  const settings = {
    ...describeSettings([...Object.keys(ARC_OPTIONS), 'observable'], { ...options, observable }),
    ...describeManoeuvres(manoeuvres),
    ...input.settings,
  };
  const store = await openRun(options.out ?? (await newRunFolder('check')), 'check', settings);
  let opened: OpenInput | undefined;
  try {
    opened = await input.open(store);
    const { source } = opened;
    if (!source.hasOrbits) say('The input does not hold both orbits, so the ranging is checked alone.');
    const sky = new Sky();
    const ground = source.hasOrbits && source.isLunar ? new GroundTrack(sky) : undefined;
    const ledger = new Ledger(store, ground);
    const { span, simulated } = source;
    const run = new Run({
      info: {
        mode: 'check',
        title: input.title,
        simulated,
        hasTrack: ground !== undefined,
        span,
        observable,
        degree: 0,
        frame: sky.description.frame,
      },
      source,
      preprocessing: preprocessingOf(options, source.hasOrbits, manoeuvres),
      ledger,
      stage: checkStage(ledger, observable),
      ground,
      speed: speedOf(options),
    });
    await present(run, options, () => conclude(ledger, observable, simulated));
  } finally {
    await opened?.close?.();
    await store.close();
  }
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('check the quality of the data, with no estimation and no model')
    .argument('[input...]', 'Level-1B or CSV files, or folders that hold them');
  addOptions(command, OPTIONS).action((inputs: string[], flags: Record<string, unknown>) =>
    check(inputs, resolveOptions(OPTIONS, flags)),
  );
}
