// Builds dist/: the JavaScript, the WebAssembly kernels and the page. Name steps to run only those.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { requireNode } from '../src/cli/node-version.js';

requireNode();
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function run(script, ...args) {
  const { status } = spawnSync(process.execPath, [`node_modules/${script}`, ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function assemble(source, output) {
  const flags = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--importMemory'];
  // 112 warns of SIMD values in exports, even in those between a kernel's own files.
  run('assemblyscript/bin/asc.js', source, '--outFile', output, '--disableWarning', '112', ...flags);
}

/** For maps as PNG. The atlas is 8 MB, too much to install for one of its files. */
function extractCoastlines() {
  const require = createRequire(import.meta.url);
  const { coordinates } = require('topojson-client').mesh(require('world-atlas/land-110m.json'));
  const rounded = (_key, value) => (typeof value === 'number' ? Number(value.toFixed(3)) : value);
  writeFileSync('dist/formats/maps/coastlines.json', JSON.stringify(coordinates, rounded));
}

const steps = {
  code() {
    run('typescript/bin/tsc');
    extractCoastlines();
    run('vite/bin/vite.js', 'build', 'src/cli', '--logLevel', 'warn');
    chmodSync('dist/cli/main.js', 0o755);
  },
  wasm() {
    assemble('src/physics/assembly/series.ts', 'dist/physics/series.wasm');
    assemble('src/physics/assembly/gridded.ts', 'dist/physics/gridded.wasm');
    assemble('src/estimator/arc/assembly/arc-products.ts', 'dist/estimator/arc/arc-products.wasm');
    assemble(
      'src/estimator/system/matrix-free/assembly/rough-rows.ts',
      'dist/estimator/system/rough-rows.wasm',
    );
    assemble('src/linalg/assembly/vectors.ts', 'dist/linalg/vectors.wasm');
    assemble('src/linalg/assembly/multiply.ts', 'dist/linalg/multiply.wasm');
  },
  page() {
    run('vite/bin/vite.js', 'build', 'src/dashboard/client', '--logLevel', 'warn');
  },
};

const named = process.argv.slice(2);
if (named.length === 0) rmSync('dist', { recursive: true, force: true });
for (const step of named.length > 0 ? named : Object.keys(steps)) steps[step]();
if (named.length === 0) writeFileSync('dist/.built', '');
