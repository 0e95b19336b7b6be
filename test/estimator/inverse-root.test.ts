import { expect, test } from 'vitest';
import {
  applyInverse,
  rootLength,
  writeInverseRoot,
} from '#dist/estimator/system/matrix-free/inverse-root.js';
import { chooseAlgebra } from '#dist/linalg/choose-algebra.js';
import { matrix } from '#dist/linalg/matrix.js';

test.each([1, 2, 7, 10])('the root of size %d applies the known inverse of second differences', (size) => {
  const block = matrix(size, size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) block.data[i * size + j] = [2, -1][Math.abs(i - j)] ?? 0;
  const inverse = (i, j) => ((Math.min(i, j) + 1) * (size - Math.max(i, j))) / (size + 1);
  const column = (value) => Array.from({ length: size }, (_, i) => expect.closeTo(value(i), 12));
  const [algebra, root] = [chooseAlgebra('wasm'), new Float64Array(rootLength(size))];
  algebra.cholesky(block);
  expect([...writeInverseRoot(algebra, block, root)]).toEqual(column((i) => inverse(i, i)));
  const units = [0, size - 1].map((j) => new Float64Array(size).fill(1, j, j + 1));
  applyInverse(root, ...units);
  expect(units.map((one) => [...one])).toEqual([0, size - 1].map((j) => column((i) => inverse(i, j))));
});
