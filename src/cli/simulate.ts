import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../base/input-error.js';
import type { Warn } from '../formats/bytes.js';
import { formatGfc } from '../formats/gfc.js';
import { readGravityModel } from '../formats/gravity-model.js';
import { formatDay } from '../formats/level1b-writer.js';
import { readKernels } from '../formats/spice.js';
import { DEGREE, MOON_GM, MOON_RADIUS } from '../moon/constants.js';
import { type GravityField, withDegree } from '../moon/field.js';
import { ForceModel } from '../moon/forces.js';
import { Sky } from '../moon/sky.js';
import { DAY, toIso } from '../moon/time.js';
import { formation, type InitialOrbit } from '../simulator/formation.js';
import { mappingOrbit } from '../simulator/mapping-orbit.js';
import { simulateDays, type Simulation } from '../simulator/simulation.js';
import { syntheticMoon } from '../simulator/synthetic-moon.js';
import { addOptions, resolveOptions } from './options.js';
import { claimFolder, TRUTH_FILE, writeDay } from './simulate-folder.js';
import { SIMULATE_OPTIONS, type SimulateOptions, SYNTHETIC_DEGREE } from './simulate-options.js';
import { ProgressBar, say, warn } from './terminal.js';

export { SIMULATE_OPTIONS, type SimulateOptions };

export interface SimulationListener {
  warn: Warn;
  /** After each day is on disk, with the share of the simulation that is done. */
  onDay?: (folder: string, fraction: number) => void;
}

/** Lunar models differ from each other by far less than this share, in GM and in radius. */
const LUNAR_TOLERANCE = 0.01;

async function trueField({ truth, degree, seed }: SimulateOptions, report: Warn): Promise<GravityField> {
  if (truth === undefined) return syntheticMoon(degree ?? SYNTHETIC_DEGREE, seed);
  const field = await readGravityModel(truth, report);
  const { gm, radius } = field;
  if (Math.max(Math.abs(gm / MOON_GM - 1), Math.abs(radius / MOON_RADIUS - 1)) > LUNAR_TOLERANCE)
    throw InputError.at(
      truth,
      undefined,
      `is not a model of the Moon: GM ${gm.toExponential(4)} m³/s², radius ${radius} m`,
    );
  if (degree !== undefined && degree > field.degree)
    report(`${truth}: ends at degree ${field.degree}, below --degree ${degree}`);
  return withDegree({ ...field, errors: undefined }, Math.min(degree ?? Infinity, field.degree));
}

function givenOrbit(
  state: number[] | undefined,
  elements: number[] | undefined,
  suffix: string,
): InitialOrbit | undefined {
  if (state && elements) throw new InputError(`give --state${suffix} or --elements${suffix}, not both`);
  if (state)
    return { position: Float64Array.from(state.slice(0, 3)), velocity: Float64Array.from(state.slice(3)) };
  if (!elements) return undefined;
  const [inclination, node, periapsis, meanAnomaly] = elements.slice(2).map((angle) => angle * DEGREE);
  return { semiMajorAxis: elements[0], eccentricity: elements[1], inclination, node, periapsis, meanAnomaly };
}

function plan(options: SimulateOptions, field: GravityField, sky: Sky): Simulation {
  const { start, sampling, seed } = options;
  const duration = options.days * DAY;
  const model = new ForceModel(field, sky, options);
  // Kernels that end too early fail here, before anything is written.
  for (const time of [start, start + duration]) model.setTime(time);
  const a = givenOrbit(options.state, options.elements, '');
  const b = givenOrbit(options.stateB, options.elementsB, '-b');
  if (b && !a)
    throw new InputError('a start for spacecraft B needs one for A too: give --state or --elements');
  const state = formation(
    model,
    start,
    a ?? mappingOrbit(field, options.forces, start, duration),
    b ?? options.separation,
  );
  const noise = {
    position: options.noisePosition,
    range: options.noiseRange,
    rate: options.noiseRate,
    acceleration: options.noiseAcceleration,
  };
  return { model, start, state, duration, sampling, noise, seed };
}

/** Everything that decides the day files, for the head of the true field. */
function settingsOf(
  options: SimulateOptions,
  { state, noise }: Simulation,
  sky: Sky,
): Record<string, string> {
  const stateOf = (i: number): string =>
    [...state.position.slice(i, i + 3), ...state.velocity.slice(i, i + 3)].join();
  return {
    comment: 'The true field of SIMULATED data, written by ebbflow simulate',
    body: 'moon',
    ...sky.description,
    start: toIso(options.start),
    days: String(options.days),
    sampling: String(options.sampling),
    seed: String(options.seed),
    forces: options.forces.join() || 'none',
    k2: String(options.k2),
    k3: String(options.k3),
    ...Object.fromEntries(Object.entries(noise).map(([name, sigma]) => [`noise_${name}`, String(sigma)])),
    state_a: stateOf(0),
    state_b: stateOf(3),
    gzip: String(options.gzip),
  };
}

/** Writes the true field and then the day folders into `options.out`. */
export async function simulateInto(
  options: SimulateOptions,
  listener: SimulationListener,
): Promise<{ truth: GravityField; truthPath: string; records: number }> {
  const { out } = options;
  const truth = await trueField(options, listener.warn);
  const sky = new Sky(await readKernels(options.kernel));
  const simulation = plan(options, truth, sky);
  let records = 0;
  for (const day of simulateDays(simulation)) {
    // Only now, so that an orbit which fails on its first day leaves nothing behind.
    if (records === 0) await claimFolder(out, formatGfc(truth, settingsOf(options, simulation, sky)));
    const files = formatDay(day, simulation.noise);
    await writeDay(out, files, options.gzip);
    records += day.ranging.length;
    listener.onDay?.(files.folder, (records * simulation.sampling) / simulation.duration);
  }
  return { truth, truthPath: join(out, TRUTH_FILE), records };
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .description('write simulated Level-1B day files and their true field');
  addOptions(command, SIMULATE_OPTIONS).action(async (flags: Record<string, unknown>) => {
    const options = resolveOptions(SIMULATE_OPTIONS, flags);
    const bar = new ProgressBar();
    const { truth, records } = await simulateInto(options, {
      warn,
      onDay: (folder, fraction) => bar.update(fraction, folder),
    });
    say(
      `Simulated ${records} ranging records in ${truth.name}, to degree ${truth.degree}, into ${options.out}`,
    );
  });
}
