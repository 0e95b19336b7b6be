import { Command, Option } from 'commander';
import { withoutPasswords } from '../base/address.js';
import { DESCRIPTION, VERSION } from '../base/version.js';
import { check } from '../jobs/check/check.js';
import { clone } from '../jobs/clone.js';
import { combineRuns } from '../jobs/combine.js';
import { compare } from '../jobs/compare.js';
import { demo } from '../jobs/demo/demo.js';
import { download, DOWNLOAD_NAMES } from '../jobs/download.js';
import { feed } from '../jobs/feed.js';
import { grid } from '../jobs/grid/grid.js';
import { replay } from '../jobs/replay/replay.js';
import { residuals } from '../jobs/residuals.js';
import { simulate } from '../jobs/simulate/simulate.js';
import { spectrum } from '../jobs/spectrum.js';
import { study } from '../jobs/study/study.js';
import { validate } from '../jobs/validate/validate.js';
import { view } from '../jobs/view.js';
import { work } from '../jobs/worker.js';
import { CHECK_OPTIONS } from '../options/check-options.js';
import { CLONE_OPTIONS } from '../options/clone-options.js';
import { COMBINE_OPTIONS } from '../options/combine-options.js';
import {
  flagOf,
  type OptionSpecs,
  type OptionValues,
  resolveOptions,
  shownDefault,
} from '../options/declare.js';
import { demoOptions } from '../options/demo-options.js';
import { DOWNLOAD_OPTIONS } from '../options/download-options.js';
import { FEED_OPTIONS } from '../options/feed-options.js';
import { GRID_OPTIONS, SPECTRUM_OPTIONS } from '../options/field-options.js';
import { RESIDUALS_OPTIONS } from '../options/residuals-options.js';
import { REPLAY_OPTIONS, VIEW_OPTIONS } from '../options/run-options.js';
import { SIMULATE_OPTIONS } from '../options/simulate-options.js';
import { STUDY_OPTIONS } from '../options/study-options.js';
import { builtInStudies } from '../options/study-scenario.js';
import { COMPARE_OPTIONS, VALIDATE_OPTIONS } from '../options/validate-options.js';
import { WORKER_OPTIONS } from '../options/worker-options.js';
import { exitStrictly, show, TERMINAL, writeOut } from './terminal.js';

type Flags = Readonly<Record<string, unknown>>;

const RECORDS = 'Level-1B or CSV files, or folders that hold them';
const MODEL = 'a .gfc, SHADR, .cof, GSM or plain-text file';

function addOptions(command: Command, specs: OptionSpecs): void {
  for (const [name, spec] of Object.entries(specs)) {
    const shown = shownDefault(specs, name);
    const option = new Option(
      spec.value === undefined ? flagOf(name) : `${flagOf(name)} <${spec.value}>`,
      shown === '' ? spec.help : `${spec.help} (default: ${shown})`,
    );
    if (spec.repeats)
      option.argParser((value: string, earlier: string[] | undefined) => [...(earlier ?? []), value]);
    else if (spec.value === 'file' && name !== 'out')
      option.argParser((value: string, earlier: string | undefined) => {
        if (earlier !== undefined && earlier !== value)
          TERMINAL.warn(`${flagOf(name)} takes one file, so ${earlier} is passed over for ${value}`);
        return value;
      });
    command.addOption(option);
  }
}

