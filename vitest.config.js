import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // The limits only catch hangs: speed is measured in benchmarks.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    // Files share a process, and so its loaded and optimised code.
    isolate: false,
    server: { deps: { external: [/\/dist\//] } },
  },
});
