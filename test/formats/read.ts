import { writeFileSync } from 'node:fs';
import { inspectLevel1b, readLevel1b } from '#dist/formats/level1b.js';
import { scratchFolder } from '../support/command.js';

/** Call at the top of a test file. Gives a function that writes a scratch file and returns its path. */
export function scratchFiles() {
  const scratch = scratchFolder();
  return (content: string | Uint8Array, name = 'sample') => {
    writeFileSync(scratch(name), content);
    return scratch(name);
  };
}

/** A Level-1B file, whole. */
export async function readAll(path: string) {
  const file = await inspectLevel1b(path);
  const warnings: string[] = [];
  const items = [];
  for await (const batch of readLevel1b(file, (warning) => warnings.push(warning))) items.push(...batch);
  return { file, items, warnings };
}