export function commandLine(): Command {
  const program = new Command('ebbflow').description(DESCRIPTION).version(VERSION).exitOverride();
  program.configureOutput({
    writeOut,
    // The value of a misspelt option may be a secret.
    outputError: (message, write) =>
      write(withoutPasswords(message.replace(/(unknown option '[^=']*)=.*'/, "$1'"))),
  });

  /** `job` gets the arguments as one list, the checked options, and the flags as they were given. */
  function add<S extends OptionSpecs>(
    name: string,
    description: string,
    specs: S,
    job: (args: string[], options: OptionValues<S>, flags: Flags) => Promise<unknown>,
  ): Command {
    const command = program.command(name).description(description);
    addOptions(command, specs);
    return command.action(async () => {
      const flags = command.opts<Flags & { input?: string[] }>();
      // Arguments take the place of a scenario's input, but not of that which the same command line gives.
      await job([...(flags.input ?? []), ...command.args], resolveOptions(specs, flags), flags);
    });
  }

  add(
    'demo',
    'simulate a mission over a made-up Moon, or that of --truth, and replay it into the dashboard',
    demoOptions(),
    (_args, _options, flags) => show(demo(flags, TERMINAL)),
  );
  add('replay', 'replay Level-1B records into a live gravity solution', REPLAY_OPTIONS, (inputs, options) =>
    show(replay(inputs, options, TERMINAL), options),
  ).argument(
    '[input...]',
    'Level-1B or CSV files, plain or gzipped, folders that hold them at any depth, or a stored run',
  );
  add(
    'check',
    'find the faults in the data, and raise alarms; it estimates nothing, and needs no model',
    CHECK_OPTIONS,
    (inputs, options) => show(check(inputs, options, TERMINAL), options),
  ).argument('[input...]', RECORDS);
  add(
    'feed',
    'play Level-1B files into a run that was started with --listen',
    FEED_OPTIONS,
    (inputs, options) => feed(inputs, options, TERMINAL),
  ).argument('<input...>', RECORDS);
  add(
    'download',
    'bring days of the GRAIL archive, its manoeuvre logs, kernels, gravity models and topography, or a day of GRACE, into a cache',
    DOWNLOAD_OPTIONS,
    (names, options) => download(names, options, TERMINAL),
  ).argument('[name...]', DOWNLOAD_NAMES.join(', '));
  add('view', 'open a stored run or a gravity model in the dashboard', VIEW_OPTIONS, ([path], options) =>
    show(view(path, options, TERMINAL)),
  ).argument('<run|model>', 'the --out folder of demo, replay or check, finished or not; or a gravity model');
  add(
    'residuals',
    "write a stored run's ranging residuals, with their places, as CSV",
    RESIDUALS_OPTIONS,
    ([run], options) => residuals(run, options, TERMINAL),
  ).argument('<run>', 'the --out folder of demo, replay, or check with --prior');
  add('simulate', 'write simulated Level-1B day files and their true field', SIMULATE_OPTIONS, (_, options) =>
    simulate(options, TERMINAL),
  );
  add('compare', 'compare two gravity models, degree by degree', COMPARE_OPTIONS, ([a, b], { json }) =>
    compare(a, b, json, TERMINAL),
  )
    .argument('<a>', `${MODEL}; gives the signal, the GM and the radius`)
    .argument('<b>', 'the model to subtract');
  add(
    'spectrum',
    "a model's power and errors by degree, and how it follows the relief or a second model",
    SPECTRUM_OPTIONS,
    ([model], options) => spectrum(model, options, TERMINAL),
  ).argument('<model|run>', `${MODEL}; or the folder of a run`);
  add(
    'grid',
    "map a model's gravity, selenoid, Bouguer disturbance, gradients, errors or degree strength",
    GRID_OPTIONS,
    ([model], options) => grid(model, options, TERMINAL),
  ).argument('<model|run>', `${MODEL}; or the folder of a run, whose errors have their correlations`);
  add(
    'validate',
    'judge gravity models by their ranging residuals on the same arcs',
    VALIDATE_OPTIONS,
    (inputs, options) => validate(inputs, options, TERMINAL),
  ).argument('<input...>', 'Level-1B files, or folders that hold them');
  add(
    'study',
    'simulate and recover a field in several ways, and write a table and a report',
    STUDY_OPTIONS,
    ([scenario], options, flags) => study(scenario, options, flags, TERMINAL),
  )
    .argument('<scenario>', 'a JSON file, or the name of a built-in study')
    .addHelpText('after', () => `\nBuilt-in studies: ${builtInStudies().join(', ')}`);
  add(
    'clone',
    'make a wrong prior: each coefficient of a model off by its error, with a random sign',
    CLONE_OPTIONS,
    ([model], options) => clone(model, options, TERMINAL),
  ).argument('<model>', MODEL);
  add('worker', 'take spans of arcs from runs that have --queue', WORKER_OPTIONS, (_, options) =>
    // BullMQ's own connection would wait for ever for a Redis that has gone.
    work(options, TERMINAL).then(() => process.exit()),
  );
  add(
    'combine',
    'add the normal equations of several runs, and solve them',
    COMBINE_OPTIONS,
    async (runs, options) => {
      const doubts = await combineRuns(runs, options, TERMINAL);
      if (options.strict) exitStrictly(doubts.length > 0);
    },
  ).argument('<run...>', 'folders of runs that had --export, or their normals/');
  return program;
}
