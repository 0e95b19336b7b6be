import type { Command } from 'commander';
import { readKernels } from '../formats/spice.js';
import type { GravityField } from '../moon/field.js';
import { DAY } from '../moon/time.js';
import { fileSource } from '../streams/file-source.js';
import type { Source } from '../streams/source.js';
import { estimate } from './estimate.js';
import { type InputOptions, inputRules } from './input-rules.js';
import { lunarFiles } from './lunar-files.js';
import { readLunarModel } from './lunar-model.js';
import { inRunConventions } from './model-conventions.js';
import { addOptions, resolveOptions } from './options.js';
import { runInput } from './run-input.js';
import { REPLAY_OPTIONS, type ReplayOptions } from './run-options.js';
import { warn } from './terminal.js';

async function referenceOf(options: ReplayOptions): Promise<GravityField | undefined> {
  const { reference: path, kernel } = options;
  if (path === undefined) return undefined;
  return inRunConventions(
    path,
    await readLunarModel(path),
    { settings: options, kernels: await readKernels(kernel) },
    warn,
  );
}

export async function lunarSource(inputs: readonly string[], options: InputOptions): Promise<Source> {
  const rules = await inputRules(options, warn);
  return fileSource(await lunarFiles(inputs, rules), rules);
}

async function replay(inputs: readonly string[], options: ReplayOptions): Promise<void> {
  const input = await runInput(inputs, options, lunarFiles);
  const reference = await referenceOf(options);
  const endless = (options.follow || options.listen) && {
    refinePeriod: options.refineDays * DAY,
    settings: { ...input.settings, refineDays: String(options.refineDays) },
  };
  await estimate({ ...input, reference, ...endless }, options);
}

export function addReplayCommand(program: Command): void {
  const command = program
    .command('replay')
    .description('replay Level-1B records into a live gravity solution')
    .argument(
      '[input...]',
      'Level-1B or CSV files, plain or gzipped, or folders that hold them at any depth',
    );
  addOptions(command, REPLAY_OPTIONS).action((inputs: string[], flags: Record<string, unknown>) =>
    replay(inputs, resolveOptions(REPLAY_OPTIONS, flags)),
  );
}
