// Prints the machine's dsyrk rate in GFLOP/s, on as many threads as the argument says: the best of a few tries.
import { matrix } from '../dist/linalg/matrix.js';
import { findSystemAlgebra } from '../dist/linalg/system-algebra.js';

const SIZE = 4000;
const DEPTH = 2000;
const TRIES = 4;

const algebra = findSystemAlgebra(Number(process.argv[2]));
let rate = null;
if (!('tried' in algebra)) {
  const rows = matrix(DEPTH, SIZE, new Float64Array(DEPTH * SIZE).map(Math.random));
  const sums = matrix(SIZE, SIZE);
  for (let i = 0; i < TRIES; i++) {
    const started = performance.now();
    algebra.addGram(1, rows, sums);
    rate = Math.max(rate, (SIZE * SIZE * DEPTH) / (performance.now() - started) / 1e6);
  }
}
console.log(JSON.stringify(rate));
