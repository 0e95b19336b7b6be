import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // The limits only catch hangs: speed is measured in benchmarks.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
    server: { deps: { external: [/\/dist\//] } },
  },
});
