import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readScenario } from '#dist/options/scenario-file.js';
import { REPLAY_OPTIONS } from '#dist/options/run-options.js';
import { SIMULATE_OPTIONS } from '#dist/options/simulate-options.js';
import { optionReference } from '../../scripts/option-reference.js';
import { ebbflow, scratchFolder, startEbbflow } from '../support/command.js';

const scratch = scratchFolder();

test('docs/options.md is what `npm run docs` writes', () => {
  expect(readFileSync('docs/options.md', 'utf8')).toBe(optionReference());
});

test('the docs link to, and name, only source files that the package has', () => {
  const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
  const pages = [
    'README.md',
    ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
  ];
  const paths = pages.flatMap((page) => {
    const text = readFileSync(page, 'utf8');
    const links = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) =>
      join(dirname(page), link),
    );
    return [
      ...links,
      ...(text.match(/(?<![\w/])(?:src|test|bench|scripts|examples|replay)\/[\w./-]*\w/g) ?? []),
    ];
  });
  expect(paths.length).toBeGreaterThan(100);
  expect(paths.filter((path) => !existsSync(path) || !files.includes(path.split(/[/\\]/)[0]))).toEqual([]);
});

test.each([165, 200])('the scenarios of degree %i fit together, under the working directory', (degree) => {
  const days = readScenario(`thesis-${degree}-days`, SIMULATE_OPTIONS);
  const run = readScenario(`thesis-${degree}`, REPLAY_OPTIONS);
  expect(run).toMatchObject({ input: days.out, degree: days.degree, reference: `${days.out}/truth.gfc` });
  expect(days.truth).toContain(`${process.cwd()}/cache/models/`);
});

test('the missions have the settings that the rehearsal tries', () => {
  const settingsOf = (name: string) => {
    const {
      input: _a,
      from: _b,
      to: _c,
      kernel: _d,
      reference: _e,
      manoeuvres: _f,
      ...rest
    } = readScenario(name, REPLAY_OPTIONS);
    return rest;
  };
  const rehearsed = settingsOf('dress-rehearsal-run');
  expect(settingsOf('primary-mission')).toEqual({ ...rehearsed, degree: 420 });
  for (const name of ['extended-mission', 'both-missions', 'both-missions-run'])
    expect(settingsOf(name)).toEqual({ ...rehearsed, degree: 660 });
});

test('a scenario whose files are not in the cache points to download; another missing file does not', async () => {
  const errorOf = async (line: string) =>
    (await startEbbflow(line.split(' '), { cwd: scratch() }).done).stderr;
  for (const line of ['simulate --config thesis-165-days', 'replay --config primary-mission --headless'])
    expect(await errorOf(line)).toMatch(/cache.*no such file or folder.*ebbflow download/);
  expect(await errorOf('simulate --truth lost.gfc --out days')).toBe(
    'error: lost.gfc: no such file or folder\n',
  );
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
