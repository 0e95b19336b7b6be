import { InputError } from '../base/input-error.js';
import type { Level1bFile } from '../formats/level1b.js';
import { catalogue, type TimeWindow } from '../streams/file-source.js';
import { warn } from './terminal.js';

export function requireLunar({ path, mission, frame }: Level1bFile): void {
  if (mission !== 'GRAIL')
    throw InputError.at(
      path,
      undefined,
      `${mission} orbits the Earth: its files can be checked, but give no lunar gravity field`,
    );
  if (frame === 'body-fixed')
    throw InputError.at(path, undefined, 'the orbit is Moon-fixed; the inertial one (GNI1B) is needed');
}

/** The files of the inputs, which must hold the ranging and both orbits of a lunar mission. */
export async function lunarFiles(inputs: readonly string[], window: TimeWindow): Promise<Level1bFile[]> {
  const files = await catalogue(inputs, window, warn);
  files.forEach(requireLunar);
  for (const craft of ['A', 'B']) {
    if (!files.some(({ stream }) => stream === `orbit-${craft.toLowerCase()}`)) {
      throw InputError.at(
        inputs.join(', '),
        undefined,
        `holds no orbit file (GNI1B) of spacecraft ${craft} for the time of the ranging`,
      );
    }
  }
  return files;
}
