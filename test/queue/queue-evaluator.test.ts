// The exchange without Redis: the test hands each span to a computer itself.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STREAMING } from '#dist/estimator/driver/state.js';
import { Exchange } from '#dist/store/exchange.js';
import { QueueEvaluator } from '#dist/queue/queue-evaluator.js';
import { SpanComputer } from '#dist/queue/span-computer.js';
import { scratchFolder } from '../support/command.js';
import { arcsOf, localEstimator, localTasks, problemOf, simulateMission } from '../support/mission.js';

const scratch = scratchFolder();
const { truth, records } = simulateMission({ days: 0.4, degree: 6 });
const arcs = arcsOf(records);
const problem = problemOf(truth, { degree: 6 });

async function equationsOf(evaluator?) {
  const estimator = await localEstimator(problem, { evaluator });
  const added = arcs.map((arc) => estimator.add(arc));
  estimator.flush();
  await Promise.all(added);
  return estimator.snapshot(STREAMING, ({ dense, matrix }) => ({
    ...dense.totals,
    diagonal: matrix.diagonal(),
  }));
}

/** `handle` gets a function that computes the span, and one that damages its files of a kind. */
async function throughFiles(name: string, handle) {
  mkdirSync(scratch(name));
  const exchange = new Exchange(scratch(name));
  const warnings: string[] = [];
  let offers = 0;
  const offer = (span: string) =>
    handle(
      offers++,
      async () => {
        const task = await exchange.span(span);
        await new SpanComputer({ tasks: localTasks(), threads: 1, arcsAhead: 2 }).compute(
          exchange,
          span,
          task,
          await exchange.model(task.modelId),
          () => undefined,
        );
      },
      (kind: string) => {
        const file = join(
          exchange.folder,
          readdirSync(exchange.folder).find((one) => one.startsWith(span) && one.endsWith(kind))!,
        );
        const bytes = readFileSync(file);
        bytes[100] ^= 1;
        writeFileSync(file, bytes);
      },
    );
  const options = { spanArcs: 4, maxSpans: 3, warn: (message: string) => warnings.push(message) };
  const sums = await equationsOf((target) => new QueueEvaluator(target, exchange, { offer }, options));
  const expected = await equationsOf();
  expect(sums.arcs).toBe(arcs.length);
  expect(sums.rightSide).toEqual(expected.rightSide);
  sums.diagonal.forEach((value, i) => expect(value / expected.diagonal[i]).toBeCloseTo(1, 12));
  return warnings;
}

test('a span that two workers compute counts once', async () => {
  expect(await throughFiles('twice', (_, compute) => Promise.all([compute(), compute()]))).toEqual([]);
});

test.each(['matrix', 'result'])('a damaged %s is noticed, and its span is computed again', async (kind) => {
  const warnings = await throughFiles(kind, async (count, compute, damage) => {
    await compute();
    if (count === 1) damage(kind);
  });
  expect(warnings).toEqual([expect.stringMatching(`offered again: the checksum of .*${kind} is wrong`)]);
});

test('a span that keeps failing ends the run with the cause', async () => {
  await expect(throughFiles('failing', () => Promise.reject(new Error('no space left')))).rejects.toThrow(
    'a span of arcs failed 4 times: no space left',
  );
});
