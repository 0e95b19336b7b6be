import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { InputError } from '../base/input-error.js';
import type { SourceItem } from '../base/records.js';
import { DAY, fromIso, toIso } from '../moon/time.js';
import { catalogue, fileSource } from '../streams/file-source.js';
import { type Lane, mergeByTime } from '../streams/merge-by-time.js';
import type { Source } from '../streams/source.js';
import { estimate } from './estimate.js';
import { addOptions, flagOf, type OptionValues, resolveOptions } from './options.js';
import { newRunFolder } from './run-folder.js';
import { REPLAY_OPTIONS } from './run-options.js';
import { readScenario } from './scenario-file.js';
import { TRUTH_FILE } from './simulate-folder.js';
import { SIMULATE_OPTIONS } from './simulate-options.js';
import { warn } from './terminal.js';

const SCENARIO = fileURLToPath(new URL('../../replay/demo.json', import.meta.url));
const MAIN = fileURLToPath(new URL('main.js', import.meta.url));
const START = fromIso(SIMULATE_OPTIONS.start.default)!;
const POLL_MS = 50;
/** Seconds by which a day's orbit tags may precede its midnight. */
const DAY_OVERLAP = 60;

const { from: _from, to: _to, reference: _reference, ...ESTIMATE_OPTIONS } = REPLAY_OPTIONS;
const DEMO_OPTIONS = {
  days: SIMULATE_OPTIONS.days,
  seed: SIMULATE_OPTIONS.seed,
  ...ESTIMATE_OPTIONS,
} as const;
type DemoOptions = OptionValues<typeof DEMO_OPTIONS>;

/** The demo's scenario gives its defaults. */
function demoOptions(): typeof DEMO_OPTIONS {
  const defaults = Object.entries(readScenario(SCENARIO, DEMO_OPTIONS));
  const changed = defaults.map(([name, value]) => [
    name,
    { ...DEMO_OPTIONS[name as keyof DemoOptions], default: value },
  ]);
  return { ...DEMO_OPTIONS, ...(Object.fromEntries(changed) as object) };
}

/** The simulator in a process of its own, so that the replay can begin with the first day. */
class Simulator {
  private readonly child;
  private failure?: Error;

  constructor(
    readonly folder: string,
    { days, seed, degree, forces, k2, k3, kernel }: DemoOptions,
  ) {
    const settings = { out: folder, days, seed, degree, forces: forces.join() || 'none', k2, k3 };
    const flags = [
      ...Object.entries(settings).map(([name, value]) => `${flagOf(name)}=${value}`),
      ...kernel.map((path) => `--kernel=${path}`),
    ];
    let messages = '';
    this.child = spawn(process.execPath, [MAIN, 'simulate', ...flags], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    this.child.stderr.on('data', (chunk: Buffer) => (messages += chunk.toString()));
    this.child.on('error', (error) => (this.failure = error));
    this.child.on('close', (status) => {
      const cause = /^error: (.*)$/m.exec(messages)?.[1] ?? 'it ended early';
      this.failure = new (status === 2 ? InputError : Error)(`the simulation failed: ${cause}`);
    });
  }

  /** Resolves to the path once it is there. */
  async output(name: string): Promise<string> {
    const path = join(this.folder, name);
    while (!existsSync(path)) {
      if (this.failure) throw this.failure;
      await sleep(POLL_MS);
    }
    return path;
  }

  stop(): void {
    this.child.kill();
  }
}

function simulatedSource(simulator: Simulator, days: number): Source {
  async function* readDay(midnight: number): AsyncGenerator<readonly SourceItem[]> {
    const folder = await simulator.output(toIso(midnight).slice(0, 10).replaceAll('-', '_'));
    yield* fileSource(await catalogue([folder], {}, warn), {}, warn).read(-Infinity);
  }
  const lanes = Array.from({ length: Math.ceil(days) }, (_, day): Lane => ({
    start: START + day * DAY - DAY_OVERLAP,
    open: () => readDay(START + day * DAY),
  }));
  return {
    span: { start: START, end: START + days * DAY },
    hasOrbits: true,
    isLunar: true,
    simulated: true,
    read: (from) => mergeByTime(lanes.filter(({ start }) => start + 2 * DAY > from)),
  };
}

async function demo(options: DemoOptions): Promise<void> {
  const out = options.out ?? (await newRunFolder('demo'));
  const simulator = new Simulator(join(out, 'simulated'), options);
  try {
    const reference = await simulator.output(TRUTH_FILE);
    await estimate(simulatedSource(simulator, options.days), 'Demo: a synthetic Moon', {
      ...options,
      out,
      reference,
      from: undefined,
      to: undefined,
    });
  } finally {
    simulator.stop();
  }
}

export function addDemoCommand(program: Command): void {
  const specs = demoOptions();
  const command = program
    .command('demo')
    .description('simulate a mission over a synthetic Moon and replay it into the dashboard');
  addOptions(command, specs).action((flags: Record<string, unknown>) => {
    const options = resolveOptions(specs, flags);
    // The scenario's pace is for watching.
    return demo(options.headless && flags.speed === undefined ? { ...options, speed: 'max' } : options);
  });
}
