import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'vitest';

const root = resolve(
  process.env.EBBFLOW_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url)),
);

/** A path under the folder of reference values and public data, which is not part of the project. */
export const shared = (path: string) => join(root, path);

/** A `test` that is skipped, with the reason, when something it needs is absent. */
export function testNeeding(present: boolean, reason: string) {
  return (name: string, body: () => unknown) =>
    test(name, async (context) => {
      context.skip(!present, reason);
      await body();
    });
}

export const hasShared = existsSync(shared('reference')) && existsSync(shared('data'));
export const sharedTest = testNeeding(hasShared, 'needs the reference values and public data in ../shared');

/** The rows of a table of numbers under ../shared, without its # comments. */
export function sharedTable(path: string) {
  return readFileSync(shared(path), 'utf8')
    .split('\n')
    .filter((line) => line.trim() !== '' && !line.startsWith('#'))
    .map((line) =>
      line
        .trim()
        .split(/[\s,]+/)
        .map(Number),
    );
}
