// The folder of reference values and public data, which is not part of the project.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const sharedFolder = resolve(
  process.env.EBBFLOW_SHARED ?? fileURLToPath(new URL('../../shared', import.meta.url)),
);

/** The reason of a test that is skipped for want of it. */
export const NEEDS_SHARED = 'needs the reference values and public data in ../shared';
