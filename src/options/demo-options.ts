import { type OptionValues, resolveOptions } from './declare.js';
import { FAULT_OPTIONS } from './fault-options.js';
import { ESTIMATE_OPTIONS } from './run-options.js';
import { builtInScenario, readScenario } from './scenario-file.js';
import { SIMULATE_OPTIONS } from './simulate-options.js';

type Given = Readonly<Record<string, unknown>>;

/** The default degree where the scenario's would take too long: a dense solver keeps up with it. */
const MODEST_DEGREE = 36;
/** Those of a stored demo from before there were two Moons, so that the same command still resumes it. */
const FIRST_DEFAULTS = {
  moon: 'synthetic',
  degree: MODEST_DEGREE,
  estimate: 'none',
  faults: 'all',
  noisePosition: 10,
  sigmaPosition: 10,
};

const { days, sampling, seed, moon, noisePosition } = SIMULATE_OPTIONS;
export const DEMO_MISSION_OPTIONS = { days, sampling, seed, moon, noisePosition, ...FAULT_OPTIONS } as const;
const DEMO_OPTIONS = {
  ...DEMO_MISSION_OPTIONS,
  truth: {
    ...SIMULATE_OPTIONS.truth,
    help: 'a lunar gravity model to fly in, to --degree, in the place of the built-in Moon',
  },
  ...ESTIMATE_OPTIONS,
  degree: {
    ...ESTIMATE_OPTIONS.degree,
    help: `highest degree, simulated and estimated. Fewer --days, a longer --sampling, --solver dense or --export lower the default to ${MODEST_DEGREE}`,
  },
} as const;
export type DemoOptions = OptionValues<typeof DEMO_OPTIONS>;

/** The demo's scenario gives its defaults, but for the `others`. */
export function demoOptions(others: Given = {}): typeof DEMO_OPTIONS {
  const defaults = Object.entries({ ...readScenario(builtInScenario('demo'), DEMO_OPTIONS), ...others });
  const changed = defaults.map(([name, value]) => [
    name,
    { ...DEMO_OPTIONS[name as keyof DemoOptions], default: value },
  ]);
  return { ...DEMO_OPTIONS, ...(Object.fromEntries(changed) as object) };
}

/** A default gives way where it does not suit the flags, or the `stored` settings of the run in `--out`. */
export function resolveDemoOptions(flags: Given, stored?: Given): DemoOptions {
  // With no spells by default, a rate shows that they were asked for.
  const withoutSpells = demoOptions({ noisySpellsPerDay: 0 });
  const [usual, asked] = [{}, flags].map((given) => resolveOptions(withoutSpells, given));
  // Gaps between the tracks or the records leave the high degrees open, and the iteration crawls.
  const coversFinely = asked.days >= usual.days && asked.sampling <= usual.sampling;
  const needsMatrix = asked.solver === 'dense' || asked.export;
  const defaults = {
    ...((needsMatrix || !coversFinely) && { degree: MODEST_DEGREE }),
    ...(!asked.forces.includes('tides') && { estimate: 'none' }),
    ...(asked.noisySpellsPerDay > 0 && { faults: 'all' }),
    ...(stored && !('moon' in stored) && FIRST_DEFAULTS),
  };
  return resolveOptions(demoOptions(defaults), flags);
}
