import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BATCH_ROWS, NormalAccumulator } from '#dist/estimator/system/dense/accumulator.js';
import { localTasks } from '../support/mission.js';

/** A whole batch of rows in one unknown, each of which is `value`. */
const addBatch = (sums, value, ready?) =>
  sums.addRows(BATCH_ROWS, async (rows) => {
    await ready;
    rows.data.fill(value, 0, BATCH_ROWS);
    return {};
  });

test('whoever uses the sums sees the rows before, however late those are, and none after', async () => {
  const sums = new NormalAccumulator(1, localTasks());
  const late = nextTurn().then(() => nextTurn());
  const added = [addBatch(sums, 1, late), addBatch(sums, 2), addBatch(sums, 3)];
  const seen = sums.settled(() => nextTurn().then(() => sums.matrix.at(0, 0) / BATCH_ROWS));
  added.push(addBatch(sums, 4));
  expect(await seen).toBe(1 + 4 + 9);
  await Promise.all(added);
  expect(await sums.settled(() => sums.matrix.at(0, 0) / BATCH_ROWS)).toBe(1 + 4 + 9 + 16);
});

test('a use that fails spoils nothing, but rows that fail spoil the sums for good', async () => {
  const sums = new NormalAccumulator(1, localTasks());
  await expect(sums.settled(() => Promise.reject(new Error('singular')))).rejects.toThrow('singular');
  await addBatch(sums, 1);
  await expect(sums.addRows(1, () => Promise.reject(new Error('a thread died')))).rejects.toThrow(
    'a thread died',
  );
  await expect(sums.settled(() => undefined)).rejects.toThrow('a thread died');
  await expect(addBatch(sums, 1)).rejects.toThrow('a thread died');
});
