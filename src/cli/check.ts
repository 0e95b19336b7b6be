import type { Command } from 'commander';
import { UNITS } from '../base/records.js';
import { median } from '../base/statistics.js';
import { Sky } from '../moon/sky.js';
import { checkStage } from '../streams/check-stage.js';
import { catalogue } from '../streams/file-source.js';
import { GroundTrack } from '../streams/ground-track.js';
import { Ledger } from '../streams/ledger.js';
import { Run } from '../streams/run.js';
import { describeManoeuvres, loadManoeuvres } from './load-manoeuvres.js';
import { addOptions, resolveOptions } from './options.js';
import { present, speedOf } from './present.js';
import { printReport, writeSummary, writeTables } from './report.js';
import { describeSettings, newRunFolder, openRun } from './run-folder.js';
import { ARC_OPTIONS, CHECK_OPTIONS, type CheckOptions, preprocessingOf } from './run-options.js';
import { type OpenInput, runInput } from './run-input.js';
import { say, warn } from './terminal.js';

async function conclude(ledger: Ledger, { observable }: CheckOptions, simulated: boolean): Promise<void> {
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

async function check(inputs: readonly string[], options: CheckOptions): Promise<void> {
  const input = await runInput(inputs, options, (window) => catalogue(inputs, window, warn));
  const manoeuvres = await loadManoeuvres(options);
  const settings = {
    ...describeSettings([...Object.keys(ARC_OPTIONS), 'observable'], options),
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
    const { observable } = options;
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
    await present(run, options, () => conclude(ledger, options, simulated));
  } finally {
    await opened?.close?.();
    await store.close();
  }
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command('check')
    .description('check the quality of the data, with no estimation and no model')
    .argument('[input...]', 'Level-1B files, or folders that hold them');
  addOptions(command, CHECK_OPTIONS).action((inputs: string[], flags: Record<string, unknown>) =>
    check(inputs, resolveOptions(CHECK_OPTIONS, flags)),
  );
}
