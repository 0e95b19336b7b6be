import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readScenario } from '#dist/options/scenario-file.js';
import { REPLAY_OPTIONS } from '#dist/options/run-options.js';
import { SIMULATE_OPTIONS } from '#dist/options/simulate-options.js';
import { optionReference } from '../../scripts/option-reference.js';
import { ebbflow } from '../support/command.js';

test('docs/options.md is what `npm run docs` writes', () => {
  expect(readFileSync('docs/options.md', 'utf8')).toBe(optionReference());
});

test.each([165, 200])('the scenarios of degree %i fit together, under the working directory', (degree) => {
  const days = readScenario(`thesis-${degree}-days`, SIMULATE_OPTIONS);
  const run = readScenario(`thesis-${degree}`, REPLAY_OPTIONS);
  expect(run).toMatchObject({ input: days.out, degree: days.degree, reference: `${days.out}/truth.gfc` });
  expect(days.truth).toContain(`${process.cwd()}/cache/models/`);
});

test('a degree that cannot fit is refused, with one that would', async () => {
  expect(
    await ebbflow(
      'demo',
      '--headless',
      '--days',
      0.1,
      '--degree',
      100,
      '--max-memory',
      1,
      '--out',
      'runs/never',
    ),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(
      /degree 100 needs about \S+ GB of memory, and --max-memory allows 1.0 GB; /,
    ),
  });
});
