import type { Command } from 'commander';
import { DAY } from '../moon/time.js';
import { fileSource } from '../streams/file-source.js';
import type { Source } from '../streams/source.js';
import { estimate } from './estimate.js';
import { lunarFiles } from './lunar-files.js';
import { readLunarModel } from './lunar-model.js';
import { addOptions, resolveOptions } from './options.js';
import { runInput } from './run-input.js';
import { REPLAY_OPTIONS, type ReplayOptions, timeWindowOf } from './run-options.js';
import { warn } from './terminal.js';

export async function lunarSource(
  inputs: readonly string[],
  options: Pick<ReplayOptions, 'from' | 'to'>,
): Promise<Source> {
  const window = timeWindowOf(options);
  return fileSource(await lunarFiles(inputs, window), window, warn);
}

async function replay(inputs: readonly string[], options: ReplayOptions): Promise<void> {
  const input = await runInput(inputs, options, (window) => lunarFiles(inputs, window));
  const reference = options.reference === undefined ? undefined : await readLunarModel(options.reference);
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
    .argument('[input...]', 'Level-1B files, plain or gzipped, or folders that hold them at any depth');
  addOptions(command, REPLAY_OPTIONS).action((inputs: string[], flags: Record<string, unknown>) =>
    replay(inputs, resolveOptions(REPLAY_OPTIONS, flags)),
  );
}
