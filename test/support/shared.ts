import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test, type TestContext } from 'vitest';
import { NEEDS_SHARED, sharedFolder } from '../../scripts/shared-folder.js';

/** A path under the folder of reference values and public data, which is not part of the project. */
export const shared = (path: string) => join(sharedFolder, path);

/** The JSON report leaves out a skip's note, so the reason also goes into `meta`, for scripts/refuse-skips.js. */
export function skipUnless(context: TestContext, present: boolean, reason: string) {
  if (present) return;
  Object.assign(context.task.meta, { skipReason: reason });
  context.skip(reason);
}

/** A `test` that is skipped, with the reason, when something it needs is absent. */
export function testNeeding(present: boolean, reason: string) {
  return (name: string, body: () => unknown) =>
    test(name, async (context) => {
      skipUnless(context, present, reason);
      await body();
    });
}

const hasShared = existsSync(shared('reference')) && existsSync(shared('data'));
export const sharedTest = testNeeding(hasShared, NEEDS_SHARED);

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
