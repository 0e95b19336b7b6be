import type { Command } from 'commander';
import { InputError } from '../base/input-error.js';
import type { Level1bFile } from '../formats/level1b.js';
import { catalogue, fileSource } from '../streams/file-source.js';
import type { Source } from '../streams/source.js';
import { estimate } from './estimate.js';
import { readLunarModel } from './lunar-model.js';
import { addOptions, resolveOptions } from './options.js';
import { describeSettings } from './run-folder.js';
import { REPLAY_OPTIONS, type ReplayOptions, timeWindowOf } from './run-options.js';
import { warn } from './terminal.js';

function requireLunarOrbits(inputs: readonly string[], files: readonly Level1bFile[]): void {
  const earthly = files.find(({ mission }) => mission !== 'GRAIL');
  if (earthly)
    throw InputError.at(
      earthly.path,
      undefined,
      `${earthly.mission} orbits the Earth: its files can be checked, but give no lunar gravity field`,
    );
  const fixed = files.find(({ frame }) => frame === 'body-fixed');
  if (fixed)
    throw InputError.at(fixed.path, undefined, 'the orbit is Moon-fixed; the inertial one (GNI1B) is needed');
  for (const craft of ['A', 'B']) {
    if (!files.some(({ stream }) => stream === `orbit-${craft.toLowerCase()}`)) {
      throw InputError.at(
        inputs.join(', '),
        undefined,
        `holds no orbit file (GNI1B) of spacecraft ${craft} for the time of the ranging`,
      );
    }
  }
}

export async function lunarSource(
  inputs: readonly string[],
  options: Pick<ReplayOptions, 'from' | 'to'>,
): Promise<Source> {
  const window = timeWindowOf(options);
  const files = await catalogue(inputs, window, warn);
  requireLunarOrbits(inputs, files);
  return fileSource(files, window, warn);
}

export function addReplayCommand(program: Command): void {
  const command = program
    .command('replay')
    .description('replay Level-1B records into a live gravity solution')
    .argument('<input...>', 'Level-1B files, plain or gzipped, or folders that hold them at any depth');
  addOptions(command, REPLAY_OPTIONS).action(async (inputs: string[], flags: Record<string, unknown>) => {
    const options = resolveOptions(REPLAY_OPTIONS, flags);
    const source = await lunarSource(inputs, options);
    const reference = options.reference === undefined ? undefined : await readLunarModel(options.reference);
    await estimate(
      { source, title: inputs.join(', '), reference, settings: describeSettings(['from'], options) },
      options,
    );
  });
}
