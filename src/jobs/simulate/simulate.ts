import { formatGfc } from '../../formats/gfc.js';
import { formatDay } from '../../formats/level1b-writer.js';
import { flagOf } from '../../options/declare.js';
import { faultRatesOf } from '../../options/fault-options.js';
import { SIMULATE_OPTIONS, type SimulateOptions } from '../../options/simulate-options.js';
import { toIso } from '../../physics/time.js';
import type { Thrust } from '../../simulator/disturbances.js';
import { faultsCsv } from '../../simulator/fault-list.js';
import { manoeuvresCsv } from '../../simulator/manoeuvre-table.js';
import { burnTimesOf, simulateDays, type Simulation } from '../../simulator/simulation.js';
import { writeResult } from '../../store/result-files.js';
import { TRUTH_COMMENT } from '../../store/result-names.js';
import { claimFolder, simulationDrafts, writeDay } from '../../store/simulated-folder.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardFolder } from '../shared/guard-outputs.js';
import { planSimulation } from './plan.js';

const ALWAYS_NAMED = [
  'mass',
  'area',
  'reflectivity',
  'noiseCorner',
  'orbitError',
  'timeBias',
  'dumpDays',
] as const;
/** Named where they are in use, so that a folder from a version without them still counts as the same simulation. */
const NAMED_IN_USE = ['weeklyBurns', 'trimSize', 'fuelUse', 'shape', 'thermalPush'] as const;

/** Everything that decides the day files, for the head of the true field. */
function settingsOf(options: SimulateOptions, { state, noise, model }: Simulation): Record<string, string> {
  const named = [
    ...ALWAYS_NAMED,
    ...NAMED_IN_USE.filter((name) => options[name] !== SIMULATE_OPTIONS[name].default),
    ...(options.thermalPush > 0 ? (['thermalLag'] as const) : []),
  ];
  const given = { ...options, dumpDays: options.dumpDays || 'none' };
  const stateOf = (i: number): string =>
    [...state.position.slice(i, i + 3), ...state.velocity.slice(i, i + 3)].join();
  return {
    comment: TRUTH_COMMENT,
    body: 'moon',
    ...model.sky.description,
    ...(options.mission && { mission: options.mission }),
    ...(options.mission && options.disturbances === 'all' && { disturbances: 'all' }),
    start: toIso(options.start),
    days: String(options.days),
    sampling: String(options.sampling),
    seed: String(options.seed),
    forces: options.forces.join() || 'none',
    k2: String(options.k2),
    k3: String(options.k3),
    ...Object.fromEntries(Object.entries(noise).map(([name, sigma]) => [`noise_${name}`, String(sigma)])),
    ...Object.fromEntries(
      named.map((name) => [flagOf(name).slice(2).replaceAll('-', '_'), String(given[name])]),
    ),
    faults_per_day:
      Object.entries(faultRatesOf(options))
        .map(([kind, rate]) => `${kind}=${rate}`)
        .join() || 'none',
    state_a: stateOf(0),
    state_b: stateOf(3),
    gzip: String(options.gzip),
  };
}

/** Writes the true field, the list of faults, and then the day folders. */
export async function simulate(options: SimulateOptions, { say, warn, progress }: FrontEnd): Promise<void> {
  const { out } = options;
  // The true field is never written over: `claimFolder` sees to that.
  await guardFolder(
    out,
    { files: filesAmong(SIMULATE_OPTIONS, options) },
    ['faults', 'manoeuvres'],
    await simulationDrafts(out),
  );
  const simulation = await planSimulation(options, warn);
  const truth = simulation.model.field;
  const hasManoeuvres = Boolean(options.dumpDays || simulation.fuel) || burnTimesOf(simulation).length > 0;
  const decided: Thrust[] = [];
  let records = 0;
  for (const day of simulateDays(simulation)) {
    // Only now, so that an orbit which fails on its first day leaves nothing behind.
    if (records === 0) {
      await claimFolder(out, formatGfc(truth, settingsOf(options, simulation)));
      if (options.faults.length > 0) await writeResult(out, 'faults', [faultsCsv(simulation)]);
    }
    decided.push(...day.decided);
    if (hasManoeuvres && (records === 0 || day.decided.length > 0))
      await writeResult(out, 'manoeuvres', manoeuvresCsv(simulation, decided));
    const files = formatDay(day, simulation.noise);
    await writeDay(out, files, options.gzip);
    records += day.ranging.length;
    progress((records * simulation.sampling) / simulation.duration, files.folder);
  }
  say(`Simulated ${records} ranging records in ${truth.name}, to degree ${truth.degree}, into ${out}`);
}
