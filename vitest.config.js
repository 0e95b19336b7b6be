import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const LONG_TESTS = 'test/**/*.long.test.ts';

const LONGEST_FILES = [
  'cli/replay',
  'library/library',
  'jobs/demo',
  'queue/connection',
  'cli/combine',
  'cli/earth',
  'dashboard/page-map',
  'cli/kills.long',
  'estimator/iterative.long',
  'run/event-time.long',
  'estimator/rungs.long',
  'estimator/estimation.long',
  'cli/earth.long',
  'jobs/demo.long',
  'queue/workers.long',
  'cli/reference-run.long',
  'dashboard/page-demo.long',
  'simulator/mapping-orbit.long',
];

/** Without the timings of an earlier run Vitest goes by file size, and may leave a long file to run last, alone. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const longest = LONGEST_FILES.flatMap((name) =>
      files.filter(({ moduleId }) => moduleId.endsWith(`/${name}.test.ts`)),
    );
    return [...new Set([...longest, ...(await super.sort(files))])];
  }
}

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [LONG_TESTS] } },
      { extends: true, test: { name: 'long', include: [LONG_TESTS] } },
    ],
    // The limits only catch hangs: speed is measured in benchmarks.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // One more than the cores of a small machine, since many tests wait for a process or a clock.
    maxWorkers: 3,
    sequence: { sequencer: LongestFirst },
    // Files share a process, and so its loaded and optimised code.
    isolate: false,
    // Node parses these at each start of the command, and the tests of TLS name their own.
    env: { NODE_EXTRA_CA_CERTS: '' },
    server: { deps: { external: [/\/dist\//] } },
  },
});
